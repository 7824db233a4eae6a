#include "model/parameters.h"

#include "base/table.h"
#include "model/units.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define FIELD_OF_VESSEL(name) M_##name
#define FIELD_OF_LYMPHANGION(name) L_##name
#define FIELD_OF_VALVE(name) V_##name
#define FIELD_IF_DIRECT(field) field
#define FIELD_IF_FOLDED(field) NO_FIELD
#define PARAMETER_ROW(name, standard, least, most, unit, scope, use, description)                  \
    {#name, standard, least, most, unit, scope, FIELD_IF_##use(FIELD_##scope(name)), description},
const parameter parameters[PARAMETER_COUNT] = {PARAMETERS(PARAMETER_ROW)};

static const char *const scope_names[] = {"vessel", "lymphangion", "valve"};
static double in_si[PARAMETER_COUNT];
static pthread_once_t in_si_once = PTHREAD_ONCE_INIT;

static void look_up_units(void)
{
    for (int i = 0; i < PARAMETER_COUNT; i++)
        in_si[i] = unit_in_si(parameters[i].unit);
}

double parameter_in_si(parameter_id id)
{
    pthread_once(&in_si_once, look_up_units);
    return in_si[id];
}

int parameter_items(parameter_id id, const topology *vessel)
{
    scope s = parameters[id].scope;
    return s == OF_VESSEL ? 1 : s == OF_VALVE ? vessel->valves : vessel->lymphangions;
}

short_text split_item(const char *name, int *item)
{
    short_text stem = excerpt(name);
    char *dot = strrchr(stem.text, '.');
    size_t digits = dot ? strspn(dot + 1, "0123456789") : 0;
    *item = ALL_ITEMS;
    if (digits > 0 && digits < 9 && !dot[1 + digits]) {
        *item = (int)strtol(dot + 1, NULL, 10);
        *dot = '\0';
    }
    return stem;
}

static parameter_id find_parameter(const char *stem)
{
    parameter_id id = 0;
    while (id < PARAMETER_COUNT && !same_word(stem, parameters[id].name))
        id++;
    return id;
}

bool is_parameter_name(const char *name)
{
    int item;
    return find_parameter(split_item(name, &item).text) < PARAMETER_COUNT;
}

/* Whether each part of a name such as "p_ext" or "external_pressure" begins a word of the text. */
static bool abbreviates(const char *name, const char *text)
{
    size_t letters = 0;
    for (size_t length; *name; name += length + (name[length] != '\0')) {
        length = strcspn(name, "_ -");
        const char *word = text;
        while (word && strncasecmp(word, name, length) != 0)
            word = strchr(word, ' ') ? strchr(word, ' ') + 1 : NULL;
        if (!word)
            return false;
        letters = length > letters ? length : letters;
    }
    return letters >= 3;
}

void suggest_parameter(suggestion *closest)
{
    for (int i = 0; i < PARAMETER_COUNT; i++)
        suggest(closest, parameters[i].name);
    /* "Pext" is "P_ext". */
    char parted[sizeof(short_text) + 2] = "";
    if (closest->word[0])
        format_text(parted, sizeof parted, "%c_%s", closest->word[0], closest->word + 1);
    for (int i = 0; i < PARAMETER_COUNT && (!closest->best || closest->distance > 1); i++) {
        const parameter *p = &parameters[i];
        if (abbreviates(closest->word, p->description) ||
            (strncasecmp(parted, p->name, 2) == 0 && abbreviates(parted, p->description)))
            *closest = (suggestion){closest->word, p->name, 1};
    }
}

lymphcl_code target_parse(const char *name, const topology *vessel, target *t)
{
    short_text stem = split_item(name, &t->item);
    t->id = find_parameter(stem.text);
    if (t->id == PARAMETER_COUNT) {
        suggestion closest = {.word = stem.text};
        suggest_parameter(&closest);
        return bad_input("unknown parameter '%s'%s", excerpt(name).text,
                         closest.best ? suggestion_text(&closest).text
                                      : "; 'lymphcl parameters' lists them");
    }
    const parameter *p = &parameters[t->id];
    int items = parameter_items(t->id, vessel);
    if (t->item != ALL_ITEMS && p->scope == OF_VESSEL)
        return bad_input("'%s': %s has one value for the whole vessel; leave out the number",
                         excerpt(name).text, p->name);
    if (t->item >= items)
        return bad_input("'%s': there is no %s %d; they are numbered 0 to %d (see "
                         "vessel.lymphangions)",
                         excerpt(name).text, scope_names[p->scope], t->item, items - 1);
    return LYMPHCL_OK;
}

short_text target_name(target t)
{
    short_text out;
    if (t.item == ALL_ITEMS)
        format_text(out.text, sizeof out.text, "%s", parameters[t.id].name);
    else
        format_text(out.text, sizeof out.text, "%s.%d", parameters[t.id].name, t.item);
    return out;
}

short_text unit_suffix(const char *unit)
{
    short_text out = {{0}};
    if (strcmp(unit, "1") != 0)
        format_text(out.text, sizeof out.text, " %s", unit);
    return out;
}

lymphcl_code parameter_check(target t, double value, bool bare)
{
    const parameter *p = &parameters[t.id];
    if (value >= p->least && value <= p->most)
        return LYMPHCL_OK;
    char hint[160] = "";
    double as_si = value / parameter_in_si(t.id);
    if (bare && as_si >= p->least && as_si <= p->most)
        format_text(hint, sizeof hint, "; a bare number is in %s, so if this is SI write '%g %s'",
                    p->unit, value, si_unit_of(p->unit));
    short_text unit = unit_suffix(p->unit);
    return bad_input("%s = %s%s is outside its range of %g to %g%s%s", target_name(t).text,
                     number_text(value).text, unit.text, p->least, p->most, unit.text, hint);
}

bool parameter_looks_like_si(parameter_id id, double value)
{
    double standard = parameters[id].standard, as_si = value / parameter_in_si(id);
    return as_si > standard / 5 && as_si < standard * 5 &&
           (value < standard / 30 || value > standard * 30);
}

lymphcl_code lymphcl_list_parameters(lymphcl_table **out)
{
    lymphcl_table *table = table_new();
    for (const parameter *p = parameters; p < parameters + PARAMETER_COUNT; p++) {
        table_add_row(table);
        table_put_text(table, "name", p->name);
        table_put_text(table, "unit", p->unit);
        table_put_number(table, "default", p->standard);
        table_put_number(table, "min", p->least);
        table_put_number(table, "max", p->most);
        table_put_text(table, "scope", scope_names[p->scope]);
        table_put_text(table, "description", p->description);
    }
    return table_finish(table, LYMPHCL_OK, out);
}
