/* The one reader of delimited text, as people and their programs save it. It finds the header and
 * the delimiter, then hands over a row at a time. What it passes over that could be a value or a
 * unit, it says. */
#ifndef LYMPHCL_INPUT_SHEET_H
#define LYMPHCL_INPUT_SHEET_H

#include "input/heading.h"
#include "input/row.h"
#include "input/unit_mix.h"

#include <stdint.h>

/* How surely a cell is one of the headings that the caller looks for. */
typedef enum { HEADING_UNKNOWN, HEADING_LIKELY, HEADING_SURE } heading_fit;

typedef struct {
    heading_fit (*judge)(const char *cell, const void *user); /* NULL if there is no header */
    const void *user;
    size_t least_columns;
    buffer *warnings;
    bool may_have_tiers; /* two rows of headings, as under merged cells */
} sheet_kind;

/* The numbers seen so far with one kind of decimal mark. */
typedef struct {
    size_t line, column; /* of the first; line 0 if none */
    short_text example;
    bool certain; /* one of them could not be a number with a thousands separator */
} mark_evidence;

typedef struct {
    const char *name; /* for messages */
    sheet_kind kind;
    const char *text, *titles_end; /* titles and comments lie between these */
    const char *rest;              /* not yet read */
    size_t lines_read;
    char delimiter;
    sheet_row header; /* empty if there is none */
    sheet_row tier;   /* for each column, the heading over or under that; or empty */
    bool is_tier_below;
    size_t width;           /* of the header or, without one, of the first row */
    bool is_lined_up;       /* by runs of tabs, so that it has no empty cells */
    uint64_t numbers_above; /* which of the last row's first 64 cells start with a number */
    bool text_first_column; /* the caller sets it: a row there could start with '#' */
    mark_evidence points, commas;
} sheet;

/* Close it whatever this returns. */
lymphcl_code sheet_open(sheet *s, const char *text, const char *name, sheet_kind kind);
/* The same, but it passes over a preamble, which ends with the line `above`. */
lymphcl_code sheet_open_below(sheet *s, const char *text, text_line above, const char *name,
                              sheet_kind kind);
/* Leaves the row empty at the end. Blank rows and comments are passed over. */
lymphcl_code sheet_next(sheet *s, sheet_row *row);
/* Given the first row. R's write.table gives its row names no heading at all, not even an empty
 * one; this adds it. */
lymphcl_code sheet_allow_row_names(sheet *s, const sheet_row *first);
/* For a row that is left out, since its first cell is a word such as "Total". */
void warn_of_total(const sheet *s, const sheet_row *row);
/* After the last row: refuses a sheet whose decimal mark is in doubt. */
lymphcl_code sheet_check_marks(const sheet *s);
void sheet_close(sheet *s);

/* Whether an upper tier spans some columns only, and so is no line such as "Operator,Ann". */
static inline bool sheet_has_spanning_tier(const sheet *s)
{
    return !s->is_tier_below && !*row_cell(&s->tier, 0);
}

/* A column of quantities. */
typedef struct {
    size_t position;
    const char *unit; /* the default unit, into which it is read */
    double factor;    /* for a bare number */
    bool has_unit;    /* in its heading */
    unit_mix mix;
} sheet_column;

/* `label` is the column's heading. */
lymphcl_code sheet_column_open(const sheet *s, size_t position, const char *label, const char *unit,
                               sheet_column *c);
/* `bare`, which may be NULL, says that neither the cell nor its heading has a unit. */
lymphcl_code sheet_read(sheet *s, const sheet_row *row, sheet_column *c, double *value, bool *bare);
/* The same for a part of a cell. */
lymphcl_code sheet_read_text(sheet *s, const char *written, size_t line, sheet_column *c,
                             double *value, bool *bare);
/* Puts the cell's place before the last error, which is about its value, and the cell as it was
 * written if a thousands separator may be the cause. */
lymphcl_code sheet_refuse_value(const sheet *s, const sheet_row *row, size_t column);
/* After the last row: warns if only some of its cells had a unit. */
void sheet_column_close(const sheet *s, const sheet_column *c);
/* Whether the cell's number has a unit of the column's kind, other than that of its bare ones. */
bool sheet_names_other_unit(const sheet_column *c, const char *cell);
/* Warns if text that is not read names a unit that a column without one may have meant. */
void sheet_warn_of_unit(const sheet *s, const sheet_column *c, size_t line, const char *text,
                        const char *end);

/* Finds a column by its heading, with or without the unit, or by its number from 1. */
lymphcl_code sheet_find_column(const sheet *s, const char *wanted, size_t *position);
/* "'Time (s)', 'p'" */
typedef struct {
    char text[1024];
} heading_list;
heading_list sheet_headings(const sheet *s);

void set_cell_error(const sheet *s, size_t line, size_t column, const char *format, ...)
    PRINTF_LIKE(4);
#define bad_cell(...) (set_cell_error(__VA_ARGS__), (lymphcl_code)LYMPHCL_BAD_INPUT)
#define row_too_long(s, line)                                                                      \
    bad_input("%s:%zu: this row is longer than the limit of 1 MiB; is a quote left open?",         \
              (s)->name, line)
static inline lymphcl_code at_cell(const sheet *s, const sheet_row *row, size_t column,
                                   lymphcl_code code)
{
    if (code != LYMPHCL_OK)
        set_cell_error(s, row->line, column, "%s", lymphcl_last_error());
    return code;
}

#endif
