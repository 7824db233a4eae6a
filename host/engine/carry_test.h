/* The part of the self-test that shows whether compensated sums keep their carries. A driver's fast
 * mathematics cancels those, and the harm shows only after minutes of simulated time. */
#ifndef LYMPHCL_ENGINE_CARRY_TEST_H
#define LYMPHCL_ENGINE_CARRY_TEST_H

#include "engine/pool.h"

/* Takes a few steps in the pool's first slot, from the record of a member in the middle of a beat.
 * `lost` names a sum that drops its carry, or is NULL. */
lymphcl_code test_carries(pool *p, const spec *s, const double *beating, const char **lost);

#endif
