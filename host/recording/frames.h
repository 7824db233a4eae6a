/* The diameters that the camera really measured: without those that were lost or logged again, and
 * without the moments in which it lost the wall. */
#ifndef LYMPHCL_RECORDING_FRAMES_H
#define LYMPHCL_RECORDING_FRAMES_H

#include "recording/events.h"
#include "recording/samples.h"

/* In seconds. No contraction is this short. */
#define LONGEST_SPIKE 0.5

typedef struct {
    buffer samples; /* a gap counts as a break, and so does the start */
    size_t gaps;
    double interval, diameter; /* the usual ones */
    double noise;              /* its SD */
    double quantum;            /* to which the diameters are rounded */
} frames;

/* Appends the spikes to `rejected`, or with NULL keeps them. Free `samples` whatever this returns.
 */
lymphcl_code take_frames(const sample *samples, size_t count, double interval, buffer *rejected,
                         frames *out);
/* Removes the frames whose diameter has been set to NaN. */
void drop_lost_frames(frames *f);

#endif
