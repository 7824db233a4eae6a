/* The rows of a sheet, and the places that its messages name. */
#include "input/sheet.h"

#include "base/warnings.h"

#include <string.h>

void sheet_close(sheet *s)
{
    row_free(&s->header);
    row_free(&s->tier);
}

void set_cell_error(const sheet *s, size_t line, size_t column, const char *format, ...)
{
    char message[2048];
    va_list arguments;
    va_start(arguments, format);
    format_list(message, sizeof message, format, arguments);
    va_end(arguments);
    short_text name = excerpt(heading_of(row_cell(&s->header, column)).name);
    set_error("%s:%zu: row %zu, column %zu%s%s%s: %s", s->name, line, line, column + 1,
              name.text[0] ? " (" : "", name.text, name.text[0] ? ")" : "", message);
}

heading_list sheet_headings(const sheet *s)
{
    heading_list list = {""};
    for (size_t i = 0, used = 0; i < row_extent(&s->header); i++, used = strlen(list.text)) {
        bool fits = used + 2 * sizeof(short_text) < sizeof list.text;
        format_text(list.text + used, sizeof list.text - used, fits ? "%s'%s'" : "%s...",
                    i ? ", " : "", excerpt(row_cell(&s->header, i)).text);
        if (!fits)
            break;
    }
    return list;
}

/* A row ends at a line end outside quotes. A quote opens only at the start of a cell. */
static size_t row_length(sheet *s, const char *row)
{
    bool quoted = false, may_open = true;
    size_t length = 0;
    for (char c; (c = row[length]) && (quoted || c != '\n') && length <= MOST_ROW_BYTES; length++) {
        bool closes = quoted && c == '"';
        quoted = quoted ? !closes : may_open && c == '"';
        may_open = closes || c == s->delimiter || (c == '\t' && s->delimiter == BLANKS) ||
                   (may_open && c == ' ');
        s->lines_read += c == '\n';
    }
    return quoted ? MOST_ROW_BYTES + 1 : length;
}

/* It has a cell for each column, and either a number among them or no blank after its mark. Between
 * blanks any sentence has cells, so there most must be numbers. */
static bool has_shape_of_row(const sheet *s, text_line line, const sheet_row *cells)
{
    size_t numbers = 0;
    for (size_t i = 0; i < row_size(cells); i++)
        numbers += cell_is_quantity(row_cell(cells, i));
    const size_t width = s->width;
    if (row_extent(cells) > width || row_size(cells) < width)
        return false;
    return s->delimiter == BLANKS || width == 1
               ? 2 * numbers >= width
               : numbers > 0 || (blank_length(line.start) == 0 && row_filled(cells) > 1);
}

static lymphcl_code check_comment(const sheet *s, text_line line, sheet_row *cells)
{
    if (line.length > MOST_ROW_BYTES)
        return LYMPHCL_OK;
    TRY(row_split(cells, line.start, line.length, s->delimiter));
    if (s->text_first_column && blank_length(line.start) == 0 &&
        row_size(cells) == row_size(&s->header) && cell_is_number(row_cell(cells, 1)))
        return bad_cell(s, line.number, 0,
                        "this is either a comment or a label that starts with '#'; put a "
                        "space after the '#' for a comment, or quote the label");
    char shown[48];
    format_text(shown, sizeof shown, "#%.*s", (int)line.length, line.start);
    if (has_shape_of_row(s, line, cells))
        add_warning(s->kind.warnings,
                    "%s:%zu: '%s' has the shape of a row, but starts with '#' and is left out as a "
                    "comment; if it is a row, remove the '#' or quote its first cell",
                    s->name, line.number, excerpt(shown).text);
    return LYMPHCL_OK;
}

/* The first row shows what a row is like, so the comments above it are checked only then. Those
 * above a header are titles. */
static lymphcl_code check_first_comments(const sheet *s, const char *first_row)
{
    sheet_row cells = {0};
    lymphcl_code code = LYMPHCL_OK;
    for (text_line line = {.after = s->text}; line.after < first_row && code == LYMPHCL_OK;) {
        line = line_at(line.after, line.number + 1);
        if (line.is_comment && line.number > s->header.line)
            code = check_comment(s, line, &cells);
    }
    row_free(&cells);
    return code;
}

