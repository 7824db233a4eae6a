#include "recording/columns.h"

#include "model/units.h"

#include <string.h>

const char *const role_names[] = {"time", "diameter", "pressure", NULL};
static const char *const role_units[ROLES] = {"s", "um", "cmH2O", "cmH2O", "cmH2O"};

static bool has_word(const char *name, const char *const *words)
{
    short_text word;
    for (const char *at = name; (at = next_word(at, &word));)
        if (word_position(word.text, words) >= 0)
            return true;
    return false;
}

#define HAS(...) has_word(h->name, (const char *const[]){__VA_ARGS__, NULL})

static bool has_unit_of(const heading *h, role which)
{
    return h->unit.text[0] &&
           unit_factor(h->unit.text, role_units[which], &(double){0}) == LYMPHCL_OK;
}

static bool is_pressure(const heading *h)
{
    return (HAS("pressure", "press", "p", "pin", "pout", "p1", "p2", "pressure1", "pressure2") ||
            has_unit_of(h, ROLE_PRESSURE)) &&
           !HAS("servo", "null", "servonull", "n", "external", "ext", "e");
}

/* How strongly a heading speaks for a role; 0 if not at all. */
static int fit_for(const heading *h, role which)
{
    const bool is_set = HAS("set", "target", "command");
    const bool is_outlet =
        HAS("2", "out", "outlet", "outflow", "output", "pout", "p2", "pressure2");
    const bool is_end =
        is_outlet || HAS("1", "in", "inlet", "inflow", "input", "pin", "p1", "pressure1");
    switch (which) {
    case ROLE_TIME:
        if (!HAS("time", "t", "elapsed", "timestamp"))
            return has_unit_of(h, which);
        return 2 + 2 * has_unit_of(h, which) + !h->unit.text[0] + 2 * HAS("exact");
    case ROLE_DIAMETER:
        if (!HAS("diameter", "diam", "dia", "width", "d", "id", "od", "lumen", "innerdiameter"))
            return 0;
        return HAS("inner", "internal", "inside", "lumen", "luminal", "innerdiameter") ? 4
               : HAS("outer", "external", "outside", "od")                             ? 1
               : HAS("id", "d")                                                        ? 2
                                                                                       : 3;
    case ROLE_PRESSURE:
        return !is_pressure(h) || is_set       ? 0
               : HAS("avg", "average", "mean") ? 4
               : is_outlet                     ? 1
               : is_end                        ? 2
                                               : 3;
    case ROLE_OTHER_END:
        return is_pressure(h) && !is_set && is_outlet;
    default:
        return is_pressure(h) && is_set;
    }
}

heading_fit judge_recording_heading(const char *cell, const void *choice)
{
    const heading h = heading_of(cell);
    bool fits = false;
    for (role which = 0; which < (role)NAMED_ROLES; which++) {
        const char *chosen = ((const column_choice *)choice)->headings[which];
        fits |= fit_for(&h, which) > 0 ||
                (*chosen && (same_word(chosen, cell) || same_word(chosen, h.name)));
    }
    return fits && h.name[0] ? HEADING_SURE : HEADING_UNKNOWN;
}

static bool is_in_use(const size_t *positions, size_t position)
{
    for (role which = 0; which < ROLES; which++)
        if (positions[which] == position)
            return true;
    return false;
}

/* Returns how many columns fit equally well. */
static size_t find_best(const sheet *s, role which, size_t *positions, int *best)
{
    size_t equals = 0, found = NO_COLUMN;
    *best = 0;
    for (size_t i = 0; i < row_size(&s->header); i++) {
        const heading h = heading_of(row_cell(&s->header, i));
        const int fit = is_in_use(positions, i) ? 0 : fit_for(&h, which);
        if (fit == 0 || fit < *best)
            continue;
        equals = fit == *best ? equals + 1 : 1;
        found = fit == *best ? found : i;
        *best = fit;
    }
    positions[which] = found;
    return equals;
}

static lymphcl_code take_choices(const sheet *s, const column_choice *choice, size_t *positions)
{
    for (role which = 0; which < (role)NAMED_ROLES; which++) {
        if (!choice->headings[which][0])
            continue;
        positions[which] = NO_COLUMN;
        if (which == ROLE_PRESSURE)
            positions[ROLE_OTHER_END] = NO_COLUMN;
        if (!(which == ROLE_PRESSURE && same_word(choice->headings[which], "none")) &&
            sheet_find_column(s, choice->headings[which], &positions[which]) != LYMPHCL_OK)
            return bad_input("--%s: %s", role_names[which], lymphcl_last_error());
    }
    return LYMPHCL_OK;
}

lymphcl_code find_roles(const sheet *s, const column_choice *choice, size_t *positions)
{
    enum { FIT_OF_INLET = 2 };
    TRY(take_choices(s, choice, positions));
    for (role which = 0; which < (role)NAMED_ROLES; which++) {
        int fit = 0;
        if (positions[which] != NO_COLUMN || choice->headings[which][0])
            continue;
        const size_t equals = find_best(s, which, positions, &fit);
        if (equals > 1 || (equals == 0 && which != ROLE_PRESSURE))
            return bad_input(
                "%s: %s heading names the %s; say which column holds it with --%s, by its "
                "heading or its number from 1%s%s",
                s->name, equals ? "more than one" : "no", role_names[which], role_names[which],
                row_size(&s->header) ? ". The headings are " : "", sheet_headings(s).text);
        if (which == ROLE_PRESSURE && fit == FIT_OF_INLET)
            find_best(s, ROLE_OTHER_END, positions, &fit);
        if (which == ROLE_PRESSURE)
            find_best(s, ROLE_SET_PRESSURE, positions, &fit);
    }
    return LYMPHCL_OK;
}

lymphcl_code open_role(const sheet *s, const column_choice *choice, role which, size_t position,
                       sheet_column *c)
{
    const role named = which < ROLE_PRESSURE ? which : ROLE_PRESSURE;
    const char *given = choice->units[named].text, *label = row_cell(&s->header, position);
    *c = (sheet_column){
        .position = position, .unit = role_units[which], .factor = 1, .has_unit = true};
    /* A clock's hours, minutes and seconds need no unit. */
    if (!*given && which == ROLE_TIME && strchr(heading_of(label).unit.text, ':'))
        return LYMPHCL_OK;
    if (!*given && sheet_column_open(s, position, label, c->unit, c) != LYMPHCL_OK)
        return bad_cell(s, s->header.line, position,
                        "%s; or say what one of its units is with --%s-unit", lymphcl_last_error(),
                        role_names[named]);
    if (!*given)
        return LYMPHCL_OK;
    const lymphcl_code code = is_unit(given) || !cell_is_quantity(given)
                                  ? unit_factor(given, c->unit, &c->factor)
                                  : read_quantity(given, c->unit, 1, &c->factor, NULL);
    if (code != LYMPHCL_OK || !(c->factor > 0))
        return bad_input("--%s-unit %s: %s", role_names[named], given,
                         code ? lymphcl_last_error() : "give a size above 0");
    return LYMPHCL_OK;
}
