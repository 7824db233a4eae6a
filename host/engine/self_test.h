/* A known-answer test of a device, since some drivers miscompile. */
#ifndef LYMPHCL_ENGINE_SELF_TEST_H
#define LYMPHCL_ENGINE_SELF_TEST_H

#include "engine/plan.h"

/* The first cycle at 6 and 7 cmH2O, as the reference solver in tests/ gives it. */
typedef struct {
    int index;
    double value;
} known_answer;

enum { KNOWN_ANSWERS = 5 };
extern const known_answer known_answers[KNOWN_ANSWERS];

/* What spares a kept device the cache. Zero-initialise it. */
typedef struct {
    spec *spec;
    buffer passed; /* uint64_t keys */
} self_test_memory;

void self_test_forget(self_test_memory *memory);

/* Tests the precision and layout that this run will use. A pass is remembered in the cache, and
 * LYMPHCL_SELF_TEST=off skips it. */
lymphcl_code self_test(const device *d, const spec *run, const plan_request *request,
                       self_test_memory *memory);

#endif
