/* Showing numbers in the units that a user asks for. */
#include "base/table.h"
#include "base/text.h"
#include "model/units.h"

#include <string.h>

typedef struct {
    short_text from, to;
    double factor;
} conversion;

/* What a unit on its own takes the place of: that of its kind in which the indexes are given. */
static const char *usual_unit(const char *wanted)
{
    static const char *const usual[] = {"cmH2O", "um", "uL/h", "nL", "1/min", "s", "mm/s"};
    for (size_t i = 0; i < COUNT_OF(usual); i++)
        if (unit_factor(wanted, usual[i], &(double){0}) == LYMPHCL_OK)
            return usual[i];
    return NULL;
}

static lymphcl_code read_conversion(char *entry, conversion *c)
{
    char *equals = strchr(entry, '=');
    if (equals)
        *equals = '\0';
    const char *to = trim(equals ? equals + 1 : entry),
               *from = equals ? trim(entry) : usual_unit(to);
    if (!from || !is_unit(from))
        return bad_input(
            "units: '%s' is no unit that results have; give some such as mmHg, kPa, mm, "
            "uL/min, uL, Hz or min, or a pair such as dyn/cm2=Pa",
            excerpt(from ? from : to).text);
    if (unit_factor(to, from, &c->factor) != LYMPHCL_OK)
        return bad_input("units: %s", lymphcl_last_error());
    c->factor = 1 / c->factor;
    c->from = excerpt(unit_spelling(from));
    c->to = excerpt(unit_spelling(to));
    return LYMPHCL_OK;
}

static void add_conversion(lymphcl_table *table, const conversion *c)
{
    table_add_row(table);
    table_put_text(table, "from", c->from.text);
    table_put_text(table, "to", c->to.text);
    table_put_number(table, "factor", c->factor);
}

lymphcl_code lymphcl_list_conversions(const char *units, lymphcl_table **out)
{
    lymphcl_table *table = table_new();
    conversion work[2] = {{{"nL"}, {"nL"}, 1}, {{"cmH2O"}, {"cmH2O"}, 1}};
    lymphcl_code code = LYMPHCL_OK;
    for (const char *at = units; code == LYMPHCL_OK; at++) {
        char entry[128];
        conversion c = {0};
        const size_t length = strcspn(at, ",");
        format_text(entry, sizeof entry, "%.*s",
                    (int)(length < sizeof entry ? length : sizeof entry), at);
        code = read_conversion(entry, &c);
        for (size_t row = 0; table && code == LYMPHCL_OK && row < lymphcl_table_rows(table); row++)
            if (strcmp(lymphcl_table_text(table, row, "from"), c.from.text) == 0)
                code = bad_input("units: both %s and %s would take the place of %s; keep one, or "
                                 "say which is for what, as in dyn/cm2=Pa",
                                 lymphcl_table_text(table, row, "to"), c.to.text, c.from.text);
        add_conversion(table, &c);
        for (size_t k = 0; k < COUNT_OF(work); k++)
            work[k] = strcmp(work[k].from.text, c.from.text) == 0 ? c : work[k];
        at += length;
        if (!*at)
            break;
    }
    conversion product = {{"nL cmH2O"}, .factor = work[0].factor * work[1].factor};
    format_text(product.to.text, sizeof product.to.text, "%.40s %.40s", work[0].to.text,
                work[1].to.text);
    add_conversion(table, &product);
    return table_finish(table, code, out);
}
