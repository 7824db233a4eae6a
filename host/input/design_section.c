/* The design section, and its grids. */
#include "input/read.h"

#include <math.h>
#include <string.h>

enum { MOST_LEVELS = 10000000 };

static lymphcl_code count_levels(const node *n, const char *unit, double span, unit_mix *mix,
                                 double *count, double *step)
{
    const node *step_node = node_get(n, "step"), *count_node = node_get(n, "count");
    if (!step_node == !count_node)
        return bad_node(n, "%s needs either 'step:' or 'count:'", n->key);
    if (count_node) {
        TRY(node_whole(count_node, 2, MOST_LEVELS, count));
        *step = span / (*count - 1);
        return LYMPHCL_OK;
    }
    TRY(node_quantity_among(step_node, unit, mix, step, NULL));
    *step = copysign(*step, span);
    *count = floor(span / *step + 1e-9) + 1;
    if (*count <= MOST_LEVELS)
        return LYMPHCL_OK;
    return bad_node(step_node,
                    "a step of %s gives more than the limit of %d values; make it larger",
                    excerpt(step_node->text).text, MOST_LEVELS);
}

static lymphcl_code read_range(const node *n, spec *s, varied *v, unit_mix *mix)
{
    const node *from_node, *to_node;
    double from = 0, to = 0, count = 0, step = 0;
    int logarithmic = 0;
    TRY(node_expect_keys(n, (const char *const[]){"from", "to", "step", "count", "spacing", NULL}));
    TRY(node_require(n, "from", &from_node));
    TRY(node_require(n, "to", &to_node));
    TRY(read_parameter_value(from_node, s, v->target, mix, &from));
    TRY(read_parameter_value(to_node, s, v->target, mix, &to));
    TRY(node_choice(node_get(n, "spacing"), (const char *const[]){"linear", "log", NULL},
                    &logarithmic));
    if (logarithmic && (from <= 0 || to <= 0 || !node_get(n, "count")))
        return bad_node(n, "'spacing: log' needs 'count:', and both ends above 0");
    TRY(count_levels(n, parameters[v->target.id].unit, to - from, mix, &count, &step));
    for (size_t i = 0; i < (size_t)count; i++) {
        double level =
            logarithmic ? from * pow(to / from, (double)i / (count - 1)) : from + (double)i * step;
        /* Twelve digits drop the binary noise, so that -0.3 + 3 * 0.1 is 0 and 3 * 0.1 is 0.3. */
        double size = logarithmic ? 0 : fmax(fabs(from), fabs(to));
        level = fabs(level) < 1e-14 * size ? 0 : level;
        char digits[32];
        format_text(digits, sizeof digits, "%.12g", level);
        read_number(digits, &level);
        level = fmin(fmax(from, to), fmax(fmin(from, to), level));
        buffer_add(&v->levels, &level, sizeof level);
    }
    return buffer_check(&v->levels);
}

static lymphcl_code read_list(const node *n, spec *s, varied *v, unit_mix *mix)
{
    if (n->kind == NODE_LIST && n->count == 0)
        return bad_node(n, "%s has an empty list; give at least one value", n->key);
    for (size_t i = 0; i < (n->kind == NODE_LIST ? n->count : 1); i++) {
        double level;
        TRY(read_parameter_value(n->kind == NODE_LIST ? &n->children[i] : n, s, v->target, mix,
                                 &level));
        buffer_add(&v->levels, &level, sizeof level);
    }
    return buffer_check(&v->levels);
}

static lymphcl_code read_levels(const node *n, spec *s, varied *v)
{
    unit_mix mix = {0};
    TRY(n->kind == NODE_MAP ? read_range(n, s, v, &mix) : read_list(n, s, v, &mix));
    unit_mix_warn(&mix, node_place(n).text, parameters[v->target.id].unit, &s->warnings);
    return LYMPHCL_OK;
}

