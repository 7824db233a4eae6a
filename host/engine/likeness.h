/* Whether two ensembles would give a member the same bits. */
#ifndef LYMPHCL_ENGINE_LIKENESS_H
#define LYMPHCL_ENGINE_LIKENESS_H

#include "model/spec.h"

/* What differs apart from the members' values, in words; "" if nothing does. */
short_text first_difference(const spec *before, const spec *now);
/* As design_values(), with 0 in every place that has no effect. */
void telling_values(const spec *s, size_t member, double *values);

#endif
