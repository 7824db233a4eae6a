/* Reading datasets and attributes by name. */
#include "store/result_open.h"

#include "base/table.h"
#include "base/text.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    h5_turn turn;
    hid_t id;
    int rank; /* negative if there is no such dataset */
    hsize_t shape[H5S_MAX_RANK];
} dataset;

static dataset dataset_open(const lymphcl_result *r, const char *name)
{
    dataset d = {.turn = h5_enter()};
    d.id = H5Dopen2(r->file, name, H5P_DEFAULT);
    hid_t space = d.id < 0 ? -1 : H5Dget_space(d.id);
    d.rank = space < 0 ? -1 : H5Sget_simple_extent_dims(space, d.shape, NULL);
    h5_release(space);
    return d;
}

static lymphcl_code dataset_close(dataset *d, lymphcl_code code)
{
    h5_release(d->id);
    h5_leave(d->turn);
    return code;
}

static lymphcl_code no_such_dataset(lymphcl_result *r, const char *name)
{
    lymphcl_table *all;
    TRY(lymphcl_result_list(r, "/", &all));
    suggestion closest = {.word = name};
    for (size_t i = 0; i < lymphcl_table_rows(all); i++)
        suggest(&closest, lymphcl_table_text(all, i, "name"));
    set_error("%s has no dataset '%s'%s", r->name.text, excerpt(name).text,
              suggestion_text(&closest).text);
    lymphcl_table_free(all);
    return LYMPHCL_BAD_INPUT;
}

size_t lymphcl_result_extent(lymphcl_result *r, const char *name, size_t axis)
{
    dataset d = dataset_open(r, name);
    size_t length = d.rank > 0 && axis < (size_t)d.rank ? (size_t)d.shape[axis] : 0;
    dataset_close(&d, LYMPHCL_OK);
    return length;
}

static lymphcl_code read_selection(lymphcl_result *r, const dataset *d, const char *name,
                                   hid_t type, const size_t *start, const size_t *count,
                                   const size_t *stride, void *values)
{
    hid_t file_space, memory = h5_select(d->id, start, count, stride, &file_space);
    lymphcl_code code = LYMPHCL_OK;
    if (memory < 0)
        code = bad_input("%s: the block asked of '%s' reaches past its end, or has a stride of 0",
                         r->name.text, name);
    else if (H5Dread(d->id, type, memory, file_space, H5P_DEFAULT, values) < 0)
        code = damaged(r, name);
    h5_release(memory);
    h5_release(file_space);
    return code;
}

lymphcl_code lymphcl_result_read(lymphcl_result *r, const char *name, double *values,
                                 size_t capacity)
{
    dataset d = dataset_open(r, name);
    double needed = 1;
    for (int i = 0; i < d.rank; i++)
        needed *= (double)d.shape[i];
    if (d.rank < 0)
        return dataset_close(&d, no_such_dataset(r, name));
    if (needed > (double)capacity || needed > (double)(SIZE_MAX / sizeof *values / 2))
        return dataset_close(&d, bad_input("%s: '%s' has %.0f values, but there is room for %zu",
                                           r->name.text, name, needed, capacity));
    return dataset_close(&d,
                         read_selection(r, &d, name, H5T_NATIVE_DOUBLE, NULL, NULL, NULL, values));
}

lymphcl_code lymphcl_result_read_block(lymphcl_result *r, const char *name, size_t rank,
                                       const size_t *start, const size_t *count,
                                       const size_t *stride, double *values)
{
    dataset d = dataset_open(r, name);
    if (d.rank < 0)
        return dataset_close(&d, no_such_dataset(r, name));
    if (rank > 0 && (!start || !count))
        return dataset_close(&d, bad_input("%s: give a start and a count for each axis of '%s'",
                                           r->name.text, name));
    if ((size_t)d.rank != rank)
        return dataset_close(
            &d, bad_input("%s: '%s' has %d axes, not %zu", r->name.text, name, d.rank, rank));
    return dataset_close(
        &d, read_selection(r, &d, name, H5T_NATIVE_DOUBLE, start, count, stride, values));
}

static lymphcl_code put_texts(lymphcl_result *r, const dataset *d, const char *name, size_t first,
                              size_t count, lymphcl_table *table)
{
    if (d->rank == 1 && (first > d->shape[0] || count > d->shape[0] - first))
        return bad_input(
            "%s: %zu texts from number %zu on reach past the end of '%s', which has %zu",
            r->name.text, count, first, name, (size_t)d->shape[0]);
    char **texts = calloc(count ? count : 1, sizeof *texts);
    hid_t type = h5_text_type(H5T_VARIABLE);
    lymphcl_code code = !texts || type < 0
                            ? out_of_memory()
                            : read_selection(r, d, name, type, &first, &count, NULL, texts);
    for (size_t i = 0; texts && i < count; i++) {
        table_add_row(table);
        table_put_text(table, "text", texts[i] ? texts[i] : "");
        H5free_memory(texts[i]);
    }
    free(texts);
    h5_release(type);
    return code;
}

