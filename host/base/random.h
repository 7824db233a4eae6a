/* Random numbers as pure functions of a key, so that any one of them can be had at any time, and is
 * the same on every machine. Stored designs depend on these exact values. */
#ifndef LYMPHCL_BASE_RANDOM_H
#define LYMPHCL_BASE_RANDOM_H

#include <stdint.h>

/* The output function of the SplitMix64 generator. */
static inline uint64_t random_mix(uint64_t x)
{
    x += UINT64_C(0x9e3779b97f4a7c15);
    x = (x ^ (x >> 30)) * UINT64_C(0xbf58476d1ce4e5b9);
    x = (x ^ (x >> 27)) * UINT64_C(0x94d049bb133111eb);
    return x ^ (x >> 31);
}

static inline uint64_t random_key(uint64_t key, uint64_t counter)
{
    return random_mix(random_mix(key) + counter * UINT64_C(0x9e3779b97f4a7c15));
}

/* Strictly between 0 and 1. */
static inline double random_unit(uint64_t key, uint64_t counter)
{
    return ((double)(random_key(key, counter) >> 12) + 0.5) * 0x1p-52;
}

#endif
