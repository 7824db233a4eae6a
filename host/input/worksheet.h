/* One sheet of a workbook, as the CSV that a spreadsheet would save, but with every digit. Each row
 * is a line, so that a message's line is the row's number. */
#ifndef LYMPHCL_INPUT_WORKSHEET_H
#define LYMPHCL_INPUT_WORKSHEET_H

#include "input/workbook.h"

lymphcl_code worksheet_has_cells(workbook *w, const sheet_entry *which, bool *has_cells);
lymphcl_code worksheet_text(workbook *w, const sheet_entry *which, buffer *text);

#endif
