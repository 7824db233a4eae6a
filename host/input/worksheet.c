#include "input/worksheet.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

/* The first two are a spreadsheet's own limits. */
enum { MOST_ROWS = 1 << 20, MOST_COLUMNS = 1 << 14, MOST_MERGED_CELLS = 1 << 22 };

typedef struct {
    uint32_t row, column; /* from 1 */
    uint32_t text;        /* an offset into the workbook's texts */
} cell;

typedef struct {
    workbook *book;
    const sheet_entry *entry;
    bool wants_one;       /* only to see whether there is a cell */
    buffer cells, merges; /* a merge is the cells at its top and at its foot */
    /* Of the cell that is being read: */
    cell now;
    char type[12];
    number_look look;
    bool has_formula, has_value;
} sheet_reader;

/* As in "AB12". Returns what follows it, or NULL. */
static const char *read_reference(const char *text, cell *at)
{
    uint32_t column = 0;
    for (; *text >= 'A' && *text <= 'Z' && column <= MOST_COLUMNS; text++)
        column = 26 * column + (uint32_t)(*text - 'A' + 1);
    char *end;
    const unsigned long row = strtoul(text, &end, 10);
    if (column == 0 || column > MOST_COLUMNS || row == 0 || row > MOST_ROWS)
        return NULL;
    *at = (cell){(uint32_t)row, column, 0};
    return end;
}

static lymphcl_code open_cell(sheet_reader *r, const char **attributes)
{
    const workbook *w = r->book;
    const char *place = xml_attribute(attributes, "r");
    const unsigned long style = strtoul(xml_attribute(attributes, "s"), NULL, 10);
    r->now.column++;
    if (*place ? !read_reference(place, &r->now) : r->now.column > MOST_COLUMNS || r->now.row == 0)
        return damaged_package(&w->package, "a cell lies outside its sheet");
    r->now.text = (uint32_t)w->texts.size;
    format_text(r->type, sizeof r->type, "%s", xml_attribute(attributes, "t"));
    r->look = style < w->looks.size ? (number_look)w->looks.data[style] : SHOWN_PLAIN;
    r->has_formula = r->has_value = false;
    return LYMPHCL_OK;
}

static lymphcl_code open_element(void *user, const char *tag, const char **attributes)
{
    sheet_reader *r = user;
    if (strcmp(tag, "c") == 0)
        return open_cell(r, attributes);
    if (strcmp(tag, "row") == 0) {
        const char *number = xml_attribute(attributes, "r");
        const unsigned long row = *number ? strtoul(number, NULL, 10) : r->now.row + 1;
        if (row > MOST_ROWS)
            return damaged_package(&r->book->package, "a row lies outside its sheet");
        r->now = (cell){.row = (uint32_t)row};
    } else if (strcmp(tag, "mergeCell") == 0) {
        cell ends[2];
        const char *colon = read_reference(xml_attribute(attributes, "ref"), &ends[0]);
        if (colon && *colon == ':' && read_reference(colon + 1, &ends[1]))
            buffer_add(&r->merges, ends, sizeof ends);
    }
    workbook_open_in_string(r->book, tag);
    return buffer_check(&r->merges);
}

/* A date counts days from 30 December 1899, or from 1 January 1904. */
static void add_date(workbook *w, double days)
{
    const double days_to_1970 = w->counts_from_1904 ? 24107 : 25569;
    const double milliseconds = round((days - days_to_1970) * 864e5);
    const time_t seconds = (time_t)floor(milliseconds / 1e3);
    struct tm t = {0};
    (void)gmtime_r(&seconds, &t);
    buffer_printf(&w->texts, "%04d-%02d-%02d", 1900 + t.tm_year, 1 + t.tm_mon, t.tm_mday);
    if (fmod(milliseconds, 864e5) != 0)
        buffer_printf(&w->texts, " %02d:%02d:%06.3f", t.tm_hour, t.tm_min,
                      t.tm_sec + (milliseconds - 1e3 * (double)seconds) / 1e3);
}

