/* A recording's samples, in default units, on one clock that never runs backwards. */
#ifndef LYMPHCL_RECORDING_SAMPLES_H
#define LYMPHCL_RECORDING_SAMPLES_H

#include "base/buffer.h"

typedef struct {
    double time, diameter, pressure; /* the last two are NaN where they are lost */
    bool follows_break;              /* the clock restarted before it */
} sample;

/* Joins clocks that restart, and spreads out samples that share a rounded time. `interval` is the
 * usual time between two. */
lymphcl_code mend_clock(buffer *samples, const char *name, buffer *warnings, double *interval);
/* Takes diameters that are no more than a lost edge for lost. */
void drop_spikes(buffer *samples, double interval, const char *name, buffer *warnings);

/* It reorders the values, and is NaN without any. */
double median_of(double *values, size_t count);
/* Of the five values around one, or of as many as there are. */
double median_around(const double *values, size_t count, size_t at);

#endif
