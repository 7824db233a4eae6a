/* The sensitivity group: each of the method's measures as parameter x index. */
#include "analysis/sensitivity.h"
#include "model/outputs.h"
#include "store/assembly.h"

#include <stdlib.h>

typedef struct {
    assembly *a;
    sensitivity study;
    hid_t group, measures[MOST_MEASURES], base_mean, base_sd;
    double *outputs, *estimates;
} sensitivity_writer;

static h5_axis add_names(sensitivity_writer *t, const char *name, const char *long_name,
                         size_t count)
{
    return h5_add_axis(&t->a->file, t->group,
                       &(h5_dataset){name, NULL, long_name, 0, 1, {{-1, count}}, {0}});
}

static void put_name(sensitivity_writer *t, h5_axis axis, size_t position, const char *name)
{
    h5_write(&t->a->file, axis.scale, 0, &position, &(size_t){1}, &name);
}

static void add_datasets(sensitivity_writer *t)
{
    h5_writer *w = &t->a->file;
    const design *d = &t->a->spec->design;
    const sensitivity_method *method = t->study.method;
    size_t n = t->a->lymphangion.length;
    h5_axis by_parameter = add_names(t, "parameter", "varied parameter", design_width(d));
    h5_axis by_index =
        add_names(t, "index", "index; in a chain, with its lymphangion", INDEX_COUNT * n);
    for (size_t k = 0; k < by_parameter.length; k++)
        put_name(t, by_parameter, k, target_name(design_varied(d, k)->target).text);
    for (size_t i = 0; i < by_index.length; i++) {
        char name[64];
        format_text(name, sizeof name, n > 1 ? "%s.%zu" : "%s", indexes[i / n].name, i % n);
        put_name(t, by_index, i, name);
    }
    h5_text_attribute(w, t->group, "method", method->name);
    h5_text_attribute(w, t->group, "ranked_by", method->ranked_by);
    h5_text_attribute(w, t->group, "missing_values", method->rule);
    for (size_t m = 0; m < method->count; m++)
        t->measures[m] = h5_add(w, t->group,
                                &(h5_dataset){method->measures[m].name,
                                              method->measures[m].unit,
                                              method->measures[m].description,
                                              H5T_IEEE_F64LE,
                                              2,
                                              {by_parameter, by_index},
                                              {0, INDEX_COUNT}});
    if (d->kind != DESIGN_LOCAL)
        return;
    t->base_mean = h5_add(w, t->group,
                          &(h5_dataset){"base_mean",
                                        NULL,
                                        "mean of the index over the base points",
                                        H5T_IEEE_F64LE,
                                        1,
                                        {by_index},
                                        {0}});
    t->base_sd = h5_add(w, t->group,
                        &(h5_dataset){"base_sd",
                                      NULL,
                                      "SD of the index over the base points",
                                      H5T_IEEE_F64LE,
                                      1,
                                      {by_index},
                                      {0}});
}

static void write_column(sensitivity_writer *t, size_t column)
{
    h5_writer *w = &t->a->file;
    const design *d = &t->a->spec->design;
    size_t n = t->a->lymphangion.length, width = design_width(d), one = 1;
    h5_read_back(w, t->a->index_sets[column / n], (size_t[]){0, column % n},
                 (size_t[]){d->members, 1}, t->outputs);
    if (w->code != LYMPHCL_OK ||
        !h5_note(w, sensitivity_estimate(&t->study, t->outputs, t->estimates)))
        return;
    for (size_t m = 0; m < t->study.method->count; m++)
        h5_write(w, t->measures[m], H5T_NATIVE_DOUBLE, (size_t[]){0, column}, (size_t[]){width, 1},
                 t->estimates + m * width);
    if (d->kind == DESIGN_LOCAL) {
        h5_write(w, t->base_mean, H5T_NATIVE_DOUBLE, &column, &one, &t->study.base.mean);
        h5_write(w, t->base_sd, H5T_NATIVE_DOUBLE, &column, &one, &t->study.base.sd);
    }
}

void write_sensitivity(assembly *a)
{
    const design *d = &a->spec->design;
    if (design_width(d) == 0 || d->members < 3 || a->file.code != LYMPHCL_OK)
        return;
    sensitivity_writer t = {.a = a, .group = h5_group(&a->file, "sensitivity")};
    t.outputs = calloc(d->members, sizeof(double));
    t.estimates = calloc(MOST_MEASURES * design_width(d), sizeof(double));
    lymphcl_code code = t.outputs && t.estimates ? sensitivity_begin(&t.study, d) : out_of_memory();
    h5_note(&a->file, code);
    if (code == LYMPHCL_OK) {
        add_datasets(&t);
        for (size_t column = 0; column < INDEX_COUNT * a->lymphangion.length; column++)
            write_column(&t, column);
    }
    sensitivity_end(&t.study);
    free(t.outputs);
    free(t.estimates);
}
