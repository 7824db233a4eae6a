/* The top of a sheet: its titles, its header and its delimiter.
 *
 * The header is the line above the data that is most clearly made of known headings. Without any,
 * it is the last line above the data, if that has a word for each column. */
#include "base/warnings.h"
#include "input/sheet.h"
#include "input/sheet_tier.h"
#include "model/units.h"

#include <string.h>

enum { MOST_LINES_ABOVE_HEADER = 1000, MOST_LINES_ABOVE_DATA = 4 };

static const char delimiters[] = {'\t', ';', ',', '|', BLANKS};

typedef struct {
    sheet *sheet;
    text_line above, best, previous, data;
    long best_score;
    sheet_row row, below;
    bool was_guessed; /* where the words of the last header that was split belong */
} search;

typedef struct {
    size_t filled, quantities, leading_digits, likely, sure, units;
} census;

static census count_cells(const sheet *s, const sheet_row *row)
{
    census c = {0};
    for (size_t i = 0; i < row_size(row); i++) {
        const char *cell = row_cell(row, i);
        double value;
        bool is_quantity = cell_is_quantity(cell), is_word = *cell && !is_quantity;
        heading_fit fit =
            is_word && s->kind.judge ? s->kind.judge(cell, s->kind.user) : HEADING_UNKNOWN;
        c.filled += *cell != '\0';
        c.quantities += is_quantity;
        c.leading_digits += read_number(cell, &value) != NULL;
        c.likely += fit >= HEADING_LIKELY;
        c.sure += fit == HEADING_SURE;
        c.units += is_word && heading_is_only_a_unit(cell);
    }
    return c;
}

static lymphcl_code split_data(sheet_row *row, text_line line, char delimiter)
{
    TRY(row_split(row, line.start, line.length, delimiter));
    row_drop_comment(row, 1, delimiter);
    return delimiter == BLANKS ? row_attach_units(row) : LYMPHCL_OK;
}

/* Splits the first row of numbers soon after a line into `below`, or leaves that empty. */
static lymphcl_code look_below(search *h, text_line line, char delimiter)
{
    for (int tried = 0; tried < MOST_LINES_ABOVE_DATA && *line.after; tried++) {
        line = line_at(line.after, line.number + 1);
        if (line.is_comment || line.length > MOST_ROW_BYTES)
            continue;
        TRY(split_data(&h->below, line, delimiter));
        for (size_t i = 0; i < row_size(&h->below); i++)
            if (cell_is_quantity(row_cell(&h->below, i)))
                return LYMPHCL_OK;
    }
    buffer_truncate(&h->below.starts, 0);
    return LYMPHCL_OK;
}

static bool is_unit_of_heading(const char *before, const char *word, const void *user)
{
    (void)user;
    char both[LONGEST_HEADING + 2];
    format_text(both, sizeof both, "%.*s %.*s", LONGEST_HEADING, before, LONGEST_HEADING, word);
    heading longer = heading_of(both);
    return same_word(word, "in") ||
           (longer.unit.text[0] && strlen(longer.name) <= strlen(heading_of(before).name));
}

/* "Outlet pressure 2 in mmHg" goes on until a known name, with its number and unit, has come. */
static bool is_same_heading(const char *before, const char *word, const void *user)
{
    const sheet_kind *kind = user;
    return kind->judge(before, kind->user) == HEADING_UNKNOWN || is_digit(*word) ||
           is_unit_of_heading(before, word, NULL);
}

static lymphcl_code split_at_wide_gaps(sheet_row *row, text_line line)
{
    buffer copy = {0};
    buffer_add(&copy, line.start, line.length);
    for (size_t i = 0; i + 1 < copy.size; i++)
        if (copy.data[i] == ' ' && copy.data[i + 1] == ' ')
            copy.data[i] = '\t';
    lymphcl_code code = copy.failed ? out_of_memory() : row_split(row, copy.data, copy.size, '\t');
    buffer_free(&copy);
    row_drop_empty_cells(row);
    return code;
}

/* Between blanks a heading may have several words, and the data show how many headings there are.
 */
static lymphcl_code split_header(search *h, text_line line, char delimiter, sheet_row *row)
{
    h->was_guessed = false;
    TRY(look_below(h, line, delimiter));
    TRY(row_split(row, line.start, line.length, delimiter));
    size_t columns = row_filled(&h->below);
    if (delimiter != BLANKS || columns == 0 || row_size(row) <= columns)
        return LYMPHCL_OK;
    TRY(split_at_wide_gaps(row, line));
    if (row_size(row) == columns)
        return LYMPHCL_OK;
    TRY(row_split(row, line.start, line.length, BLANKS));
    TRY(row_join_cells(row, is_unit_of_heading, NULL));
    if (row_size(row) == columns)
        return LYMPHCL_OK;
    TRY(row_split(row, line.start, line.length, BLANKS));
    TRY(row_join_cells(row, is_same_heading, &h->sheet->kind));
    h->was_guessed = row_size(row) == columns;
    return h->was_guessed ? LYMPHCL_OK : row_split(row, line.start, line.length, BLANKS);
}

