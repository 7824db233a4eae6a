#include "recording/layouts.h"

#include "base/warnings.h"

#include <string.h>

static const char separators[] = "\t;,| ";

/* It starts with a number or has two, and at least this share of its words are numbers. */
static bool looks_like_samples(text_line line, double least_share)
{
    size_t words = 0, numbers = 0;
    bool starts_with_one = false;
    for (const char *at = line.start; (at += strspn(at, "\t;,| \"")) < line.start + line.length;
         words++) {
        const bool is_number = is_digit(at[*at == '-' || *at == '.']);
        starts_with_one |= is_number && words == 0;
        numbers += is_number;
        at += strcspn(at, "\t;,| \"\n");
    }
    return (starts_with_one || numbers >= 2) && (double)numbers >= least_share * (double)words;
}

/* A second row of headings, and one of units, may lie between. */
static bool stands_over_samples(text_line line)
{
    enum { ROWS = 5, MOST_BETWEEN = 2, MOST_LINES = 20 };
    size_t rows = 0, others = 0;
    for (size_t tried = 0; *line.after && rows < ROWS && tried < MOST_LINES; tried++) {
        line = line_at(line.after, line.number + 1);
        if (line.is_comment || strspn(line.start, separators) >= line.length)
            continue;
        const bool is_row = looks_like_samples(line, 0);
        if (!is_row && (rows > 0 || ++others > MOST_BETWEEN))
            return false;
        rows += is_row;
    }
    return rows == ROWS;
}

/* It has two known headings and no number. Between blanks a sentence could, so there it needs more.
 */
static lymphcl_code is_header(text_line line, const column_choice *choice, sheet_row *row,
                              bool *is_so)
{
    *is_so = false;
    for (const char *delimiter = separators; *delimiter && !*is_so; delimiter++) {
        TRY(row_split(row, line.start, line.length, *delimiter));
        size_t known = 0, numbers = 0;
        bool has_time = false;
        for (size_t i = 0; i < row_size(row); i++) {
            const char *cell = row_cell(row, i);
            const heading h = heading_of(cell);
            numbers += cell_is_quantity(cell) && *delimiter != BLANKS;
            known += judge_recording_heading(cell, choice) == HEADING_SURE;
            has_time |= fit_for(&h, ROLE_TIME) > 0;
        }
        *is_so = numbers == 0 && known >= 2 &&
                 (*delimiter != BLANKS || (has_time && 3 * known >= row_size(row)));
    }
    return LYMPHCL_OK;
}

/* A preamble may have any length, and rows of numbers of its own. `above` becomes its last line. */
static lymphcl_code find_preamble(const sheet *s, const column_choice *choice, text_line *above)
{
    enum { MANY_ROWS = 20, MOST_CANDIDATES = 10000 };
    sheet_row row = {0};
    lymphcl_code code = LYMPHCL_OK;
    bool is_found = false;
    size_t rows = 0, candidates = 0;
    for (text_line line = {.after = s->text};
         *line.after && !is_found && code == LYMPHCL_OK && candidates < MOST_CANDIDATES;) {
        *above = line;
        line = line_at(line.after, line.number + 1);
        const bool is_row = looks_like_samples(line, 0.6);
        rows += is_row && is_digit(*line.start);
        if (is_row || line.length > MOST_ROW_BYTES || !stands_over_samples(line))
            continue;
        candidates++;
        code = is_header(line, choice, &row, &is_found);
    }
    row_free(&row);
    if (is_found && rows >= MANY_ROWS)
        add_warning(s->kind.warnings,
                    "%s:%zu: this is taken for the header, and the %zu rows of numbers above it "
                    "are left out",
                    s->name, above->number + 1, rows);
    *above = is_found ? *above : (text_line){.after = s->text};
    return code;
}

/* A LabVIEW rig's layout: three lines, then seven numbers between blanks. */
enum { LABVIEW_HEAD_LINES = 3, LABVIEW_COLUMNS = 7 };

static bool is_labview_row(const sheet_row *row)
{
    size_t numbers = 0;
    for (size_t i = 0; i < row_size(row); i++)
        numbers += cell_is_number(row_cell(row, i)) || same_word(row_cell(row, i), "NaN");
    return numbers == LABVIEW_COLUMNS && row_size(row) == LABVIEW_COLUMNS;
}

