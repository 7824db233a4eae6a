#include "input/curve_input.h"

#include "input/keys.h"
#include "input/table_file.h"
#include "input/unit_mix.h"

/* Whether the times would still be in order if the bare ones were in the unit of the others. If
 * not, their writer cannot have meant that. */
static bool could_share_unit(const node *list, const curve_axes *axes, double factor)
{
    double last = 0;
    for (size_t i = 0; i < list->count; i++) {
        double x = 0;
        bool bare = false;
        if (node_quantity(&list->children[i].children[0], axes->x_unit, &x, &bare) != LYMPHCL_OK ||
            x * (bare ? factor : 1) < last)
            return false;
        last = x * (bare ? factor : 1);
    }
    return true;
}

static lymphcl_code read_points(const node *list, const curve_axes *axes, buffer *warnings,
                                curve *c)
{
    if (list->kind != NODE_LIST || list->count == 0)
        return bad_node(list, "points must be a list of [%s, %s] pairs", axes->x_name,
                        axes->y_name);
    unit_mix xs = {0}, ys = {0};
    for (size_t i = 0; i < list->count; i++) {
        const node *pair = &list->children[i];
        point p = {0, 0};
        int culprit;
        TRY(node_expect_pair(pair, "[0, 3.5]"));
        TRY(node_quantity_among(&pair->children[0], axes->x_unit, &xs, &p.x, NULL));
        TRY(node_quantity_among(&pair->children[1], axes->y_unit, &ys, &p.y, NULL));
        if (curve_add_point(axes, p, c, &culprit) != LYMPHCL_OK)
            return bad_node(pair, "point %zu: %s", i + 1, lymphcl_last_error());
    }
    if (xs.factor != 0 && could_share_unit(list, axes, xs.factor))
        unit_mix_warn(&xs, node_place(list).text, axes->x_unit, warnings);
    unit_mix_warn(&ys, node_place(list).text, axes->y_unit, warnings);
    return LYMPHCL_OK;
}

static lymphcl_code read_curve_file(const node *n, const curve_axes *axes,
                                    const curve_choice *choice, buffer *warnings, curve *c)
{
    buffer text = {0};
    lymphcl_code code = read_table_of(n, warnings, &text, NULL);
    if (code == LYMPHCL_OK)
        code = read_curve_text(text.data, node_path(node_get(n, "file")).text, axes, choice,
                               warnings, c);
    buffer_free(&text);
    return code;
}

lymphcl_code read_curve(const node *n, const curve_axes *axes, buffer *warnings, curve *c)
{
    const node *points = node_get(n, "points"), *file = node_get(n, "file");
    const node *chosen[] = {node_get(n, "time"), node_get(n, "column"), node_get(n, "sheet")};
    if (!points == !file)
        return bad_node(n, "%s needs either 'points:' or 'file:'", n->key);
    curve_choice choice = {{NULL, NULL}};
    for (size_t i = 0; i < COUNT_OF(chosen); i++) {
        if (!chosen[i])
            continue;
        if (points)
            return bad_node(chosen[i], "'%s:' chooses from a file; leave it out with 'points:'",
                            chosen[i]->key);
        TRY(node_expect_scalar(chosen[i]));
        if (i < COUNT_OF(choice.columns))
            choice.columns[i] = chosen[i]->text;
    }
    return points ? read_points(points, axes, warnings, c)
                  : read_curve_file(n, axes, &choice, warnings, c);
}
