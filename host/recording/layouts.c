#include "recording/layouts.h"

#include "model/units.h"

#include <math.h>
#include <string.h>

bool is_labchart(const char *text)
{
    enum { LONGEST_HEAD = 20 };
    for (text_line line = {.after = text}; *line.after && line.number < LONGEST_HEAD;) {
        line = line_at(line.after, line.number + 1);
        if (strncmp(line.start, "Interval=\t", 10) == 0 ||
            strncmp(line.start, "ChannelTitle=\t", 14) == 0)
            return true;
    }
    return false;
}

static lymphcl_code copy_row(const sheet_row *from, sheet_row *to)
{
    row_free(to);
    buffer_add(&to->text, from->text.data, from->text.size);
    buffer_add(&to->starts, from->starts.data, from->starts.size);
    to->line = from->line;
    return to->text.failed || to->starts.failed ? out_of_memory() : LYMPHCL_OK;
}

lymphcl_code labchart_take_line(labchart_head *h, const sheet_row *row, bool *is_head)
{
    const char *key = row_cell(row, 0);
    *is_head = *key && key[strlen(key) - 1] == '=';
    if (strcmp(key, "Interval=") == 0) {
        short_text text = excerpt(row_cell(row, 1));
        char *comma = strchr(text.text, ',');
        if (comma)
            *comma = '.';
        if (read_quantity(text.text, "s", 1, &h->interval, NULL) != LYMPHCL_OK)
            h->interval = NAN;
    }
    if (strcmp(key, "ChannelTitle=") == 0) {
        row_free(&h->units);
        return copy_row(row, &h->titles);
    }
    return strcmp(key, "UnitName=") == 0 ? copy_row(row, &h->units) : LYMPHCL_OK;
}

static void add_heading(sheet_row *header, const char *title, const char *unit)
{
    buffer_add(&header->starts, &header->text.size, sizeof(size_t));
    buffer_add_text(&header->text, title);
    if (*unit && strcmp(unit, "*") != 0)
        buffer_printf(&header->text, " (%s)", unit);
    buffer_add(&header->text, "", 1);
}

/* A comment is a last cell of its own, and a date may stand beside the time. */
lymphcl_code labchart_make_header(const labchart_head *h, const sheet_row *first, sheet *s,
                                  bool *has_time)
{
    size_t cells = 0;
    while (cells < row_extent(first) && *row_cell(first, cells) != '#')
        cells++;
    const size_t channels =
        row_extent(&h->titles) > 0 ? row_extent(&h->titles) - 1 : cells - (cells > 0);
    const size_t leading = cells > channels ? cells - channels : 0;
    *has_time = leading > 0;
    if (!*has_time && !(h->interval > 0))
        return bad_input("%s:%zu: this block has neither times nor an 'Interval=' line; export it "
                         "again with the time",
                         s->name, first->line);
    row_free(&s->header);
    s->header.line = h->titles.line ? h->titles.line : first->line;
    for (size_t i = 0; i < leading; i++) {
        const bool is_date =
            strchr(row_cell(first, i), '/') || (i > 0 && !strchr(row_cell(first, 0), '/'));
        add_heading(&s->header, is_date ? "Date" : "Time", is_date ? "" : "s");
    }
    for (size_t i = 1; i <= channels; i++)
        add_heading(&s->header, row_cell(&h->titles, i), row_cell(&h->units, i));
    s->width = row_size(&s->header);
    return s->header.text.failed || s->header.starts.failed ? out_of_memory() : LYMPHCL_OK;
}

void labchart_free(labchart_head *h)
{
    row_free(&h->titles);
    row_free(&h->units);
}

enum { LABVIEW_HEAD_LINES = 3, LABVIEW_COLUMNS = 7 };

static bool is_labview_row(const sheet_row *row)
{
    size_t numbers = 0;
    for (size_t i = 0; i < row_size(row); i++)
        numbers += cell_is_number(row_cell(row, i)) || same_word(row_cell(row, i), "NaN");
    return numbers == LABVIEW_COLUMNS && row_size(row) == LABVIEW_COLUMNS;
}

lymphcl_code labview_open(sheet *s, size_t *positions, bool *is_labview)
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
    row_free(&s->header);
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
        add_heading(&s->header, headings[i], "");
    memcpy(positions, (size_t[ROLES]){0, 4, 1, 2, NO_COLUMN}, ROLES * sizeof *positions);
    return s->header.text.failed || s->header.starts.failed ? out_of_memory() : LYMPHCL_OK;
}
