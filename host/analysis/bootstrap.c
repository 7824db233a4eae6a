#include "analysis/bootstrap.h"

#include "base/random.h"

#include <math.h>

enum { BOOTSTRAP_SEED = 1 };

size_t bootstrap_resamples(size_t work)
{
    return (size_t)fmin(1000, fmax(100, 1e8 / (double)(work + 1)));
}

size_t bootstrap_pick(size_t resample, size_t draw, size_t count)
{
    return (size_t)(random_unit(random_key(BOOTSTRAP_SEED, resample), draw) * (double)count);
}
