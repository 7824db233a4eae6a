/* The columns of a sheet: finding them, their units and their numbers. */
#include "base/system.h"
#include "base/warnings.h"
#include "input/sheet.h"
#include "model/parameters.h"
#include "model/units.h"

#include <math.h>
#include <string.h>

lymphcl_code sheet_find_column(const sheet *s, const char *wanted, size_t *position)
{
    size_t matches = 0;
    for (int without_unit = 0; without_unit < 2 && matches == 0; without_unit++) {
        for (size_t i = 0; i < row_size(&s->header); i++) {
            const char *cell = row_cell(&s->header, i);
            if (*wanted && same_word(without_unit ? heading_of(cell).name : cell, wanted)) {
                *position = i;
                matches++;
            }
        }
    }
    double number = 0;
    if (matches == 0 && cell_is_number(wanted) && read_number(wanted, &number) && number >= 1 &&
        number <= (double)s->width && number == floor(number)) {
        *position = (size_t)number - 1;
        matches++;
    }
    if (matches == 1)
        return LYMPHCL_OK;
    if (row_size(&s->header) == 0)
        return bad_input("%s has no header, so it has no column '%s'; give a number from 1 to %zu",
                         s->name, excerpt(wanted).text, s->width);
    return bad_input("%s has %s column '%s'; its headings are %s. Give one of them, or its number "
                     "from 1 to %zu",
                     s->name, matches ? "more than one" : "no", excerpt(wanted).text,
                     sheet_headings(s).text, s->width);
}

/* Finds a unit of the column's kind other than the one in which it is read. */
static bool names_other_unit(const sheet_column *c, const char *text, const char *end,
                             short_text *unit)
{
    double factor = 1;
    while ((text = next_unit(text, end, unit)))
        if (unit_factor(unit->text, c->unit, &factor) == LYMPHCL_OK && factor != c->factor)
            return true;
    return false;
}

bool sheet_names_other_unit(const sheet_column *c, const char *cell)
{
    const char *unit = cell + strspn(cell, "+-0123456789.,eE");
    return names_other_unit(c, unit, cell_comment(unit), &(short_text){""});
}

void sheet_warn_of_unit(const sheet *s, const sheet_column *c, size_t line, const char *text,
                        const char *end)
{
    short_text unit;
    if (!c->has_unit && strcmp(c->unit, "1") != 0 && names_other_unit(c, text, end, &unit))
        add_warning(
            s->kind.warnings,
            "%s:%zu: this line mentions %s, but column %zu has no unit and is read in %s; put its "
            "unit in its heading, in brackets",
            s->name, line, unit.text, c->position + 1, c->unit);
}

/* As in "x10" or "* 100". */
static bool names_a_scale(const char *name)
{
    short_text word;
    bool after_times = false;
    for (const char *at = name; (at = next_word(at, &word));) {
        if (is_digit(word.text[after_times ? 0 : 1]) && (after_times || strchr("xX", word.text[0])))
            return true;
        after_times = same_word(word.text, "x");
    }
    return strpbrk(name, "*^") || strstr(name, "\u00d7") || strstr(name, "/10");
}

lymphcl_code sheet_column_open(const sheet *s, size_t position, const char *label, const char *unit,
                               sheet_column *c)
{
    heading h = heading_of(label);
    *c =
        (sheet_column){.position = position, .unit = unit, .factor = 1, .has_unit = h.unit.text[0]};
    if (strlen(label) > LONGEST_HEADING)
        return bad_input("the heading is longer than the limit of %d bytes; shorten it",
                         LONGEST_HEADING);
    if (c->has_unit)
        TRY(unit_factor(h.unit.text, unit, &c->factor));
    const heading other_tier = heading_of(row_cell(&s->tier, position));
    if (!c->has_unit && other_tier.name[0] && other_tier.unit.text[0] &&
        (s->is_tier_below || sheet_has_spanning_tier(s))) {
        /* An upper heading may reach over columns that it was not meant for. */
        const lymphcl_code code = unit_factor(other_tier.unit.text, unit, &c->factor);
        TRY(s->is_tier_below ? code : LYMPHCL_OK);
        c->has_unit = code == LYMPHCL_OK;
    }
    short_text other;
    if (!is_parameter_name(h.name) &&
        (names_a_scale(h.name) || names_other_unit(c, h.name, h.name + strlen(h.name), &other)))
        return bad_input("'%s' has a scale or a second unit; give plain values in one unit",
                         excerpt(label).text);
    for (text_line line = {.after = s->text}; line.after != s->titles_end;) {
        line = line_at(line.after, line.number + 1);
        sheet_warn_of_unit(s, c, line.number, line.start, line.start + line.length);
    }
    return LYMPHCL_OK;
}

void sheet_column_close(const sheet *s, const sheet_column *c)
{
    char place[PATH_SIZE];
    format_text(place, sizeof place, "%s, column %zu", s->name, c->position + 1);
    if (!c->has_unit)
        unit_mix_warn(&c->mix, place, c->unit, s->kind.warnings);
}

