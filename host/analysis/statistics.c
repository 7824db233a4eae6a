#include "analysis/statistics.h"

#include <math.h>
#include <stdlib.h>

moments moments_of(const double *values, size_t count, size_t stride)
{
    size_t known = 0;
    double mean = 0, squares = 0;
    for (size_t i = 0; i < count; i++) {
        double value = values[i * stride];
        if (isnan(value))
            continue;
        double away = value - mean;
        mean += away / (double)++known;
        squares += away * (value - mean);
    }
    return (moments){known, known ? mean : NAN,
                     known > 1 ? sqrt(squares / (double)(known - 1)) : NAN};
}

bool moments_vary(moments m)
{
    return m.sd > 1e-6 * fabs(m.mean);
}

static int ascending(const void *a, const void *b)
{
    double x = *(const double *)a, y = *(const double *)b;
    return (x > y) - (x < y);
}

size_t sort_known(double *values, size_t count)
{
    size_t known = 0;
    for (size_t i = 0; i < count; i++)
        if (!isnan(values[i]))
            values[known++] = values[i];
    qsort(values, known, sizeof *values, ascending);
    return known;
}

double percentile(const double *sorted, size_t count, double percent)
{
    if (count == 0)
        return NAN;
    double place = percent / 100 * (double)(count - 1);
    size_t below = (size_t)place, above = below + (below + 1 < count);
    return sorted[below] + (place - (double)below) * (sorted[above] - sorted[below]);
}
