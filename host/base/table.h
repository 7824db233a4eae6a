/* Building the tables that the public API hands out. Every call takes the NULL that a failed
 * table_new() gives, and table_finish() reports it. */
#ifndef LYMPHCL_BASE_TABLE_H
#define LYMPHCL_BASE_TABLE_H

#include "base/error.h"

lymphcl_table *table_new(void);
void table_add_row(lymphcl_table *table);
/* Only for a table that may have no rows, since a cell adds its column. Returns its position. */
size_t table_add_column(lymphcl_table *table, const char *column);
/* These fill the last row. */
void table_put_text(lymphcl_table *table, const char *column, const char *text);
void table_put_number(lymphcl_table *table, const char *column, double value);
/* Hands the table over, or frees it if `code` or an allocation failed. */
lymphcl_code table_finish(lymphcl_table *table, lymphcl_code code, lymphcl_table **out);

#endif