/* A share and a time get their units, which every reader of tables then converts. */
static void add_number(sheet_reader *r, const char *text)
{
    workbook *w = r->book;
    double value;
    if (r->look == SHOWN_PLAIN || !read_number(text, &value) || !(fabs(value) < 3e6))
        buffer_add_text(&w->texts, text);
    else if (r->look == SHOWN_AS_PERCENT)
        buffer_printf(&w->texts, "%s %%", number_text(tidy_number(100 * value)).text);
    else if (r->look == SHOWN_AS_TIME)
        buffer_printf(&w->texts, "%s s", number_text(round(value * 864e8) / 1e6).text);
    else
        add_date(w, value);
}

static lymphcl_code take_value(sheet_reader *r, const char *text)
{
    workbook *w = r->book;
    r->has_value = *text || strcmp(r->type, "str") == 0;
    if (!*text)
        return LYMPHCL_OK;
    if (strcmp(r->type, "s") == 0) {
        const unsigned long number = strtoul(text, NULL, 10);
        if (number >= ITEM_COUNT(w->shared, uint32_t))
            return damaged_package(&w->package, "a cell's text is missing");
        r->now.text = ITEMS(w->shared, uint32_t)[number];
    } else if (strcmp(r->type, "b") == 0) {
        buffer_add_text(&w->texts, *text == '0' ? "FALSE" : "TRUE");
    } else if (strcmp(r->type, "n") == 0 || !*r->type) {
        add_number(r, text);
    } else {
        workbook_close_in_string(w, "t", text);
    }
    return LYMPHCL_OK;
}

static lymphcl_code close_cell(sheet_reader *r)
{
    workbook *w = r->book;
    if (r->has_formula && !r->has_value && r->wants_one) {
        buffer_add_text(&w->texts, "=");
    } else if (r->has_formula && !r->has_value) {
        return bad_input("%s: row %u, column %u of the sheet '%s' is a formula whose value was not "
                         "saved; open the workbook in a spreadsheet, and save it again",
                         w->package.name, r->now.row, r->now.column, excerpt(r->entry->name).text);
    }
    if (r->now.text == w->texts.size)
        return LYMPHCL_OK;
    buffer_add(&w->texts, "", 1);
    TRY(buffer_check(&w->texts));
    if (w->texts.size > UINT32_MAX / 2 || r->now.row == 0 || r->now.column == 0)
        return damaged_package(&w->package, "a cell lies outside its sheet");
    if (!w->texts.data[r->now.text])
        return LYMPHCL_OK;
    buffer_add(&r->cells, &r->now, sizeof r->now);
    TRY(buffer_check(&r->cells));
    return r->wants_one ? LYMPHCL_CANCELLED : LYMPHCL_OK;
}

static lymphcl_code close_element(void *user, const char *tag, const char *text)
{
    sheet_reader *r = user;
    if (strcmp(tag, "v") == 0)
        return take_value(r, text);
    if (strcmp(tag, "c") == 0)
        return close_cell(r);
    r->has_formula |= strcmp(tag, "f") == 0;
    r->has_value |= strcmp(tag, "t") == 0;
    workbook_close_in_string(r->book, tag, text);
    return LYMPHCL_OK;
}

static int compare_cells(const void *a, const void *b)
{
    const cell *x = a, *y = b;
    if (x->row != y->row)
        return x->row < y->row ? -1 : 1;
    return (x->column > y->column) - (x->column < y->column);
}

static void sort_cells(sheet_reader *r)
{
    const cell *all = ITEMS(r->cells, cell);
    size_t sorted = 1;
    while (sorted < ITEM_COUNT(r->cells, cell) && compare_cells(all + sorted - 1, all + sorted) < 0)
        sorted++;
    if (sorted < ITEM_COUNT(r->cells, cell))
        qsort(r->cells.data, ITEM_COUNT(r->cells, cell), sizeof(cell), compare_cells);
}

/* A cell that is merged downwards holds for each of its rows. One that is merged sideways is a
 * heading, whose span the empty cells beside it show. */
