#include "input/unit_mix.h"

#include "base/warnings.h"
#include "model/parameters.h"

#include <string.h>

void unit_mix_add(unit_mix *mix, const char *written, double value, bool bare)
{
    double number = value;
    bool is_first_bare = bare && value != 0 && !mix->has_bare;
    bool is_first_unit =
        !bare && mix->factor == 0 && read_number(skip_blanks(written), &number) && number != value;
    mix->has_bare |= is_first_bare;
    if (is_first_unit)
        mix->factor = value / number;
    if (mix->count++ >= UNIT_MIX_SHOWN && !is_first_bare && !is_first_unit)
        return;
    format_text(mix->shown[mix->shown_count].written, sizeof mix->shown[0].written, "%s", written);
    mix->shown[mix->shown_count++].value = value;
}

void unit_mix_warn(const unit_mix *mix, const char *place, const char *unit, buffer *warnings)
{
    if (!mix->has_bare || mix->factor == 0)
        return;
    char list[768] = "";
    for (size_t i = 0; i < mix->shown_count; i++)
        format_text(list + strlen(list), sizeof list - strlen(list), "%s'%s' as %g%s",
                    i ? ", " : "", mix->shown[i].written, mix->shown[i].value,
                    unit_suffix(unit).text);
    add_warning(
        warnings,
        "%s: only some of these numbers have a unit, so lymphcl reads %s%s; give each its unit",
        place, list, mix->count > mix->shown_count ? " and so on" : "");
}
