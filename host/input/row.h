/* One line of delimited text, as cells. */
#ifndef LYMPHCL_INPUT_ROW_H
#define LYMPHCL_INPUT_ROW_H

#include "base/buffer.h"

enum { MOST_ROW_BYTES = 1 << 20 };
/* As a delimiter, this stands for any run of blanks. */
#define BLANKS ' '

typedef struct {
    buffer text, starts;
    size_t line;
} sheet_row;

static inline size_t row_size(const sheet_row *row)
{
    return ITEM_COUNT(row->starts, size_t);
}

lymphcl_code row_split(sheet_row *row, const char *line, size_t length, char delimiter);
void row_free(sheet_row *row);

/* Trimmed; "" past the end of the row. */
const char *row_cell(const sheet_row *row, size_t column);
/* The number of cells that are not empty. */
size_t row_filled(const sheet_row *row);
/* The number of cells up to the last that is not empty. */
size_t row_extent(const sheet_row *row);

/* To a row that starts as zeros. A unit, unless it is "", follows the text in brackets. */
void row_add_cell(sheet_row *row, const char *text, const char *unit);
/* Moves a row that was so built into the place of another. It fails if an addition did. */
lymphcl_code row_replace(sheet_row *row, sheet_row *by);
void row_drop_empty_cells(sheet_row *row);
/* Drops a comment that follows at least `width` cells. One that shares a number's cell stays
 * there, since that cell may be a label. */
void row_drop_comment(sheet_row *row, size_t width, char delimiter);
/* Joins each cell to all that has been joined before it, with a blank, where `continues` says so.
 */
lymphcl_code row_join_cells(sheet_row *row,
                            bool (*continues)(const char *before, const char *cell,
                                              const void *user),
                            const void *user);

/* Between blanks, "3 mmHg" is one cell, and so are "2:05 PM" and "227 +/- 8". */
lymphcl_code row_attach_units(sheet_row *row);
/* So may a date and its time of day be. */
lymphcl_code row_attach_clocks(sheet_row *row);

/* With either decimal mark. */
bool cell_is_number(const char *cell);
/* A number, which a unit and a comment may follow. */
bool cell_is_quantity(const char *cell);
/* Whether it begins like 2026-03-05, 3/5/26 or 05.03.2026. */
bool cell_is_date(const char *cell);
/* Where it has a sign for plus or minus, and that sign's length; or NULL. */
const char *cell_spread(const char *cell, size_t *length);
/* Empty, or a mark such as NA. */
bool cell_is_missing(const char *cell);
/* A word such as "Total" or "Mean". */
bool cell_sums_up(const char *cell);
/* Neither a number, whole or broken, nor a missing one. */
bool cell_is_text(const char *cell);
/* Where a comment begins after other text in the cell, or else the cell's end. */
const char *cell_comment(const char *cell);

typedef struct {
    const char *whole, *start, *after; /* `start` is past a comment mark */
    size_t length, number;
    bool is_comment;
} text_line;

text_line line_at(const char *at, size_t number);

#endif
