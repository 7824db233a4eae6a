#include "recording/samples.h"

#include "analysis/statistics.h"

#include <string.h>

double median_of(double *values, size_t count)
{
    return percentile(values, sort_known(values, count), 50);
}

double median_around(const double *values, size_t count, size_t at)
{
    enum { REACH = 2 };
    const size_t first = at > REACH ? at - REACH : 0,
                 end = at + REACH < count ? at + REACH + 1 : count;
    double near[2 * REACH + 1];
    memcpy(near, values + first, (end - first) * sizeof *near);
    return median_of(near, end - first);
}