static lymphcl_code weigh_as_data(search *h, text_line line)
{
    sheet *s = h->sheet;
    const bool chosen = h->best.start != NULL;
    const size_t least = s->kind.least_columns;
    size_t most = 0;
    for (size_t d = 0; d < COUNT_OF(delimiters); d++) {
        TRY(split_data(&h->row, line, delimiters[d]));
        census c = count_cells(s, &h->row);
        bool is_data = c.quantities >= least && c.quantities == c.filled;
        if (!chosen && delimiters[d] != BLANKS && c.likely == 0 && least > 1)
            is_data |= c.quantities > 1 && 2 * c.quantities >= c.filled;
        if (chosen && delimiters[d] == s->delimiter && c.likely == 0)
            is_data |= 2 * c.leading_digits >= c.filled && c.leading_digits > 0;
        if (is_data)
            h->data = line;
        /* "1,5" is one number only under a heading that says so. */
        if (is_data && !chosen && (most == 0 || (most == 1 && s->kind.judge))) {
            s->delimiter = delimiters[d];
            most = c.quantities;
        }
    }
    return LYMPHCL_OK;
}

static lymphcl_code weigh_as_header(search *h, text_line line)
{
    const size_t least = h->sheet->kind.least_columns;
    for (size_t d = 0; d < COUNT_OF(delimiters); d++) {
        TRY(split_header(h, line, delimiters[d], &h->row));
        census c = count_cells(h->sheet, &h->row);
        size_t known = line.is_comment ? c.sure : c.likely, columns = row_filled(&h->below);
        bool mostly_known = 2 * known >= c.filled;
        bool fits_data =
            columns > 0 ? c.filled <= columns || least == 1 : h->best.number != line.number;
        bool is_prose = delimiters[d] == BLANKS && !(mostly_known && fits_data);
        if (known < (line.is_comment ? least : 1) || c.filled < least || c.units == c.filled ||
            (c.sure == 0 && c.quantities > 0) || is_prose)
            continue;
        /* A line that is no comment, and so cannot be a header that was set aside, comes first.
         * Then more known names, then fewer other cells; of equals, the later line. */
        long score = (mostly_known ? 1L << 30 : 0) +
                     (mostly_known && !line.is_comment ? 1L << 29 : 0) + (long)known * 1024 -
                     (long)(c.filled - known);
        if (score > h->best_score || (score == h->best_score && line.number > h->best.number)) {
            h->best = line;
            h->best_score = score;
            h->sheet->delimiter = delimiters[d];
        }
    }
    return LYMPHCL_OK;
}

static bool is_blank(text_line line)
{
    return strspn(line.start, " \t,;|\"") >= line.length ||
           skip_blanks(line.start) >= line.start + line.length;
}

static lymphcl_code search_lines(search *h)
{
    sheet *s = h->sheet;
    text_line line = h->above;
    while (*line.after && !h->data.start &&
           line.number < h->above.number + MOST_LINES_ABOVE_HEADER) {
        line = line_at(line.after, line.number + 1);
        if (line.length > MOST_ROW_BYTES)
            return row_too_long(s, line.number);
        if (is_blank(line))
            continue;
        if (!line.is_comment)
            TRY(weigh_as_data(h, line));
        if (!h->data.start && s->kind.judge)
            TRY(weigh_as_header(h, line));
    }
    return LYMPHCL_OK;
}

/* With no row of numbers to go by: the first delimiter that cuts the line at all. */
static lymphcl_code guess_delimiter(search *h, text_line line)
{
    for (size_t d = COUNT_OF(delimiters); d-- > 0;) {
        TRY(row_split(&h->row, line.start, line.length, delimiters[d]));
        if (row_size(&h->row) > 1)
            h->sheet->delimiter = delimiters[d];
    }
    return LYMPHCL_OK;
}

/* With no known heading: the data begin at the first line that could be one of their rows, broken
 * or not. The line before may still be a header. */
static lymphcl_code find_first_row(search *h)
{
    sheet *s = h->sheet;
    TRY(split_data(&h->below, h->data.start ? h->data : line_at("", 0), s->delimiter));
    const size_t columns = row_size(&h->below), filled = row_filled(&h->below);
    bool is_header = false;
    for (text_line line = h->above; *line.after;) {
        s->rest = s->titles_end = line.after;
        s->lines_read = line.number;
        line = line_at(line.after, line.number + 1);
        if (line.is_comment || is_blank(line))
            continue;
        if (line.start == h->data.start)
            break;
        if (!h->data.start)
            TRY(guess_delimiter(h, line));
        if (!s->kind.judge)
            break;
        TRY(split_data(&h->row, line, s->delimiter));
        census c = count_cells(s, &h->row);
        if (c.quantities > 0 && (c.filled <= columns || !h->data.start))
            break;
        is_header =
            !h->data.start || (c.filled >= s->kind.least_columns && c.filled + 1 >= filled &&
                               (c.filled <= columns || s->kind.least_columns == 1));
        h->previous = line;
        if (!h->data.start)
            break;
    }
    if (is_header)
        h->best = h->previous;
    return LYMPHCL_OK;
}

