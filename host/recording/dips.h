/* The dips of an outline, each measured against the trace on both of its sides. That is a baseline
 * which moves with the vessel, so a fall that never recovers is no dip, however deep. */
#ifndef LYMPHCL_RECORDING_DIPS_H
#define LYMPHCL_RECORDING_DIPS_H

#include "recording/outline.h"

typedef struct {
    size_t part;        /* the first point after the last break */
    size_t top, trough; /* points: where its fall begins and ends */
    double time;        /* at which it has fallen halfway */
    double fall;        /* the most within a few seconds */
    double depth;       /* the least of that, and of how far the trace rises on either side */
    /* For the judge of the rhythm: */
    double usual; /* the depth of the beats around it */
    event_kind kind;
    double period; /* of a beat: since the one before, or NaN */
} dip;

/* Appends those that are deeper than `least`, and that no break cuts short, in order of time. */
lymphcl_code find_dips(const outline *o, double least, buffer *dips);

#endif
