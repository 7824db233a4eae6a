/* The datasets of a result file, with their types and axes. */
#include "store/h5_contents.h"

#include "store/result.h"

#include <hdf5_hl.h>

typedef struct {
    lymphcl_table *table;
    const char *group;
} listing;

static bool find_type(hid_t dataset, value_type *found)
{
    const hid_t type = H5Dget_type(dataset);
    const H5T_class_t kind = type < 0 ? H5T_NO_CLASS : H5Tget_class(type);
    const bool is_wide = type >= 0 && H5Tget_size(type) > 4;
    *found = kind == H5T_STRING    ? AS_TEXT
             : kind == H5T_INTEGER ? (is_wide ? AS_INT64 : AS_INT)
                                   : (is_wide ? AS_DOUBLE : AS_FLOAT);
    h5_release(type);
    return kind == H5T_STRING || kind == H5T_INTEGER || kind == H5T_FLOAT;
}

static herr_t take_scale_name(hid_t dataset, unsigned axis, hid_t scale, void *place)
{
    (void)dataset;
    (void)axis;
    short_text *name = place;
    return H5DSget_scale_name(scale, name->text, sizeof name->text) > 0 ? 1 : -1;
}

/* One that another program added may lack scales, and is then no part of the result. */
static bool find_axes(hid_t dataset, dataset_entry *e)
{
    hsize_t lengths[H5S_MAX_RANK];
    const hid_t space = H5Dget_space(dataset);
    e->rank = space < 0 ? -1 : H5Sget_simple_extent_dims(space, lengths, NULL);
    h5_release(space);
    if (e->rank < 0 || e->rank > MOST_AXES)
        return false;
    const bool is_axis = e->rank == 1 && H5Aexists(dataset, "CLASS") > 0;
    for (int i = 0; i < e->rank; i++) {
        e->lengths[i] = (size_t)lengths[i];
        if (is_axis)
            e->axes[i] = excerpt(e->name);
        else if (H5DSiterate_scales(dataset, (unsigned)i, NULL, take_scale_name, &e->axes[i]) <= 0)
            return false;
    }
    return true;
}

static bool list_group(hid_t group, listing l);

static herr_t take_link(hid_t group, const char *name, const H5L_info_t *link, void *user)
{
    const listing *l = user;
    if (link->type != H5L_TYPE_HARD)
        return 0;
    const hid_t object = H5Oopen(group, name, H5P_DEFAULT);
    const H5I_type_t kind = object < 0 ? H5I_BADID : H5Iget_type(object);
    bool is_sound = object >= 0;
    dataset_entry e = {.group = l->group, .name = name};
    if (kind == H5I_GROUP && !l->group[0])
        is_sound = list_group(object, (listing){l->table, name});
    else if (kind == H5I_DATASET && find_type(object, &e.type) && find_axes(object, &e))
        result_put_entry(l->table, &e);
    h5_release(object);
    return is_sound ? 0 : -1;
}

/* A group that another program added may not know the order of its links. */
static bool list_group(hid_t group, listing l)
{
    unsigned order = 0;
    const hid_t creation = H5Gget_create_plist(group);
    const bool is_sound = creation >= 0 && H5Pget_link_creation_order(creation, &order) >= 0;
    h5_release(creation);
    return is_sound && H5Literate(group, order ? H5_INDEX_CRT_ORDER : H5_INDEX_NAME, H5_ITER_INC,
                                  NULL, take_link, &l) >= 0;
}

bool h5_list_contents(hid_t file, lymphcl_table *table)
{
    const h5_turn before = h5_enter();
    const hid_t root = H5Gopen2(file, "/", H5P_DEFAULT);
    const bool is_sound = root >= 0 && list_group(root, (listing){table, ""});
    h5_release(root);
    h5_leave(before);
    return is_sound;
}
