/* The members' outcomes, read back from a sink or from a result. */
#ifndef LYMPHCL_STORE_OUTCOMES_H
#define LYMPHCL_STORE_OUTCOMES_H

#include "model/outcome.h"
#include "store/sink.h"

outcome_source outcomes_of_sink(sink *k);
/* What an earlier release did not store keeps its default. */
outcome_source outcomes_of_result(lymphcl_result *result);

#endif
