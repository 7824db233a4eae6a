/* The outline of a trace: evenly spaced, and smoothed so that nothing is left of what is too short
 * for a beat. It serves only to find the beats, since it also makes them shallower. */
#ifndef LYMPHCL_RECORDING_OUTLINE_H
#define LYMPHCL_RECORDING_OUTLINE_H

#include "recording/frames.h"

typedef struct {
    double time, diameter;
    size_t frame;       /* the last one that is not later */
    bool follows_break; /* as the first does */
    bool is_bridged;    /* enough frames are missing here to hide a beat */
} outline_point;

typedef struct {
    buffer points;
    double spacing;
    size_t reach;       /* of the smoothing, to each side */
    double noise;       /* its SD */
    double noise_depth; /* the deepest dip that noise makes in one trace of a thousand */
} outline;

/* Free `points` whatever this returns. */
lymphcl_code draw_outline(const frames *f, outline *out);
/* The point after the last that no break separates from this one. */
size_t end_of_part(const outline *o, size_t first);

#endif
