#include "model/curve.h"

#include <math.h>

/* The number of points at or before x. */
static size_t points_until(const curve *c, double x)
{
    size_t low = 0, high = curve_length(c);
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (curve_points(c)[middle].x <= x)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

double curve_at(const curve *c, double x)
{
    const point *p = curve_points(c);
    size_t next = points_until(c, x);
    if (next == 0 || next == curve_length(c))
        return p[next ? next - 1 : 0].y;
    point a = p[next - 1], b = p[next];
    return a.y + (b.y - a.y) * (x - a.x) / (b.x - a.x);
}

double curve_mean(const curve *c, double from, double to)
{
    double mean = 0;
    for (double x = from; x < to;) {
        size_t next = points_until(c, x);
        double end = next < curve_length(c) ? fmin(to, curve_points(c)[next].x) : to;
        mean += (end - x) / (to - from) * curve_at(c, 0.5 * (x + end));
        x = end;
    }
    return mean;
}
