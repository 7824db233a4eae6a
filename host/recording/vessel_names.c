#include "recording/vessel_names.h"

#include "recording/clock.h"

#include <math.h>
#include <string.h>
#include <xxhash.h>

typedef struct {
    size_t position;
    vessel_hint hint;
    bool is_text;
    short_text value;         /* in the last row that had one */
    size_t changes, restarts; /* the latter are the changes at which the time did not advance */
} name_column;

static bool has_a_role(const buffer *sets, size_t position)
{
    for (size_t k = 0; k < ITEM_COUNT(*sets, column_set); k++)
        for (role which = 0; which < ROLES; which++)
            if (ITEMS(*sets, column_set)[k].columns[which].position == position)
                return true;
    return false;
}

/* Long names may differ only at their ends, so a shortened one keeps a hash of the whole. */
static short_text brief(const char *name)
{
    short_text out = excerpt(name);
    const size_t length = strlen(out.text);
    if (strlen(name) > 60)
        format_text(out.text + length, sizeof out.text - length, "%08x",
                    XXH32(name, strlen(name), 0));
    return out;
}

static bool takes_new_value(name_column *c, const sheet_row *row)
{
    const char *cell = row_cell(row, c->position);
    if (!*cell || strcmp(cell, c->value.text) == 0)
        return false;
    const short_text shown = brief(cell);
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
            c->restarts += is_new && now <= before;
        }
        before = isnan(now) ? before : now;
        code = sheet_next(&ahead, &row);
    }
    row_free(&row);
    buffer_free(&unheard);
    return code;
}

/* Under any heading, a word names a vessel if the clock starts again where it changes. */
static bool names_vessels(const sheet *s, const name_column *c)
{
    if (c->changes == 0)
        return c->value.text[0] && same_word(row_cell(&s->header, c->position), "vessel");
    return c->hint == NAMES_VESSELS || (c->hint == MAY_NAME_VESSELS && c->is_text) ||
           3 * c->restarts >= c->changes;
}

lymphcl_code find_name_columns(const sheet *s, const sheet_row *first, const buffer *sets,
                               vessel_names *v)
{
    for (size_t i = 0; i < row_size(first); i++) {
        const heading h = heading_of(row_cell(&s->header, i));
        name_column c = {i, hint_of_vessels(&h), cell_is_text(row_cell(first, i)), {""}, 0, 0};
        (void)takes_new_value(&c, first);
        if ((c.hint != NAMES_NO_VESSEL || c.is_text) && !has_a_role(sets, i))
            buffer_add(&v->columns, &c, sizeof c);
    }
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
    *name = brief(buffer_text(&whole));
    const lymphcl_code code = buffer_check(&whole);
    buffer_free(&whole);
    return code;
}

lymphcl_code name_row(vessel_names *v, const sheet *s, const sheet_row *row)
{
    const size_t count = ITEM_COUNT(v->names, short_text);
    bool is_new = count == 0;
    for (size_t k = 0; k < ITEM_COUNT(v->columns, name_column); k++)
        is_new |= takes_new_value(&ITEMS(v->columns, name_column)[k], row);
    if (!is_new)
        return LYMPHCL_OK;
    short_text name;
    TRY(join_names(v, s, &name));
    for (size_t tried = 0; tried < count; tried++) {
        v->last = (v->last + 1) % count;
        if (strcmp(ITEMS(v->names, short_text)[v->last].text, name.text) == 0)
            return LYMPHCL_OK;
    }
    v->last = count;
    buffer_add(&v->names, &name, sizeof name);
    return buffer_check(&v->names);
}

void vessel_names_free(vessel_names *v)
{
    buffer_free(&v->columns);
    buffer_free(&v->names);
}
