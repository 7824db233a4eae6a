#include "fit/posterior_design.h"

#include "base/warnings.h"
#include "fit/problem.h"
#include "store/result.h"

#include <string.h>

typedef struct {
    const node *node;
    spec *spec;
    double samples, seed;
    lymphcl_result *fit;
    lymphcl_table *root, *datasets;
    buffer order, draws, yaml; /* size_t; doubles; text */
} design_reader;

/* No draw comes twice before all have come once. */
static lymphcl_code shuffle(design_reader *r, size_t count)
{
    size_t *order = buffer_grow(&r->order, count * sizeof *order);
    if (!order)
        return out_of_memory();
    stream numbers = {(uint64_t)r->seed, 0};
    for (size_t i = 0; i < count; i++) {
        const size_t other = stream_below(&numbers, i + 1);
        order[i] = order[other];
        order[other] = i;
    }
    return buffer_grow(&r->draws, count * sizeof(double)) ? LYMPHCL_OK : out_of_memory();
}

static lymphcl_code read_column(design_reader *r, size_t k)
{
    design *d = &r->spec->design;
    const size_t count = ITEM_COUNT(r->order, size_t);
    const target t = design_varied(d, k)->target;
    char path[128];
    format_text(path, sizeof path, "posterior/%s", target_name(&r->spec->topology, t).text);
    TRY(lymphcl_result_read(r->fit, path, ITEMS(r->draws, double), count));
    for (size_t member = 0; member < d->members; member++) {
        const double value = ITEMS(r->draws, double)[ITEMS(r->order, size_t)[member % count]];
        TRY(parameter_check(&r->spec->topology, t, value, false));
        ITEMS(d->rows, double)[member * design_width(d) + k] = value;
    }
    return LYMPHCL_OK;
}

static lymphcl_code read_draws(design_reader *r)
{
    design *d = &r->spec->design;
    const size_t chains = lymphcl_result_extent(r->fit, "posterior/chain", 0),
                 count = chains * lymphcl_result_extent(r->fit, "posterior/draw", 0);
    TRY(lymphcl_result_list(r->fit, "posterior", &r->datasets));
    for (size_t i = 0; i < lymphcl_table_rows(r->datasets); i++) {
        varied *v;
        if (strcmp(lymphcl_table_text(r->datasets, i, "role"), "parameter") == 0)
            TRY(add_varied(r->spec, lymphcl_table_text(r->datasets, i, "name"), &v));
    }
    if (count == 0 || count > MOST_IN_ROUND || design_width(d) == 0)
        return bad_input("%s holds no draws; it is damaged, so restore it or fit again",
                         r->fit->name.text);
    d->kind = DESIGN_TABLE;
    d->members = r->samples > 0 ? (size_t)r->samples : count < 500 ? count : 500;
    if (d->members > count)
        add_warning(
            &r->spec->warnings,
            "%s: %s has %zu draws, so %zu samples repeat some; raise fit.effective_draws for more",
            node_place(r->node).text, r->fit->name.text, count, d->members);
    TRY(shuffle(r, count));
    if (!buffer_grow(&d->rows, d->members * design_width(d) * sizeof(double)))
        return out_of_memory();
    for (size_t k = 0; k < design_width(d); k++)
        TRY(read_column(r, k));
    return LYMPHCL_OK;
}

/* One that the new ensemble sets is changed on purpose; one that it leaves out may be forgotten. */
static void warn_if_forgotten(design_reader *r, const node *n)
{
    spec *s = r->spec;
    target t;
    double held;
    if (n->kind != NODE_SCALAR || target_parse(n->key, &s->topology, &t) != LYMPHCL_OK ||
        t.id <= PAR_R_out || is_protocol_number(t.id) || spec_assignment(s, t) ||
        node_quantity(n, parameters[t.id].unit, &held, NULL) != LYMPHCL_OK)
        return;
    const double now = s->base[value_at(s, t.id, target_items(&s->topology, t).first)];
    if (held != (t.item == ALL_ITEMS ? parameters[t.id].standard : now))
        add_warning(&s->warnings,
                    "%s: the fit held %s at %s, which this ensemble does not set; add it under "
                    "'parameters:' "
                    "to predict for the same vessel",
                    node_place(r->node).text, target_name(&s->topology, t).text,
                    excerpt(n->text).text);
}

static lymphcl_code compare_vessels(design_reader *r)
{
    const origin from = {.name = r->fit->name};
    node root;
    TRY(result_ensemble_text(r->fit, &r->yaml));
    TRY(tree_parse(buffer_text(&r->yaml), &from, &root));
    const node *held = node_get(&root, "parameters");
    for (size_t i = 0; held && held->kind == NODE_MAP && i < held->count; i++)
        warn_if_forgotten(r, &held->children[i]);
    tree_free(&root);
    return LYMPHCL_OK;
}

static lymphcl_code read_fit_file(design_reader *r, const char *path)
{
    TRY(result_open_file(path, path, &r->fit));
    if (!r->fit->is_fit)
        return bad_input("%s is the result of a run; give the file that 'lymphcl fit' wrote", path);
    if (r->fit->is_partial)
        return bad_input("the fit in %s stopped before it reached the posterior; finish it with "
                         "'lymphcl fit --resume'",
                         path);
    TRY(lymphcl_result_attributes(r->fit, "/", &r->root));
    if (lymphcl_table_number(r->root, 0, "converged") != 1)
        add_warning(&r->spec->warnings,
                    "the fit in %s has not converged, so the spread of these members is in doubt; "
                    "'lymphcl summary' on it says why",
                    path);
    TRY(read_draws(r));
    return compare_vessels(r);
}

lymphcl_code read_posterior_design(const node *n, spec *s)
{
    enum { MOST_SAMPLES = 1000000 };
    design_reader r = {.node = n, .spec = s, .seed = 1};
    const node *file = n;
    if (n->kind != NODE_SCALAR) {
        TRY(node_expect_keys(n, (const char *const[]){"file", "samples", "seed", NULL}));
        TRY(node_require(n, "file", &file));
        TRY(node_whole(node_get(n, "samples"), 1, MOST_SAMPLES, &r.samples));
        TRY(node_whole(node_get(n, "seed"), 0, 1e15, &r.seed));
    }
    if (file->kind != NODE_SCALAR || node_is_empty(file))
        return bad_node(n, "posterior needs the file of a fit, as in {file: fit.h5, samples: 500}");
    const lymphcl_code code = at_node(file, read_fit_file(&r, node_path(file).text));
    lymphcl_result_free(r.fit);
    lymphcl_table_free(r.root);
    lymphcl_table_free(r.datasets);
    buffer_free(&r.order);
    buffer_free(&r.draws);
    buffer_free(&r.yaml);
    return code;
}
