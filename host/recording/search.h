/* What the search for contractions holds of one stretch of a recording. */
#ifndef LYMPHCL_RECORDING_SEARCH_H
#define LYMPHCL_RECORDING_SEARCH_H

#include "recording/dips.h"

#include <math.h>

/* The share of the diameter below which no dip of the outline counts. */
#define FAINTEST 0.01
/* In seconds: the most that an extreme of the frames lies from that of the outline. */
#define NEAR 0.6

typedef struct {
    frames frames;
    outline outline;
    buffer dips;
} search;

static inline const outline_point *points_of(const search *h)
{
    return ITEMS(h->outline.points, outline_point);
}

/* The tip of a short beat comes while its outline is still falling. */
static inline double earliest_tip(const search *h, const dip *d)
{
    return fmin(points_of(h)[d->trough].time - NEAR, d->time - NEAR / 2);
}

#endif