/* A row of units under the header becomes part of it. */
static lymphcl_code take_units_row(search *h)
{
    sheet *s = h->sheet;
    text_line line = line_at(s->rest, s->lines_read + 1);
    if (line.length > MOST_ROW_BYTES)
        return LYMPHCL_OK;
    TRY(row_split(&h->row, line.start, line.length, s->delimiter));
    size_t units = count_cells(s, &h->row).units, others = 0, numbers = 0;
    for (size_t i = 0; i < row_size(&h->row); i++) {
        const char *cell = row_cell(&h->row, i);
        units += strcmp(cell, "-") == 0;
        others += *cell && !is_unit(cell) && !heading_is_only_a_unit(cell);
        numbers += *cell && !cell_is_text(cell) && !is_unit(cell);
    }
    /* A rig's own units, such as px or V, may stand among those that are known. */
    if (units == 0 || numbers > 0 || (others > 0 && !s->kind.may_have_tiers) || others > 2 * units)
        return LYMPHCL_OK;
    if (s->delimiter == '\t' && row_filled(&h->row) == row_filled(&s->header) &&
        *row_cell(&s->header, 0)) {
        row_drop_empty_cells(&h->row);
        row_drop_empty_cells(&s->header);
    }
    if (row_extent(&h->row) > row_size(&s->header) ||
        (s->delimiter == BLANKS && row_size(&h->row) != row_size(&s->header)))
        return bad_input("%s:%zu: these units do not line up with the headings; write each in "
                         "brackets after its heading",
                         s->name, line.number);
    sheet_row both = {.line = s->header.line};
    for (size_t i = 0; i < row_size(&s->header); i++) {
        const char *unit = row_cell(&h->row, i);
        row_add_cell(&both, row_cell(&s->header, i), strcmp(unit, "-") == 0 ? "" : unit);
    }
    s->rest = line.after;
    s->lines_read++;
    return row_replace(&s->header, &both);
}

static lymphcl_code take_header(search *h)
{
    sheet *s = h->sheet;
    TRY(split_header(h, h->best, s->delimiter, &s->header));
    s->header.line = s->lines_read = h->best.number;
    s->titles_end = h->best.whole;
    s->rest = h->best.after;
    if (h->was_guessed && count_cells(s, &s->header).sure < row_size(&s->header))
        add_warning(
            s->kind.warnings,
            "%s:%zu: the headings are taken to be %s; put tabs or commas between them to be sure",
            s->name, s->header.line, sheet_headings(s).text);
    if (s->kind.may_have_tiers && s->delimiter != BLANKS)
        TRY(take_tier(s));
    return take_units_row(h);
}

/* A title over a header is plain to see. Any other line that is left out gets a word. */
static lymphcl_code account_for_titles(search *h)
{
    const sheet *s = h->sheet;
    for (text_line line = h->above; line.after != s->titles_end;) {
        line = line_at(line.after, line.number + 1);
        if (line.is_comment || is_blank(line))
            continue;
        TRY(split_data(&h->row, line, s->delimiter));
        census c = count_cells(s, &h->row);
        char shown[64];
        format_text(shown, sizeof shown, "%.*s", (int)line.length, line.start);
        if (!h->best.start || (c.quantities > 0 && c.filled <= row_size(&s->header)))
            add_warning(
                s->kind.warnings,
                "%s:%zu: '%s' is taken for a title and left out; start it with '#' if it is one",
                s->name, line.number, excerpt(shown).text);
    }
    return LYMPHCL_OK;
}

static lymphcl_code read_top(search *h)
{
    TRY(search_lines(h));
    if (!h->best.start)
        TRY(find_first_row(h));
    if (h->best.start)
        TRY(take_header(h));
    return account_for_titles(h);
}

lymphcl_code sheet_open(sheet *s, const char *text, const char *name, sheet_kind kind)
{
    return sheet_open_below(s, text, (text_line){.after = text}, name, kind);
}

lymphcl_code sheet_open_below(sheet *s, const char *text, text_line above, const char *name,
                              sheet_kind kind)
{
    *s = (sheet){.name = name,
                 .kind = kind,
                 .text = text,
                 .titles_end = above.after,
                 .rest = above.after,
                 .lines_read = above.number,
                 .delimiter = ','};
    search h = {.sheet = s, .above = above};
    lymphcl_code code = read_top(&h);
    row_free(&h.row);
    row_free(&h.below);
    return code;
}