/* A key such as "f_min, f_Ca" moves several parameters together. */
static lymphcl_code read_axis(const node *n, spec *s, double *members)
{
    size_t count = 0;
    for (const char *name = n->key;; name++) {
        char one[sizeof(short_text)];
        size_t length = strcspn(name, ",");
        format_text(one, sizeof one, "%.*s", (int)(length < sizeof one ? length : sizeof one),
                    name);
        varied *v;
        TRY(at_node(n, add_varied(s, trim(one), &v)));
        TRY(read_levels(n, s, v));
        v->joined = count > 0;
        if (v->joined && ITEM_COUNT(v->levels, double) != count)
            return bad_node(n, "%s do not get the same number of values; give them a list", n->key);
        count = ITEM_COUNT(v->levels, double);
        name += length;
        if (!*name)
            break;
    }
    *members *= (double)count;
    return LYMPHCL_OK;
}

static lymphcl_code read_grid(const node *n, spec *s)
{
    double members = 1;
    TRY(node_expect_map(n));
    if (n->count == 0)
        return bad_node(
            n, "the grid is empty; add a line such as 'p_out: {from: 3, to: 9, step: 0.5}'");
    for (size_t i = 0; i < n->count; i++) {
        TRY(read_axis(&n->children[i], s, &members));
        if (members > MOST_MEMBERS)
            return bad_node(&n->children[i],
                            "the grid reaches %.3g members here, and the limit is %d; use "
                            "larger steps or a sampled design",
                            members, MOST_MEMBERS);
    }
    s->design.members = (size_t)members;
    return LYMPHCL_OK;
}

/* Each row of the table at each point of the grid, which varies fastest. */
static lymphcl_code cross_with_grid(const node *grid, spec *s)
{
    design *d = &s->design;
    const size_t rows = d->members, drawn = design_width(d);
    TRY(read_grid(grid, s));
    const size_t points = d->members, width = design_width(d);
    if ((double)rows * (double)points * (double)width > MOST_FILE_BYTES / 32.0)
        return bad_node(grid,
                        "%zu draws at %zu points of the grid are past the limit of what a result "
                        "can store as a table; take fewer samples, or larger steps",
                        rows, points);
    buffer crossed = {0};
    double *row = buffer_grow(&crossed, rows * points * width * sizeof *row);
    for (size_t member = 0; row && member < rows * points; member++, row += width) {
        memcpy(row, ITEMS(d->rows, double) + member / points * drawn, drawn * sizeof *row);
        for (size_t k = width, rest = member % points; k-- > drawn;) {
            const varied *v = design_varied(d, k);
            const size_t levels = ITEM_COUNT(v->levels, double);
            row[k] = ITEMS(v->levels, double)[rest % levels];
            rest /= v->joined ? 1 : levels;
        }
    }
    for (size_t k = drawn; k < width; k++) {
        buffer_free(&design_varied(d, k)->levels);
        design_varied(d, k)->joined = false;
    }
    buffer_free(&d->rows);
    d->rows = crossed;
    d->members = rows * points;
    return buffer_check(&d->rows);
}

static lymphcl_code read_posterior(const node *section, const part_readers *readers, spec *s)
{
    const node *n = node_get(section, "posterior"), *grid = node_get(section, "grid");
    if (!readers->read_posterior)
        return bad_node(n, "a stored ensemble holds its draws as a table, so this one is damaged");
    TRY(readers->read_posterior(n, s));
    return grid ? cross_with_grid(grid, s) : LYMPHCL_OK;
}

lymphcl_code read_design(const node *section, const part_readers *readers, spec *s)
{
    s->design.members = 1;
    TRY(node_expect_keys(section, design_names + 1));
    if (!section || section->count == 0)
        return LYMPHCL_OK;
    if (node_get(section, "posterior") && section->count == (node_get(section, "grid") ? 2 : 1))
        return read_posterior(section, readers, s);
    const node *n = &section->children[0];
    if (section->count > 1)
        return bad_node(
            n + 1,
            "there are two designs, %s and %s; keep one (only a posterior and a grid go together)",
            n->key, n[1].key);
    s->design.kind = (design_kind)word_position(n->key, design_names);
    if (s->design.kind == DESIGN_GRID)
        return read_grid(n, s);
    if (n->kind == NODE_COLUMNS)
        return read_array_design(n, s);
    return s->design.kind == DESIGN_TABLE ? read_table_design(n, s) : read_sampled_design(n, s);
}
