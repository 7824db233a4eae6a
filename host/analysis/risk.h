/* Choosing the members of a result that are worth solving again. */
#ifndef LYMPHCL_ANALYSIS_RISK_H
#define LYMPHCL_ANALYSIS_RISK_H

#include "model/outcome.h"

/* Gives up to `count` members that have values, as ascending size_t: those most at risk of an
 * error, and a few at random. The order in which the outcomes come does not matter. */
lymphcl_code choose_members_at_risk(const spec *s, const outcome_source *results, size_t count,
                                    buffer *chosen);

#endif
