#include "input/sheet_tier.h"

#include <string.h>

enum { MOST_TIERED_COLUMNS = 4096 };

static const char *spanning(const sheet_row *upper, size_t column)
{
    while (column > 0 && !*row_cell(upper, column))
        column--;
    return row_cell(upper, column);
}

/* Vessels are called "H" or "m3" more often than hours or cubic metres are meant. */
static bool is_unit_among_names(const char *cell)
{
    const bool is_capital = *cell >= 'A' && *cell <= 'Z' && !cell[1];
    return heading_is_only_a_unit(cell) && !is_capital && !same_word(cell, "m3");
}

/* Words such as "mean" and "SD", or the numbers of replicates, under headings that span them. */
static bool is_lower_tier(const sheet_row *header, const sheet_row *row)
{
    const bool may_count = !*row_cell(row, 0) || strcmp(row_cell(row, 0), row_cell(header, 0)) == 0;
    bool is_spanned = false;
    for (size_t i = 0; i < row_size(row); i++) {
        const char *cell = row_cell(row, i);
        const bool is_count = may_count && strlen(cell) <= 2 && !cell[strspn(cell, "0123456789")];
        if (*cell && ((!cell_is_text(cell) && !is_count) || cell_is_missing(cell)))
            return false;
        is_spanned |= i > 0 && *cell && !*row_cell(header, i) && !is_unit_among_names(cell);
    }
    return is_spanned;
}

/* A title has only its first cell. */
static bool is_upper_tier(const sheet_row *header, const sheet_row *row)
{
    for (size_t i = 0; i < row_size(row); i++)
        if (*row_cell(row, i) && !cell_is_text(row_cell(row, i)))
            return false;
    return row_extent(row) > 1 && row_extent(row) <= row_size(header);
}

/* A cell that was merged over both rows stands in either or both, and counts once. */
static lymphcl_code join_tiers(sheet *s, const sheet_row *upper, const sheet_row *lower)
{
    sheet_row header = {.line = s->header.line}, tier = {0};
    const size_t width = row_size(upper) > row_size(lower) ? row_size(upper) : row_size(lower);
    for (size_t i = 0; i < width; i++) {
        const char *below = row_cell(lower, i),
                   *above = *below ? spanning(upper, i) : row_cell(upper, i);
        const bool is_unit = s->is_tier_below && is_unit_among_names(below);
        const bool has_both = *above && *below && strcmp(above, below) != 0 && !is_unit;
        const bool is_above = !*below || is_unit || (has_both && s->is_tier_below);
        row_add_cell(&header, is_above ? above : below, is_unit ? below : "");
        row_add_cell(&tier, !has_both ? "" : is_above ? below : above, "");
    }
    const lymphcl_code code = row_replace(&s->tier, &tier);
    TRY(row_replace(&s->header, &header));
    return code;
}

static lymphcl_code split_line(const sheet *s, text_line line, sheet_row *row)
{
    const bool is_row = !line.is_comment && line.length <= MOST_ROW_BYTES;
    return row_split(row, line.start, is_row ? line.length : 0, s->delimiter);
}

static lymphcl_code find_tier(sheet *s, sheet_row *row)
{
    const text_line below = line_at(s->rest, s->lines_read + 1);
    TRY(split_line(s, below, row));
    if (row_size(row) <= MOST_TIERED_COLUMNS && is_lower_tier(&s->header, row)) {
        s->is_tier_below = true;
        s->rest = below.after;
        s->lines_read++;
        return join_tiers(s, &s->header, row);
    }
    if (s->titles_end == s->text)
        return LYMPHCL_OK;
    const char *above = s->titles_end - 1;
    while (above > s->text && above[-1] != '\n')
        above--;
    TRY(split_line(s, line_at(above, 0), row));
    return is_upper_tier(&s->header, row) ? join_tiers(s, row, &s->header) : LYMPHCL_OK;
}

lymphcl_code take_tier(sheet *s)
{
    sheet_row row = {0};
    const lymphcl_code code =
        row_size(&s->header) <= MOST_TIERED_COLUMNS ? find_tier(s, &row) : LYMPHCL_OK;
    row_free(&row);
    return code;
}