static lymphcl_code labview_open(sheet *s, bool *is_labview)
{
    static const char *const headings[LABVIEW_COLUMNS] = {
        "time",     "pressure 1",     "pressure 2", "servo-null pressure",
        "diameter", "outer diameter", "temperature"};
    text_line line = {.after = s->text};
    sheet_row row = {0};
    lymphcl_code code = LYMPHCL_OK;
    *is_labview = false;
    while (code == LYMPHCL_OK && !*is_labview && *line.after && line.number <= LABVIEW_HEAD_LINES) {
        line = line_at(line.after, line.number + 1);
        code = row_split(&row, line.start, line.length < MOST_ROW_BYTES ? line.length : 0, BLANKS);
        *is_labview = is_labview_row(&row);
    }
    row_free(&row);
    *is_labview &= line.number == LABVIEW_HEAD_LINES + 1;
    if (code != LYMPHCL_OK || !*is_labview)
        return code;
    sheet_close(s);
    *s = (sheet){.name = s->name,
                 .kind = s->kind,
                 .text = s->text,
                 .titles_end = s->text,
                 .rest = line.whole,
                 .lines_read = LABVIEW_HEAD_LINES,
                 .delimiter = BLANKS,
                 .width = LABVIEW_COLUMNS,
                 .header.line = LABVIEW_HEAD_LINES};
    for (size_t i = 0; i < LABVIEW_COLUMNS; i++)
        row_add_cell(&s->header, headings[i], "");
    return s->header.text.failed || s->header.starts.failed ? out_of_memory() : LYMPHCL_OK;
}

static lymphcl_code read_first_row(sheet *s, text_line above, size_t least_columns,
                                   sheet_row *first)
{
    sheet_kind kind = s->kind;
    kind.least_columns = least_columns;
    sheet_close(s);
    TRY(sheet_open_below(s, s->text, above, s->name, kind));
    TRY(sheet_next(s, first));
    return row_size(first) > 0 ? sheet_allow_row_names(s, first)
                               : bad_input("%s has no rows of time and diameter", s->name);
}

/* Without a header, one column is the diameter, and two or three are time, diameter and pressure.
 */
static lymphcl_code open_plain(sheet *s, const column_choice *choice, sheet_row *first,
                               buffer *sets)
{
    static const char *const guesses[] = {"the diameter (um)", "time (s) and diameter (um)",
                                          "time (s), diameter (um) and pressure (cmH2O)"};
    text_line above = {.after = s->text};
    TRY(find_preamble(s, choice, &above));
    const size_t warned = s->kind.warnings->size;
    TRY(read_first_row(s, above, 2, first));
    if (s->width == 1) {
        buffer_truncate(s->kind.warnings, warned);
        TRY(read_first_row(s, above, 1, first));
    }
    size_t known[ROLES];
    const bool is_guessed = row_size(&s->header) == 0 && s->width >= 1 && s->width <= NAMED_ROLES &&
                            !choice->headings[ROLE_DIAMETER][0];
    for (size_t k = 0; k < ROLES; k++)
        known[k] = s->width == 1  ? (k == ROLE_DIAMETER ? 0 : NO_COLUMN)
                   : k < s->width ? k
                                  : NO_COLUMN;
    if (is_guessed)
        add_warning(s->kind.warnings, "%s has no header, so it is taken to hold %s", s->name,
                    guesses[s->width - 1]);
    return find_column_sets(s, choice, is_guessed ? known : NULL, choice->rate == 0, sets);
}

/* Headings come first, since the LabVIEW rig's layout is known only by its shape. */
lymphcl_code open_table(sheet *s, const column_choice *choice, sheet_row *first, buffer *sets)
{
    static const size_t of_labview[ROLES] = {0, 4, 1, 2, NO_COLUMN, NO_COLUMN};
    const size_t warned = s->kind.warnings->size;
    const lymphcl_code code = open_plain(s, choice, first, sets);
    bool is_labview = false;
    if (code == LYMPHCL_BAD_INPUT ||
        (code == LYMPHCL_OK && (row_extent(&s->header) != row_extent(first) ||
                                !has_role(ITEMS(*sets, column_set), ROLE_PRESSURE))))
        TRY(labview_open(s, &is_labview));
    if (!is_labview)
        return code;
    buffer_truncate(s->kind.warnings, warned);
    add_warning(s->kind.warnings,
                "%s is taken for the LabVIEW rig's layout: time, two pressures, servo-null "
                "pressure, diameter, outer diameter and temperature",
                s->name);
    TRY(find_column_sets(s, choice, of_labview, true, sets));
    return sheet_next(s, first);
}
