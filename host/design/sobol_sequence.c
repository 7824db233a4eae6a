#include "design/sobol_sequence.h"

#include "base/random.h"

#include <pthread.h>

enum { BITS = 32 };

static uint32_t directions[SOBOL_DIMENSIONS][BITS];
static pthread_once_t directions_once = PTHREAD_ONCE_INIT;

static void extend_directions(const sobol_dimension *from, uint32_t *v)
{
    int degree = 0;
    while (from->polynomial >> (degree + 1))
        degree++;
    for (int bit = 0; bit < degree; bit++)
        v[bit] = (uint32_t)from->initial[bit] << (BITS - 1 - bit);
    for (int bit = degree; bit < BITS; bit++) {
        uint32_t next = v[bit - degree] >> degree;
        for (int back = 1; back <= degree; back++)
            if (from->polynomial >> (degree - back) & 1)
                next ^= v[bit - back];
        v[bit] = next;
    }
}

static void make_directions(void)
{
    for (int bit = 0; bit < BITS; bit++)
        directions[0][bit] = UINT32_C(1) << (BITS - 1 - bit);
    for (int d = 1; d < SOBOL_DIMENSIONS; d++)
        extend_directions(&sobol_dimensions[d - 1], directions[d]);
}

double sobol_coordinate(uint64_t seed, uint32_t point, size_t dimension)
{
    pthread_once(&directions_once, make_directions);
    uint64_t plain = 0, flips = 0, key = random_key(seed, dimension);
    for (int bit = 0; bit < BITS; bit++)
        if (point >> bit & 1)
            plain ^= directions[dimension][bit];
    /* Each digit is flipped by a coin that depends on all the digits before it. */
    for (int known = 0; known < BITS; known++) {
        uint64_t path = (UINT64_C(1) << known) | plain >> (BITS - known);
        flips = flips << 1 | random_mix(key ^ path) >> 63;
    }
    return ((double)(plain ^ flips) + 0.5) * 0x1p-32;
}
