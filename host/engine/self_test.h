/* A known-answer test of the very binary that a run will use, since some drivers miscompile. */
#ifndef LYMPHCL_ENGINE_SELF_TEST_H
#define LYMPHCL_ENGINE_SELF_TEST_H

#include "engine/pool.h"
#include "model/discrepancy.h"

/* Leaves the pool prepared for the test's own members. */
lymphcl_code self_test(pool *p, const device *d, const spec *run, const plan *layout,
                       discrepancy *worst);
/* As pool_prepare(), with a binary that has passed. The cache remembers a pass, and
 * LYMPHCL_SELF_TEST=off skips the test. */
lymphcl_code pool_prepare_tested(pool *p, const device *d, const spec *s, const plan *layout);

#endif
