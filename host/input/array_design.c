/* The table design, from a program's arrays. */
#include "design/design.h"
#include "input/heading.h"
#include "input/read.h"
#include "model/contradictions.h"
#include "model/units.h"

#include <math.h>
#include <stdlib.h>

static lymphcl_code read_column(const node *column, size_t position, size_t width, spec *s)
{
    const heading h = heading_in(&s->topology, column->key);
    varied *v;
    double factor = 1;
    TRY(add_varied(s, h.name, &v));
    if (h.unit.text[0])
        TRY(unit_factor(h.unit.text, parameters[v->target.id].unit, &factor));
    bool is_bare = !h.unit.text[0], has_warned = false;
    for (size_t member = 0; member < s->design.members; member++) {
        const double value = unit_convert(ITEMS(column->numbers, double)[member], factor) + 0.0;
        if (!isfinite(value))
            return bad_input("member %zu: %s = %g is not a finite number", member, h.name, value);
        if (parameter_check(&s->topology, v->target, value, is_bare) != LYMPHCL_OK)
            return bad_input("member %zu: %s", member, lymphcl_last_error());
        if (is_bare && !has_warned && parameter_looks_like_si(v->target.id, value)) {
            warn_if_si(s, "arrays", v->target, value);
            has_warned = true;
        }
        ITEMS(s->design.rows, double)[member * width + position] = value;
    }
    return LYMPHCL_OK;
}

static lymphcl_code check_members(const spec *s, double *values)
{
    for (size_t member = 0; member < (spec_can_contradict(s) ? s->design.members : 1); member++) {
        design_values(s, member, values);
        if (spec_check_values(s, values, &(target){0}) != LYMPHCL_OK)
            return bad_input("member %zu: %s", member, lymphcl_last_error());
    }
    return LYMPHCL_OK;
}

lymphcl_code read_array_design(const node *n, spec *s)
{
    s->design.members = ITEM_COUNT(n->children[0].numbers, double);
    if (!buffer_grow(&s->design.rows, s->design.members * n->count * sizeof(double)))
        return out_of_memory();
    for (size_t k = 0; k < n->count; k++)
        TRY(at_node(n, read_column(&n->children[k], k, n->count, s)));
    double *values = calloc(value_count(s), sizeof *values);
    lymphcl_code code = values ? at_node(n, check_members(s, values)) : out_of_memory();
    free(values);
    return code;
}
