/* The group "sampler" of a fit's file: all that a fit needs to go on. */
#ifndef LYMPHCL_FIT_FIT_STATE_H
#define LYMPHCL_FIT_FIT_STATE_H

#include "fit/likelihood.h"
#include "fit/sampler.h"
#include "store/result.h"

void write_fit_state(writer *w, const sampler *s, const tally *t);
/* Into a sampler that was made for the same problem. `seconds` is the time spent so far. */
lymphcl_code read_fit_state(lymphcl_result *r, sampler *s, evaluator *e, double *seconds);

#endif
