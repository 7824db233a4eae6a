/* What run and summary say of a result. */
#ifndef LYMPHCL_CONSOLE_REPORT_H
#define LYMPHCL_CONSOLE_REPORT_H

#include "console/console.h"

/* A whole dataset, which the caller frees. */
double *read_all(lymphcl_result *result, const char *name);
double attribute_number(lymphcl_result *result, const char *object, const char *name);
/* The caller frees it. */
char *attribute_text(lymphcl_result *result, const char *object, const char *name);
size_t count_status(lymphcl_result *result, lymphcl_status status);

void report_statuses(FILE *out, lymphcl_result *result);
void report_warnings(FILE *out, lymphcl_result *result);
/* Only the main indexes if `brief`. */
void report_indexes(FILE *out, lymphcl_result *result, bool brief);
/* One line, if the result was verified. */
void report_accuracy(FILE *out, lymphcl_result *result);
/* With no ranks, only the warnings. */
void report_sensitivity(FILE *out, lymphcl_result *result, size_t ranks);

#endif