lymphcl_code lymphcl_result_read_text(lymphcl_result *r, const char *name, size_t first,
                                      size_t count, lymphcl_table **out)
{
    dataset d = dataset_open(r, name);
    lymphcl_table *table = table_new();
    lymphcl_code code = d.rank < 0 ? no_such_dataset(r, name)
                        : d.rank > 1
                            ? bad_input("%s: '%s' is not a list of texts", r->name.text, name)
                            : put_texts(r, &d, name, first, d.rank == 0 ? 1 : count, table);
    return table_finish(table, dataset_close(&d, code), out);
}

static bool put_text_attribute(lymphcl_table *table, hid_t attribute, hid_t type, const char *name)
{
    bool is_variable = H5Tis_variable_str(type) > 0;
    char *text = is_variable ? NULL : H5allocate_memory(H5Tget_size(type) + 1, true);
    bool read =
        (is_variable || text) && H5Aread(attribute, type, is_variable ? (void *)&text : text) >= 0;
    if (read)
        table_put_text(table, name, text ? text : "");
    H5free_memory(text);
    return read;
}

/* Takes the attributes that are one text or one number. */
static herr_t put_attribute(hid_t object, const char *name, const H5A_info_t *info, void *table)
{
    (void)info;
    hid_t attribute = H5Aopen(object, name, H5P_DEFAULT);
    hid_t type = H5Aget_type(attribute), space = H5Aget_space(attribute);
    bool sound = attribute >= 0 && type >= 0 && space >= 0;
    H5T_class_t kind =
        sound && H5Sget_simple_extent_npoints(space) == 1 ? H5Tget_class(type) : H5T_NO_CLASS;
    double value = 0;
    if (kind == H5T_STRING) {
        sound = put_text_attribute(table, attribute, type, name);
    } else if (kind == H5T_INTEGER || kind == H5T_FLOAT) {
        sound = H5Aread(attribute, H5T_NATIVE_DOUBLE, &value) >= 0;
        table_put_number(table, name, value);
    }
    h5_release(space);
    h5_release(type);
    h5_release(attribute);
    return sound ? 0 : -1;
}

static bool put_attributes(lymphcl_table *table, hid_t object)
{
    return H5Aiterate2(object, H5_INDEX_NAME, H5_ITER_NATIVE, NULL, put_attribute, table) >= 0;
}

lymphcl_code lymphcl_result_attributes(lymphcl_result *r, const char *name, lymphcl_table **out)
{
    h5_turn before = h5_enter();
    lymphcl_table *table = table_new();
    table_add_row(table);
    hid_t object = H5Oopen(r->file, name, H5P_DEFAULT);
    bool sound = object >= 0 && put_attributes(table, object);
    h5_release(object);
    h5_leave(before);
    return table_finish(table, sound ? LYMPHCL_OK : damaged(r, name), out);
}

static herr_t put_dataset(hid_t group, const char *name, const H5L_info_t *link, void *table)
{
    if (link->type != H5L_TYPE_HARD)
        return 0;
    hid_t object = H5Oopen(group, name, H5P_DEFAULT);
    bool sound = object >= 0;
    if (sound && H5Iget_type(object) == H5I_DATASET) {
        table_add_row(table);
        table_put_text(table, "name", name);
        sound = put_attributes(table, object);
        /* The first cell of a name is the one that is found, so this is only a default. */
        table_put_text(table, "role", H5Aexists(object, "CLASS") > 0 ? "axis" : "other");
    }
    h5_release(object);
    return sound ? 0 : -1;
}

lymphcl_code lymphcl_result_list(lymphcl_result *r, const char *name, lymphcl_table **out)
{
    h5_turn before = h5_enter();
    lymphcl_table *table = table_new();
    bool sound = true;
    if (strcmp(name, "/") == 0 || H5Lexists(r->file, name, H5P_DEFAULT) > 0) {
        hid_t group = H5Gopen2(r->file, name, H5P_DEFAULT);
        sound = group >= 0 &&
                H5Literate(group, H5_INDEX_CRT_ORDER, H5_ITER_INC, NULL, put_dataset, table) >= 0;
        h5_release(group);
    }
    h5_leave(before);
    return table_finish(table, sound ? LYMPHCL_OK : damaged(r, name), out);
}
