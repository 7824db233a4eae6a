/* The columns that say which vessel a row of a recording is of. */
#ifndef LYMPHCL_RECORDING_VESSEL_NAMES_H
#define LYMPHCL_RECORDING_VESSEL_NAMES_H

#include "recording/columns.h"

typedef struct {
    buffer columns; /* name_column */
    buffer names;   /* short_text, in the order in which they first came */
    size_t last;    /* the number of the last row's */
} vessel_names;

/* Reads on from the first row, and leaves the sheet as it is. */
lymphcl_code find_name_columns(const sheet *s, const sheet_row *first, const buffer *sets,
                               vessel_names *v);
/* Sets `last`. An empty cell continues the one above it. Without such columns, the one name is "".
 */
lymphcl_code name_row(vessel_names *v, const sheet *s, const sheet_row *row);
/* Without such columns, a row such as "Vessel B" between two blocks names the next. It sets `last`.
 */
lymphcl_code take_title(vessel_names *v, const sheet *s, const sheet_row *row, bool *is_title);
void vessel_names_free(vessel_names *v);

#endif
