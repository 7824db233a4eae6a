/* A table that lymphcl export writes: a set of datasets that share their axes, with a row for each
 * point of those axes. */
#ifndef LYMPHCL_CLI_EXPORT_TABLE_H
#define LYMPHCL_CLI_EXPORT_TABLE_H

#include "console/network_map.h"

enum { MOST_AXES = 4 };

typedef struct {
    char *name, *unit, *path;
    size_t rank;   /* it spans the table's first `rank` axes, */
    int only_axis; /* or, if this is not negative, it labels that one */
    double factor; /* into the shown unit */
    bool is_text;
    const char *(*word)(int value);
    double *values;
    lymphcl_table *texts;
} column;

typedef struct {
    lymphcl_result *result;
    size_t rank, shape[MOST_AXES], start[MOST_AXES], count[MOST_AXES];
    column *columns;
    size_t width;
    bool keeps_empty_rows;
    bool bare; /* numbers alone, with blanks between them */
} export_table;

void add_member_columns(export_table *s);
void add_draw_columns(export_table *s);
void add_window_columns(export_table *s);
/* `end` is source or sink. */
void add_end_columns(export_table *s, const char *end);
/* `table` is traces, valves, vertices, fields, cycles or sensitivity. */
void add_group_columns(export_table *s, const char *table);
void keep_columns(export_table *s, char *list);
void free_columns(export_table *s);

void print_header(const export_table *s);
/* Of one lymphangion or, if that is negative, of all. */
void print_rows(export_table *s, int lymphangion);

#endif
