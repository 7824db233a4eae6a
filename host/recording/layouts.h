/* The top of a recording that is one table: its preamble, its header or the lack of one. */
#ifndef LYMPHCL_RECORDING_LAYOUTS_H
#define LYMPHCL_RECORDING_LAYOUTS_H

#include "recording/columns.h"

/* The sheet has its text, name and kind. This reads its first row, and finds its column sets. */
lymphcl_code open_table(sheet *s, const column_choice *choice, sheet_row *first, buffer *sets);

#endif
