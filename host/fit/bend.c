#include "fit/bend.h"

#include <math.h>

enum { TERMS = BEND_DEGREE + 1 };

static void powers_at(const bend *b, double x, double *powers)
{
    const double u = b->reach > 0 ? fmax(-1, fmin(1, (x - b->middle) / b->reach)) : 0;
    powers[0] = 1;
    for (int k = 1; k < TERMS; k++)
        powers[k] = u * powers[k - 1];
}

/* Gauss and Jordan's elimination, of the normal equations with their right-hand sides. */
static void eliminate(double rows[TERMS][TERMS + MOST_DIMENSIONS], size_t width)
{
    for (int pivot = 0; pivot < TERMS; pivot++) {
        rows[pivot][pivot] += 1e-6;
        for (int other = 0; other < TERMS; other++) {
            const double factor = rows[other][pivot] / rows[pivot][pivot];
            for (size_t k = 0; other != pivot && k < width; k++)
                rows[other][k] -= factor * rows[pivot][k];
        }
    }
}

bend bend_of(const double *points, size_t count, size_t dimensions, size_t along)
{
    double low = INFINITY, high = -INFINITY, rows[TERMS][TERMS + MOST_DIMENSIONS] = {{0}};
    for (size_t n = 0; n < count; n++) {
        low = fmin(low, points[n * dimensions + along]);
        high = fmax(high, points[n * dimensions + along]);
    }
    bend b = {along, 0.5 * (low + high), 0.5 * (high - low), {{0}}};
    for (const double *x = points; x < points + count * dimensions; x += dimensions) {
        double powers[TERMS];
        powers_at(&b, x[along], powers);
        for (int j = 0; j < TERMS; j++)
            for (size_t k = 0; k < TERMS + dimensions; k++)
                rows[j][k] +=
                    powers[j] * (k < TERMS ? powers[k] : x[k - TERMS] - points[k - TERMS]);
    }
    eliminate(rows, TERMS + dimensions);
    for (size_t i = 0; i < dimensions; i++)
        for (int k = 1; i != along && k < TERMS; k++)
            b.terms[i][k - 1] = rows[k][TERMS + i] / rows[k][k];
    return b;
}

void bend_point(const bend *b, size_t dimensions, double sign, double *x)
{
    double powers[TERMS];
    powers_at(b, x[b->along], powers);
    for (size_t i = 0; i < dimensions; i++)
        for (int k = 1; k < TERMS; k++)
            x[i] += sign * b->terms[i][k - 1] * powers[k];
}
