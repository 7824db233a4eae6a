/* Members that try every part of a kernel in a short time, with the twin's answers for them. They
 * have the run's structure but values of their own, at which rounding changes little. */
#ifndef LYMPHCL_ENGINE_KNOWN_ANSWERS_H
#define LYMPHCL_ENGINE_KNOWN_ANSWERS_H

#include "engine/plan.h"

enum { TEST_BEAT, TEST_STREAM, TEST_REST, TEST_MEMBERS };

typedef struct {
    spec spec; /* builds the same kernel as the run's, and points into that */
    buffer starts[TEST_MEMBERS], ends[TEST_MEMBERS]; /* records of doubles */
    int epochs;                                      /* that the twin took for them all */
} known_answers;

/* Free it whatever this returns. */
lymphcl_code known_answers_make(known_answers *k, const spec *run, const plan *layout);
void known_answers_free(known_answers *k);

#endif
