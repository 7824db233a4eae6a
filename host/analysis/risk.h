/* Choosing the members of a result that are worth solving again. */
#ifndef LYMPHCL_ANALYSIS_RISK_H
#define LYMPHCL_ANALYSIS_RISK_H

#include "model/outcome.h"

typedef struct {
    buffer members; /* size_t, ascending */
    size_t others;  /* that have values, and were not chosen */
    /* How many of each the marks would have to be off. */
    double expected, expected_in_others;
} selection_at_risk;

/* Takes up to `count` members that have values: those most at risk of an error, and a few by
 * chance. With `may_grow`, it takes more where many are at risk. The order in which the outcomes
 * come does not matter. The caller frees `members`. */
lymphcl_code choose_members_at_risk(const spec *s, const outcome_source *results, size_t count,
                                    bool may_grow, selection_at_risk *chosen);
/* How many of the others may be off, once so many of the chosen were found to be. */
double estimate_others_off(const selection_at_risk *chosen, size_t found);

#endif
