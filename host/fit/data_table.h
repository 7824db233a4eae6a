/* A table of conditions and measurements. */
#ifndef LYMPHCL_FIT_DATA_TABLE_H
#define LYMPHCL_FIT_DATA_TABLE_H

#include "fit/problem.h"

typedef struct {
    const char *text, *name;
    const char *vessel; /* the only one whose rows are wanted, or "" */
    bool is_stored;
} data_source;

/* Whether a heading names something that can be measured, as no recording's does. */
bool is_data_table(const char *text);
/* Fills in the problem's rows, series and conditions, and adds the last to the design. */
lymphcl_code read_data_table(const data_source *source, spec *s, problem *p);
/* With this before every line. */
void write_data_table(const problem *p, const char *indent, buffer *out);

#endif