static bool has_gaps(const sheet_row *row)
{
    return row_filled(row) < row_extent(row);
}

/* Of the cells that are not empty. */
static uint64_t number_pattern(const sheet_row *row)
{
    uint64_t pattern = 0;
    for (size_t i = 0; i < row_size(row); i++)
        if (*row_cell(row, i))
            pattern = 2 * pattern + cell_is_quantity(row_cell(row, i));
    return pattern;
}

/* The header and the first row show whether runs of tabs line the columns up, or hold empty cells.
 * Row numbers under an empty heading, as pandas writes them, must not move. */
static void measure_columns(sheet *s, const sheet_row *first)
{
    const sheet_row *model = row_size(&s->header) ? &s->header : first;
    s->is_lined_up = s->delimiter == '\t' && (has_gaps(model) || has_gaps(first)) &&
                     row_filled(model) == row_filled(first) &&
                     row_filled(first) >= s->kind.least_columns &&
                     (*row_cell(model, 0) || !*row_cell(first, 0));
    s->width = s->is_lined_up ? row_filled(model) : row_extent(model);
    s->numbers_above = number_pattern(first);
    if (s->is_lined_up)
        row_drop_empty_cells(&s->header);
}

static lymphcl_code tidy_row(sheet *s, sheet_row *row)
{
    size_t named = s->delimiter == '\t' ? row_filled(&s->header) : row_extent(&s->header);
    row_drop_comment(row, named ? named : 1, s->delimiter);
    if (s->delimiter == BLANKS && row_size(row) > named)
        TRY(row_attach_units(row));
    if (s->delimiter == BLANKS && named > 0 && row_size(row) > named)
        TRY(row_attach_clocks(row));
    if (row_filled(row) == 0)
        return LYMPHCL_OK;
    if (s->width == 0)
        measure_columns(s, row);
    if (s->is_lined_up && row_filled(row) < s->width)
        return bad_input("%s:%zu: this row fills %zu of %zu columns, and with columns lined up by "
                         "tabs there is no telling which; give a value in every column",
                         s->name, row->line, row_filled(row), s->width);
    if (s->is_lined_up || (s->delimiter == '\t' && row_extent(row) > s->width &&
                           row_filled(row) == s->width && number_pattern(row) == s->numbers_above))
        row_drop_empty_cells(row);
    return LYMPHCL_OK;
}

lymphcl_code sheet_next(sheet *s, sheet_row *row)
{
    while (*s->rest) {
        text_line line = line_at(s->rest, ++s->lines_read);
        const bool is_first = s->width == 0;
        row->line = line.number;
        if (line.is_comment) {
            TRY(is_first ? LYMPHCL_OK : check_comment(s, line, row));
            s->rest = line.after;
            continue;
        }
        size_t length = row_length(s, s->rest);
        if (length > MOST_ROW_BYTES)
            return row_too_long(s, line.number);
        TRY(row_split(row, s->rest, length, s->delimiter));
        s->rest += length + (s->rest[length] == '\n');
        TRY(tidy_row(s, row));
        if (row_filled(row) > 0)
            return is_first ? check_first_comments(s, line.whole) : LYMPHCL_OK;
    }
    buffer_truncate(&row->starts, 0);
    return LYMPHCL_OK;
}

void warn_of_total(const sheet *s, const sheet_row *row)
{
    add_warning(s->kind.warnings,
                "%s:%zu: the row '%s' is taken to sum up the others, and is left out", s->name,
                row->line, row_cell(row, 0));
}

lymphcl_code sheet_allow_row_names(sheet *s, const sheet_row *first)
{
    size_t headings = row_size(&s->header);
    if (headings == 0 || row_size(first) != headings + 1 || strncmp(s->rest, "\"2\"", 3) != 0 ||
        strcmp(row_cell(first, 0), "1") != 0)
        return LYMPHCL_OK;
    if (!buffer_grow(&s->header.starts, sizeof(size_t)))
        return out_of_memory();
    size_t *starts = ITEMS(s->header.starts, size_t);
    memmove(starts + 1, starts, headings * sizeof *starts);
    starts[0] = s->header.text.size;
    s->width++;
    return LYMPHCL_OK;
}
