/* Piecewise linear functions, held at both ends. Two points at one x make a step. */
#ifndef LYMPHCL_MODEL_CURVE_H
#define LYMPHCL_MODEL_CURVE_H

#include "base/buffer.h"

typedef struct {
    double x, y;
} point;

typedef buffer curve; /* of points, in order of x */

static inline size_t curve_length(const curve *c)
{
    return ITEM_COUNT(*c, point);
}

static inline const point *curve_points(const curve *c)
{
    return ITEMS(*c, point);
}

/* Points that are stored, or worked out on demand. */
typedef struct {
    point (*point_at)(const void *of, size_t number);
    const void *of;
    size_t length;
} polyline;

polyline curve_line(const curve *c);
/* At a step, the value after it. */
double polyline_at(polyline c, double x);
double polyline_mean(polyline c, double from, double to);

#endif
