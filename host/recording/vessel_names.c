#include "recording/vessel_names.h"

#include "base/warnings.h"
#include "recording/clock.h"

#include <math.h>
#include <string.h>

typedef struct {
    size_t position;
    vessel_hint hint;
    bool is_text;
    short_text value; /* in the last row that had one */
    /* Its changes: all, those at which the time went back, and those at which it stood still. */
    size_t changes, restarts, ties;
    bool has_rounded_times; /* the time also stood still where it did not change */
    bool is_unbounded;      /* its numbers are more than those of a few vessels */
} name_column;

static bool has_a_role(const buffer *sets, size_t position)
{
    for (size_t k = 0; k < ITEM_COUNT(*sets, column_set); k++)
        for (role which = 0; which < ROLES; which++)
            if (ITEMS(*sets, column_set)[k].columns[which].position == position)
                return true;
    return false;
}

static bool takes_new_value(name_column *c, const sheet_row *row)
{
    const char *cell = row_cell(row, c->position);
    if (!*cell || strcmp(cell, c->value.text) == 0)
        return false;
    const short_text shown = distinct_excerpt(cell);
    const bool is_new = strcmp(shown.text, c->value.text) != 0;
    c->value = shown;
    return is_new;
}

static double rough_time(const char *cell)
{
    short_text text = excerpt(cell);
    char *comma = strchr(text.text, ',');
    double value = read_time_of_day(cell, &(bool){false});
    if (comma)
        *comma = '.';
    return isnan(value) && !read_number(text.text, &value) ? NAN : value;
}

/* A row without a time, such as a header that comes again, names nothing. */
static lymphcl_code count_changes(sheet ahead, const sheet_row *first, size_t time, buffer *columns)
{
    sheet_row row = {0};
    buffer unheard = {0};
    double before = rough_time(row_cell(first, time));
    ahead.kind.warnings = &unheard;
    lymphcl_code code = sheet_next(&ahead, &row);
    while (code == LYMPHCL_OK && row_size(&row) > 0) {
        const double now = rough_time(row_cell(&row, time));
        for (size_t k = 0;
             k < ITEM_COUNT(*columns, name_column) && (time == NO_COLUMN || !isnan(now)); k++) {
            name_column *c = &ITEMS(*columns, name_column)[k];
            const bool is_new = takes_new_value(c, &row);
            c->changes += is_new;
            c->restarts += is_new && now < before;
            c->ties += is_new && now == before;
            c->is_unbounded |= !c->is_text && c->hint == NAMES_NO_VESSEL &&
                               (strlen(c->value.text) > 2 || !is_digit(*c->value.text));
            c->has_rounded_times |= !is_new && now == before;
        }
        before = isnan(now) ? before : now;
        code = sheet_next(&ahead, &row);
    }
    row_free(&row);
    buffer_free(&unheard);
    return code;
}

/* Under any heading, a column names vessels if their rows take turns at each time, or if it has
 * words that change where the clock starts again. */
static bool names_vessels(const sheet *s, const name_column *c)
{
    const char *label = row_cell(&s->header, c->position);
    if (c->changes == 0)
        return c->value.text[0] && same_word(label, "vessel");
    if (c->hint == NAMES_VESSELS || (c->hint == MAY_NAME_VESSELS && c->is_text))
        return true;
    const bool takes_turns = !c->has_rounded_times && !c->is_unbounded && 3 * c->ties >= c->changes;
    const bool restarts =
        (c->is_text || c->hint == MAY_NAME_VESSELS) && 3 * c->restarts >= c->changes;
    if ((takes_turns || restarts) && c->hint == NAMES_NO_VESSEL)
        add_warning(
            s->kind.warnings,
            "%s: column %zu (%s) changes where the time does not advance, so it is taken to "
            "name different vessels; if it does not, remove it",
            s->name, c->position + 1, excerpt(label).text);
    return takes_turns || restarts;
}

/* A column of numbers under a heading that says nothing is tried only if it counts 1, 2 at one
 * time. */
