/* What the commands say of a fit. */
#ifndef LYMPHCL_CONSOLE_FIT_REPORT_H
#define LYMPHCL_CONSOLE_FIT_REPORT_H

#include "console/report.h"

/* Prints its warnings. */
lymphcl_run *create_fit(lymphcl_ensemble *ensemble);
/* Before it runs, in one line. */
void report_problem(FILE *out, const lymphcl_run *run);

bool is_fit(lymphcl_result *result);
void report_fit(FILE *out, lymphcl_result *fit);

#endif
