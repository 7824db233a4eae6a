/* A fit from its start to its file: rounds of the sampler on the devices, budgets and checkpoints.
 */
#ifndef LYMPHCL_FIT_FIT_H
#define LYMPHCL_FIT_FIT_H

#include "fit/likelihood.h"

typedef struct {
    const char *output; /* or NULL, for a result in memory */
    bool resume, force, verifies;
} fit_options;

/* `result` may be NULL. */
lymphcl_code fit_execute(evaluator *e, const fit_options *options, lymphcl_result **result);

#endif
