/* Delimited text as people and their programs save it: finds the header and the delimiter, then
 * hands over one row at a time. */
#ifndef LYMPHCL_INPUT_SHEET_H
#define LYMPHCL_INPUT_SHEET_H

#include "base/buffer.h"
#include "base/text.h"

typedef struct {
    buffer text, starts;
    size_t line;
} sheet_row;

static inline size_t row_size(const sheet_row *row)
{
    return ITEM_COUNT(row->starts, size_t);
}

/* Trimmed; "" past the end of the row. */
const char *row_cell(const sheet_row *row, size_t column);

/* "P_in (mmHg)" */
typedef struct {
    short_text name, unit;
} heading;

heading heading_of(const char *cell);

/* The numbers seen so far with one kind of decimal mark. */
typedef struct {
    size_t line, column; /* of the first; line 0 if none */
    short_text example;
    bool certain; /* one of them could not be a number with a thousands separator */
} mark_evidence;

typedef struct {
    const char *name; /* for messages */
    const char *rest; /* not yet read */
    size_t lines_read;
    char delimiter;         /* ' ' stands for any run of blanks */
    sheet_row header;       /* empty if there is none */
    bool text_first_column; /* the caller sets it: a row there could start with '#' */
    mark_evidence points, commas;
} sheet;

/* `known` tells a heading's name; NULL means that there is no header. Rows of at least
 * `least_numbers` numbers are data. */
lymphcl_code sheet_open(sheet *s, const char *text, const char *name, bool (*known)(const char *),
                        size_t least_numbers);
/* Leaves the row empty at the end. Blank rows and comments are passed over. */
lymphcl_code sheet_next(sheet *s, sheet_row *row);
/* Reads a cell into the default unit `unit`. A bare number is multiplied by `factor`. */
lymphcl_code sheet_quantity(sheet *s, const sheet_row *row, size_t column, const char *unit,
                            double factor, double *value, bool *bare);
/* After the last row: refuses a sheet whose decimal mark is in doubt. */
lymphcl_code sheet_check_marks(const sheet *s);
bool cell_is_number(const char *cell);
void sheet_close(sheet *s);
void row_free(sheet_row *row);

void set_cell_error(const sheet *s, size_t line, size_t column, const char *format, ...)
    PRINTF_LIKE(4);
#define bad_cell(...) (set_cell_error(__VA_ARGS__), (lymphcl_code)LYMPHCL_BAD_INPUT)
static inline lymphcl_code at_cell(const sheet *s, const sheet_row *row, size_t column,
                                   lymphcl_code code)
{
    if (code != LYMPHCL_OK)
        set_cell_error(s, row->line, column, "%s", lymphcl_last_error());
    return code;
}

#endif
