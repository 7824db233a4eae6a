/* The tables of indexes that run and summary print. */
#ifndef LYMPHCL_CONSOLE_TABLES_H
#define LYMPHCL_CONSOLE_TABLES_H

#include "console/report.h"

/* The groups of --by. Without them, all is NULL. */
typedef struct {
    lymphcl_table *rows;
    size_t *of_member;
} member_groups;

member_groups groups_by(lymphcl_result *result, const char *column);
void groups_free(member_groups *g);
/* "control", or "p_out = 4 cmH2O". The caller frees it. */
char *group_name(const member_groups *g, size_t group);

/* A cell of a table: a number or a dash, or users' text. */
void print_value(FILE *out, double value);
void print_padded(FILE *out, const char *text, int width);

/* Only the main indexes if `brief`. */
void report_indexes(FILE *out, lymphcl_result *result, bool brief);
void report_groups(FILE *out, lymphcl_result *result, const member_groups *g);
/* If the result has windows. Only those of the middle lymphangion if `brief`. */
void report_windows(FILE *out, lymphcl_result *result, const member_groups *g, bool brief);

#endif
