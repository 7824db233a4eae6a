/* Successive random numbers from one key. */
#ifndef LYMPHCL_FIT_STREAM_H
#define LYMPHCL_FIT_STREAM_H

#include "base/random.h"

#include <math.h>
#include <stddef.h>

typedef struct {
    uint64_t key, counter;
} stream;

static inline double stream_unit(stream *r)
{
    return random_unit(r->key, r->counter++);
}

static inline size_t stream_below(stream *r, size_t count)
{
    return (size_t)(stream_unit(r) * (double)count);
}

/* By Box and Muller's method. */
static inline double stream_normal(stream *r)
{
    const double radius = sqrt(-2 * log(stream_unit(r)));
    return radius * cos(2 * M_PI * stream_unit(r));
}

#endif
