/* A network's edges from a table, one a row. */
#ifndef LYMPHCL_INPUT_EDGE_TABLE_H
#define LYMPHCL_INPUT_EDGE_TABLE_H

#include "input/edges.h"

/* `file` holds its path. */
lymphcl_code read_edge_table(const node *section, edge_list *list);

#endif