/* "1,234" and "135.000" are whole numbers in some countries. */
static bool could_be_thousands(const char *cell, const char *mark)
{
    const char *first = cell + strcspn(cell, "0123456789");
    return first < mark && mark - first <= 3 && *first != '0' &&
           strspn(mark + 1, "0123456789") == 3 && mark[4] != 'e' && mark[4] != 'E';
}

static size_t group_mark_length(const char *text)
{
    if (strncmp(text, "\u2019", 3) == 0)
        return 3;
    return *text && strchr(",.'", *text) ? 1 : *text == '\t' ? 0 : blank_length(text);
}

/* Copies a number without the marks between its thousands, if they can be nothing else: there are
 * several, or a different mark follows, or they are blanks or apostrophes. */
static bool without_group_marks(const char *cell, short_text *plain)
{
    const char *digits = cell + (*cell == '-' || *cell == '+'),
               *first = digits + strspn(digits, "0123456789");
    const size_t length = group_mark_length(first);
    if (length == 0 || first == digits || first - digits > 3 || *digits == '0' ||
        strlen(cell) >= sizeof plain->text)
        return false;
    const char *at = first;
    char *out = plain->text + (first - cell);
    memcpy(plain->text, cell, (size_t)(first - cell));
    for (; strncmp(at, first, length) == 0 && strspn(at + length, "0123456789") == 3;
         at += length + 3, out += 3)
        memcpy(out, at + length, 3);
    memcpy(out, at, strlen(at) + 1);
    const size_t groups = (size_t)(at - first) / (length + 3);
    const bool has_decimals = (*at == '.' || *at == ',') && is_digit(at[1]);
    return groups > 0 && *at != *first && (groups > 1 || has_decimals || !strchr(",.", *first));
}

lymphcl_code sheet_read(sheet *s, const sheet_row *row, sheet_column *c, double *value, bool *bare)
{
    if (c->position >= row_size(row))
        return bad_cell(s, row->line, c->position,
                        "the row ends after %zu cell%s; give a value in every column",
                        row_size(row), row_size(row) == 1 ? "" : "s");
    return sheet_read_text(s, row_cell(row, c->position), row->line, c, value, bare);
}

lymphcl_code sheet_read_text(sheet *s, const char *written, size_t line, sheet_column *c,
                             double *value, bool *bare)
{
    short_text ungrouped;
    written = without_group_marks(written, &ungrouped) ? ungrouped.text : written;
    const char *text = written;
    size_t length = (size_t)(cell_comment(written) - written);
    const char *mark = written + strcspn(written, ".,");
    bool has_mark = mark < written + length && is_digit(mark[1]);
    char plain[128];
    if (length < sizeof plain) {
        text = memcpy(plain, written, length);
        plain[length] = '\0';
        if (has_mark && !strpbrk(plain + (mark - written) + 1, ".,"))
            plain[mark - written] = '.';
    }
    if (has_mark) {
        mark_evidence *seen = *mark == ',' ? &s->commas : &s->points;
        if (seen->line == 0)
            *seen = (mark_evidence){line, c->position, excerpt(written), false};
        seen->certain |= !could_be_thousands(written, mark);
    }
    bool is_bare = false;
    if (read_quantity(text, c->unit, c->factor, value, &is_bare) != LYMPHCL_OK)
        return bad_cell(s, line, c->position, "%s", lymphcl_last_error());
    if (!c->has_unit)
        unit_mix_add(&c->mix, text, *value, is_bare);
    if (bare)
        *bare = is_bare && !c->has_unit;
    return LYMPHCL_OK;
}

lymphcl_code sheet_refuse_value(const sheet *s, const sheet_row *row, size_t column)
{
    const char *cell = row_cell(row, column), *next = row_cell(row, column + 1);
    const char *mark = strpbrk(cell, ".,");
    bool is_cut = s->delimiter == ',' && !mark && row_extent(row) > s->width &&
                  strspn(next, "0123456789") == 3;
    if (is_cut || (mark && could_be_thousands(cell, mark)))
        set_error("'%s%s%s' is read with '%c' as a %s, so %s; write it with no thousands separator",
                  excerpt(cell).text, is_cut ? "," : "", is_cut ? excerpt(next).text : "",
                  mark ? *mark : ',', is_cut ? "delimiter" : "decimal mark", lymphcl_last_error());
    return at_cell(s, row, column, LYMPHCL_BAD_INPUT);
}

lymphcl_code sheet_check_marks(const sheet *s)
{
    if (s->points.line && s->commas.line)
        return bad_cell(
            s, s->commas.line, s->commas.column,
            "'%s' has a comma, but row %zu has a point ('%s'); use one decimal mark and "
            "no thousands separator",
            s->commas.example.text, s->points.line, s->points.example.text);
    /* Semicolons come from the countries whose decimal mark is the comma. */
    const mark_evidence *unusual =
        s->delimiter == ';' && row_size(&s->header) != 1 ? &s->points : &s->commas;
    if (unusual->line && !unusual->certain)
        return bad_cell(
            s, unusual->line, unusual->column,
            "'%s' could have a decimal mark or a thousands separator; leave the separator "
            "out, or add a trailing 0 to the decimals",
            unusual->example.text);
    return LYMPHCL_OK;
}
