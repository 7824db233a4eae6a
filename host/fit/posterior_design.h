/* The posterior design: members drawn from a fit. It becomes a table, so a result needs the fit no
 * more. */
#ifndef LYMPHCL_FIT_POSTERIOR_DESIGN_H
#define LYMPHCL_FIT_POSTERIOR_DESIGN_H

#include "input/read.h"

lymphcl_code read_posterior_design(const node *n, spec *s);

#endif
