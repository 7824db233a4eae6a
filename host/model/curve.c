#include "model/curve.h"

#include <math.h>

/* The number of points at or before x. */
static size_t points_until(polyline c, double x)
{
    size_t low = 0, high = c.length;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (c.point_at(c.of, middle).x <= x)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

double polyline_at(polyline c, double x)
{
    size_t next = points_until(c, x);
    if (next == 0 || next == c.length)
        return c.point_at(c.of, next ? next - 1 : 0).y;
    point a = c.point_at(c.of, next - 1), b = c.point_at(c.of, next);
    return a.y + (b.y - a.y) * (x - a.x) / (b.x - a.x);
}

double polyline_mean(polyline c, double from, double to)
{
    double mean = 0;
    for (double x = from; x < to;) {
        size_t next = points_until(c, x);
        double end = next < c.length ? fmin(to, c.point_at(c.of, next).x) : to;
        mean += (end - x) / (to - from) * polyline_at(c, 0.5 * (x + end));
        x = end;
    }
    return mean;
}

static point stored_point(const void *c, size_t number)
{
    return curve_points(c)[number];
}

polyline curve_line(const curve *c)
{
    return (polyline){stored_point, c, curve_length(c)};
}