static lymphcl_code find_candidates(sheet ahead, const sheet_row *first, const buffer *sets,
                                    buffer *columns)
{
    const size_t time = ITEMS(*sets, column_set)->columns[ROLE_TIME].position;
    sheet_row second = {0};
    buffer unheard = {0};
    ahead.kind.warnings = &unheard;
    const lymphcl_code code = sheet_next(&ahead, &second);
    const bool is_tied =
        time != NO_COLUMN && strcmp(row_cell(first, time), row_cell(&second, time)) == 0;
    for (size_t i = 0; i < row_size(first) && code == LYMPHCL_OK; i++) {
        const heading h = heading_of(row_cell(&ahead.header, i));
        const char *cell = row_cell(first, i);
        name_column c = {.position = i, .hint = hint_of_vessels(&h), .is_text = cell_is_text(cell)};
        const bool counts = is_tied && !counts_frames(&h) && !is_row_number_heading(h.name) &&
                            strlen(cell) == 1 && is_digit(*cell) &&
                            strcmp(cell, row_cell(&second, i)) != 0;
        (void)takes_new_value(&c, first);
        if ((c.hint > NAMES_PARTS || (c.hint == NAMES_NO_VESSEL && (c.is_text || counts))) &&
            !has_a_role(sets, i))
            buffer_add(columns, &c, sizeof c);
    }
    row_free(&second);
    buffer_free(&unheard);
    return code;
}

lymphcl_code find_name_columns(const sheet *s, const sheet_row *first, const buffer *sets,
                               vessel_names *v)
{
    TRY(find_candidates(*s, first, sets, &v->columns));
    TRY(buffer_check(&v->columns));
    if (v->columns.size > 0)
        TRY(count_changes(*s, first, ITEMS(*sets, column_set)->columns[ROLE_TIME].position,
                          &v->columns));
    name_column *all = ITEMS(v->columns, name_column);
    size_t kept = 0;
    for (size_t k = 0; k < ITEM_COUNT(v->columns, name_column); k++)
        if (names_vessels(s, &all[k]))
            all[kept++] = (name_column){.position = all[k].position};
    buffer_truncate(&v->columns, kept * sizeof *all);
    return LYMPHCL_OK;
}

/* Numbers mean little by themselves, so among several columns each gets its heading. */
static lymphcl_code join_names(const vessel_names *v, const sheet *s, short_text *name)
{
    const size_t count = ITEM_COUNT(v->columns, name_column);
    buffer whole = {0};
    for (size_t k = 0; k < count; k++) {
        const name_column *c = &ITEMS(v->columns, name_column)[k];
        const bool is_bare = count > 1 && cell_is_number(c->value.text);
        buffer_printf(&whole, "%s%s%s%s", k ? " " : "",
                      is_bare ? row_cell(&s->header, c->position) : "", is_bare ? " " : "",
                      c->value.text);
    }
    *name = distinct_excerpt(buffer_text(&whole));
    const lymphcl_code code = buffer_check(&whole);
    buffer_free(&whole);
    return code;
}

static lymphcl_code take_name(vessel_names *v, short_text name)
{
    const size_t count = ITEM_COUNT(v->names, short_text);
    for (size_t tried = 0; tried < count; tried++) {
        v->last = (v->last + 1) % count;
        if (strcmp(ITEMS(v->names, short_text)[v->last].text, name.text) == 0)
            return LYMPHCL_OK;
    }
    v->last = count;
    buffer_add(&v->names, &name, sizeof name);
    return buffer_check(&v->names);
}

lymphcl_code name_row(vessel_names *v, const sheet *s, const sheet_row *row)
{
    bool is_new = v->names.size == 0;
    for (size_t k = 0; k < ITEM_COUNT(v->columns, name_column); k++)
        is_new |= takes_new_value(&ITEMS(v->columns, name_column)[k], row);
    if (!is_new)
        return LYMPHCL_OK;
    short_text name;
    TRY(join_names(v, s, &name));
    return take_name(v, name);
}

/* The first vessel's title lies above the header. */
lymphcl_code take_title(vessel_names *v, const sheet *s, const sheet_row *row, bool *is_title)
{
    const char *title = row_cell(row, 0);
    *is_title = v->columns.size == 0 && v->names.size > 0 && row_extent(row) == 1 &&
                cell_is_text(title) && speaks_of_vessel(title);
    if (!*is_title)
        return LYMPHCL_OK;
    short_text *first = ITEMS(v->names, short_text);
    for (text_line line = {.after = s->text}; line.after != s->titles_end && !first->text[0];) {
        line = line_at(line.after, line.number + 1);
        short_text words;
        format_text(words.text, sizeof words.text, "%.*s",
                    (int)strcspn(line.start, (char[]){'\n', s->delimiter, '\0'}), line.start);
        *first = speaks_of_vessel(words.text) ? excerpt(words.text) : *first;
    }
    *first = first->text[0] ? *first : excerpt("first");
    return take_name(v, distinct_excerpt(title));
}

void vessel_names_free(vessel_names *v)
{
    buffer_free(&v->columns);
    buffer_free(&v->names);
}
