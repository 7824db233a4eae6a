#include "engine/rates.h"

#include "base/text.h"
#include "engine/cache.h"
#include "engine/program.h"

#include <math.h>
#include <string.h>

/* The number of compute units can be set from outside. */
static uint64_t key_of(const device *d, bool fp64)
{
    char what[64];
    format_text(what, sizeof what, "rate of %u units in fp%d", d->units, fp64 ? 64 : 32);
    return program_key(d, what);
}

double rate_recall(const device *d, bool fp64)
{
    buffer bytes = {0};
    double rate = NAN;
    if (cache_get(key_of(d, fp64), &bytes) && bytes.size == sizeof rate)
        memcpy(&rate, bytes.data, sizeof rate);
    buffer_free(&bytes);
    return rate;
}

void rate_remember(const device *d, bool fp64, double rate)
{
    cache_put(key_of(d, fp64), &rate, sizeof rate);
}
