#include "recording/blocks.h"

#include "model/units.h"

#include <math.h>
#include <string.h>

static bool begins(const char *text, const char *start)
{
    return strncmp(text, start, strlen(start)) == 0;
}

block_head open_blocks(sheet *s)
{
    enum { LONGEST_HEAD = 20 };
    block_head h = {.interval = NAN};
    for (text_line line = {.after = s->text};
         *line.after && line.number < LONGEST_HEAD && !h.kind;) {
        line = line_at(line.after, line.number + 1);
        if (begins(line.start, "Interval=\t") || begins(line.start, "ChannelTitle=\t"))
            h.kind = LABCHART_BLOCKS;
    }
    const char *titles =
        begins(s->text, "LabVIEW Measurement") ? strstr(s->text, "\nX_Value") : NULL;
    const char *after = titles ? titles + strlen("\nX_Value") : "";
    h.kind = *after && strchr("\t,;", *after) ? LVM_BLOCKS : h.kind;
    h.is_open = h.kind == LVM_BLOCKS;
    /* With a width, a sheet does not look for columns that are lined up by tabs. */
    s->width = 1;
    s->delimiter = (char)(h.kind == LVM_BLOCKS ? *after : '\t');
    return h;
}

static lymphcl_code copy_row(const sheet_row *from, sheet_row *to)
{
    sheet_row copy = {.line = from->line};
    for (size_t i = 0; i < row_size(from); i++)
        row_add_cell(&copy, row_cell(from, i), "");
    return row_replace(to, &copy);
}

lymphcl_code take_head_line(block_head *h, const sheet_row *row, bool *is_head)
{
    const char *key = row_cell(row, 0);
    *is_head = h->kind == LVM_BLOCKS ? h->is_open || cell_is_text(key)
                                     : h->kind && *key && key[strlen(key) - 1] == '=';
    if (!*is_head)
        return LYMPHCL_OK;
    h->is_open = strcmp(key, "X_Value") != 0;
    if (strcmp(key, "Interval=") == 0 || strcmp(key, "Delta_X") == 0) {
        short_text text = excerpt(row_cell(row, 1));
        char *comma = strchr(text.text, ',');
        if (comma)
            *comma = '.';
        if (read_quantity(text.text, "s", 1, &h->interval, NULL) != LYMPHCL_OK)
            h->interval = NAN;
    }
    if (strcmp(key, "ChannelTitle=") == 0) {
        row_free(&h->units);
        row_free(&h->ranges);
    }
    if (strcmp(key, "ChannelTitle=") == 0 || strcmp(key, "X_Value") == 0)
        return copy_row(row, &h->titles);
    if (strcmp(key, "UnitName=") == 0 || strcmp(key, "Y_Unit_Label") == 0)
        return copy_row(row, &h->units);
    return strcmp(key, "Range=") == 0 ? copy_row(row, &h->ranges) : LYMPHCL_OK;
}

/* LabChart writes "*" for a channel that was never converted. Its range, such as "10.000 V", then
 * has the unit, unless the title does. */
static const char *unit_of_channel(const block_head *h, size_t i)
{
    const char *unit = row_cell(&h->units, i), *range = row_cell(&h->ranges, i);
    const bool is_raw = strcmp(unit, "*") == 0;
    if (is_unit(heading_of(row_cell(&h->titles, i)).unit.text) &&
        (is_raw || !is_unit(unit) || h->kind == LVM_BLOCKS))
        return "";
    if (*unit && !is_raw)
        return unit;
    range = skip_blanks(range + strspn(range, "0123456789.,"));
    return *range || !is_raw ? range : "V";
}

/* A comment is a last cell of its own, and a date may stand beside the time. */
static bool add_labchart_headings(const block_head *h, const sheet_row *first, sheet_row *header)
{
    size_t cells = 0;
    while (cells < row_extent(first) && *row_cell(first, cells) != '#')
        cells++;
    const size_t channels =
        row_extent(&h->titles) > 0 ? row_extent(&h->titles) - 1 : cells - (cells > 0);
    bool has_time = false;
    for (size_t i = 0; i + channels < cells; i++) {
        const char *cell = row_cell(first, i);
        const bool is_time = !has_time && (strchr(cell, ':') || cell_is_number(cell));
        row_add_cell(header, is_time ? "Time" : "Day", is_time ? "s" : "");
        has_time |= is_time;
    }
    for (size_t i = 1; i <= channels; i++)
        row_add_cell(header, row_cell(&h->titles, i), unit_of_channel(h, i));
    return has_time;
}

/* Each channel may have a column of times of its own, and those may be left empty. */
static bool add_lvm_headings(const block_head *h, const sheet_row *first, sheet_row *header)
{
    for (size_t i = 0; i < row_size(&h->titles); i++) {
        const char *title = row_cell(&h->titles, i);
        const bool is_time = strcmp(title, "X_Value") == 0;
        row_add_cell(header, is_time && !*row_cell(first, i) ? "" : title,
                     is_time ? "" : unit_of_channel(h, i));
    }
    return *row_cell(first, 0) != '\0';
}

lymphcl_code make_block_header(const block_head *h, const sheet_row *first, sheet *s,
                               bool *has_time)
{
    sheet_row header = {.line = h->titles.line ? h->titles.line : first->line};
    *has_time =
        (h->kind == LVM_BLOCKS ? add_lvm_headings : add_labchart_headings)(h, first, &header);
    TRY(row_replace(&s->header, &header));
    s->width = row_size(&s->header);
    return LYMPHCL_OK;
}

void block_head_free(block_head *h)
{
    row_free(&h->titles);
    row_free(&h->units);
    row_free(&h->ranges);
}
