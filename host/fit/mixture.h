/* A mixture of Student's distributions that follows a cloud of points, along a bent ridge or over
 * several peaks. The sampler proposes from it, so a poor one costs time and never accuracy. */
#ifndef LYMPHCL_FIT_MIXTURE_H
#define LYMPHCL_FIT_MIXTURE_H

#include "base/error.h"
#include "fit/bend.h"
#include "fit/stream.h"

enum { MOST_COMPONENTS = 5 };

typedef struct {
    double weight, log_height;
    double mean[MOST_DIMENSIONS];
    double factor[MOST_DIMENSIONS * MOST_DIMENSIONS]; /* Cholesky's, in rows of `dimensions` */
} component;

typedef struct {
    size_t dimensions, count; /* no components if the points were too few */
    bend bend;                /* the components follow the cloud once that is straightened */
    component components[MOST_COMPONENTS];
} mixture;

/* It reorders the points. `scales` are lengths that count as equal along the axes. */
lymphcl_code mixture_fit(mixture *m, double *points, size_t count, size_t dimensions,
                         const double *scales);
void mixture_draw(const mixture *m, stream *r, double *x);
/* Up to a constant. */
double mixture_log_density(const mixture *m, const double *x);

#endif
