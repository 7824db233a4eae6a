/* Values of one member that rule each other out. */
#ifndef LYMPHCL_MODEL_CONTRADICTIONS_H
#define LYMPHCL_MODEL_CONTRADICTIONS_H

#include "model/spec.h"

/* Whether spec_check_values() can pass one member and refuse another. */
bool spec_can_contradict(const spec *s);
/* Refuses values that contradict each other, and names one of them in `culprit`. */
lymphcl_code spec_check_values(const spec *s, const double *values, target *culprit);

#endif