static lymphcl_code fill_merges(sheet_reader *r, uint32_t *width)
{
    const size_t count = ITEM_COUNT(r->cells, cell);
    const uint32_t last_row = ITEMS(r->cells, cell)[count - 1].row;
    for (size_t k = 0; k < ITEM_COUNT(r->merges, cell); k += 2) {
        const cell *ends = ITEMS(r->merges, cell) + k;
        const cell *top = bsearch(ends, r->cells.data, count, sizeof(cell), compare_cells);
        if (!top)
            continue;
        for (cell copy = *top; copy.row++ < ends[1].row && copy.row <= last_row;)
            buffer_add(&r->cells, &copy, sizeof copy);
        TRY(buffer_check(&r->cells));
        if (ITEM_COUNT(r->cells, cell) - count > MOST_MERGED_CELLS)
            return bad_input("%s has more than the limit of %d merged cells; save it as CSV",
                             r->book->package.name, MOST_MERGED_CELLS);
    }
    for (size_t k = 0; k < count; k++)
        *width =
            ITEMS(r->cells, cell)[k].column > *width ? ITEMS(r->cells, cell)[k].column : *width;
    sort_cells(r);
    return LYMPHCL_OK;
}

static void add_marks(buffer *text, char mark, size_t count)
{
    char *marks = buffer_grow(text, count);
    if (marks)
        memset(marks, mark, count);
}

/* A lone cell that starts with '#' is a comment. */
static void add_cell(buffer *out, const char *text, bool is_alone)
{
    if (*text == '#' ? is_alone : !strpbrk(text, ",\"")) {
        buffer_add_text(out, text);
        return;
    }
    buffer_add_text(out, "\"");
    for (const char *quote; (quote = strchr(text, '"')); text = quote + 1)
        buffer_printf(out, "%.*s\"\"", (int)(quote - text), text);
    buffer_printf(out, "%s\"", text);
}

/* Empty columns at the left are left out, since a table need not begin in A. */
static lymphcl_code write_rows(const sheet_reader *r, uint32_t width, buffer *out)
{
    const cell *all = ITEMS(r->cells, cell), *end = all + ITEM_COUNT(r->cells, cell);
    uint32_t left = width, row = 1;
    for (const cell *c = all; c < end; c++)
        left = c->column < left ? c->column : left;
    for (const cell *c = all; c < end; c++) {
        const bool is_first = c == all || c[-1].row < c->row,
                   is_last = c + 1 == end || c[1].row > c->row;
        add_marks(out, '\n', c->row - row);
        row = c->row;
        add_marks(out, ',', c->column - (is_first ? left : c[-1].column));
        if (is_first || c[-1].column < c->column)
            add_cell(out, r->book->texts.data + c->text, is_first && is_last && c->column == left);
        add_marks(out, ',', is_last ? width - c->column : 0);
        if (out->size > MOST_UNPACKED_BYTES)
            return bad_input("%s: as text, the sheet '%s' passes the limit of %d MiB; remove what "
                             "lies beside the table",
                             r->book->package.name, excerpt(r->entry->name).text,
                             MOST_UNPACKED_BYTES >> 20);
    }
    buffer_add_text(out, "\n");
    return buffer_check(out);
}

static lymphcl_code read_cells(sheet_reader *r, buffer *text)
{
    uint32_t width = 0;
    if (r->entry->part.text[0])
        TRY(package_read(&r->book->package, r->entry->part.text,
                         (xml_handlers){open_element, close_element, r}));
    if (!text)
        return LYMPHCL_OK;
    if (r->cells.size == 0)
        return bad_input("%s: the sheet '%s' has no cells; choose another", r->book->package.name,
                         excerpt(r->entry->name).text);
    sort_cells(r);
    TRY(fill_merges(r, &width));
    return write_rows(r, width, text);
}

static lymphcl_code read_sheet(workbook *w, const sheet_entry *which, buffer *text, bool *has_cells)
{
    sheet_reader r = {.book = w, .entry = which, .wants_one = !text};
    const lymphcl_code code = read_cells(&r, text);
    *has_cells = r.cells.size > 0;
    buffer_free(&r.cells);
    buffer_free(&r.merges);
    return code;
}

lymphcl_code worksheet_has_cells(workbook *w, const sheet_entry *which, bool *has_cells)
{
    return read_sheet(w, which, NULL, has_cells);
}

lymphcl_code worksheet_text(workbook *w, const sheet_entry *which, buffer *text)
{
    return read_sheet(w, which, text, &(bool){false});
}
