/* The signs, in a member's own indexes, that it may be off. */
#ifndef LYMPHCL_ANALYSIS_MARKS_H
#define LYMPHCL_ANALYSIS_MARKS_H

#include "model/outcome.h"

/* The chance that some index is further off than WORST_SOUND_ERROR, at the scheme's usual settings.
 * `values` are the member's. */
double chance_of_error(const spec *s, const double *values, const outcome *o);

#endif
