#include "console/shown_units.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const char **wanted;
static lymphcl_table *conversions;

const struct poptOption *units_option(void)
{
    static const struct poptOption options[] = {
        {"units", 0, POPT_ARG_ARGV, (void *)&wanted, 0,
         "show numbers in these units, such as mmHg,uL/min or dyn/cm2=Pa", "LIST"},
        POPT_TABLEEND};
    return options;
}

bool choose_units(void)
{
    if (!wanted)
        return false;
    char *list = must_format("%s", wanted[0]);
    for (const char **more = wanted + 1; *more; more++) {
        char *longer = must_format("%s,%s", list, *more);
        free(list);
        list = longer;
    }
    must(lymphcl_list_conversions(list, &conversions));
    free(list);
    return true;
}

static bool find_conversion(const char *unit, size_t *row)
{
    for (*row = 0; conversions && *row < lymphcl_table_rows(conversions); ++*row)
        if (strcmp(lymphcl_table_text(conversions, *row, "from"), unit) == 0)
            return true;
    return false;
}

const char *shown_unit(const char *unit)
{
    size_t row;
    return find_conversion(unit, &row) ? lymphcl_table_text(conversions, row, "to")
           : strcmp(unit, "1") == 0    ? ""
                                       : unit;
}

double chosen_factor(const char *unit)
{
    size_t row;
    return find_conversion(unit, &row) ? lymphcl_table_number(conversions, row, "factor") : 1;
}

double converted(double value, double factor)
{
    char digits[32];
    if (factor == 1 || !isfinite(value))
        return value;
    snprintf(digits, sizeof digits, "%.14g", value * factor);
    return strtod(digits, NULL);
}
