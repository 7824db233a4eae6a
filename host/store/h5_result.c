/* A result in an HDF5 file. */
#include "base/table.h"
#include "store/h5.h"
#include "store/h5_contents.h"
#include "store/result.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

typedef struct {
    lymphcl_result base;
    hid_t file;
} h5_result;

static hid_t file_of(const lymphcl_result *r)
{
    return ((const h5_result *)r)->file;
}

static int shape(lymphcl_result *r, const char *name, size_t *lengths)
{
    h5_turn before = h5_enter();
    hsize_t all[H5S_MAX_RANK];
    hid_t dataset = H5Dopen2(file_of(r), name, H5P_DEFAULT);
    hid_t space = dataset < 0 ? -1 : H5Dget_space(dataset);
    int rank = space < 0 ? -1 : H5Sget_simple_extent_dims(space, all, NULL);
    for (int i = 0; i < rank && i < MOST_AXES; i++)
        lengths[i] = (size_t)all[i];
    h5_release(space);
    h5_release(dataset);
    h5_leave(before);
    return rank;
}

static bool read_as(lymphcl_result *r, const char *name, hid_t type, selection part, void *values)
{
    hid_t dataset = H5Dopen2(file_of(r), name, H5P_DEFAULT);
    hid_t file_space, memory = h5_select(dataset, part, &file_space);
    bool is_sound =
        memory >= 0 && H5Dread(dataset, type, memory, file_space, H5P_DEFAULT, values) >= 0;
    h5_release(memory);
    h5_release(file_space);
    h5_release(dataset);
    return is_sound;
}

static bool read_numbers(lymphcl_result *r, const char *name, selection part, double *values)
{
    h5_turn before = h5_enter();
    bool is_sound = read_as(r, name, H5T_NATIVE_DOUBLE, part, values);
    h5_leave(before);
    return is_sound;
}

static bool read_texts(lymphcl_result *r, const char *name, size_t first, size_t count,
                       lymphcl_table *table)
{
    enum { BLOCK = 4096 };
    h5_turn before = h5_enter();
    hid_t type = h5_text_type(H5T_VARIABLE);
    bool is_sound = type >= 0;
    for (size_t done = 0; done < count && is_sound; done += BLOCK) {
        char *texts[BLOCK] = {0};
        const size_t start = first + done, some = count - done < BLOCK ? count - done : BLOCK;
        is_sound = read_as(r, name, type, (selection){&start, &some, NULL}, texts);
        for (size_t i = 0; i < some; i++) {
            table_add_row(table);
            table_put_text(table, "text", texts[i] ? texts[i] : "");
            H5free_memory(texts[i]);
        }
    }
    h5_release(type);
    h5_leave(before);
    return is_sound;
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

static bool attributes(lymphcl_result *r, const char *name, lymphcl_table *table)
{
    h5_turn before = h5_enter();
    hid_t object = H5Oopen(file_of(r), name, H5P_DEFAULT);
    bool is_sound = object >= 0 && put_attributes(table, object);
    h5_release(object);
    h5_leave(before);
    return is_sound;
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

static bool list(lymphcl_result *r, const char *name, lymphcl_table *table)
{
    h5_turn before = h5_enter();
    bool is_sound = true;
    if (strcmp(name, "/") == 0 || H5Lexists(file_of(r), name, H5P_DEFAULT) > 0) {
        hid_t group = H5Gopen2(file_of(r), name, H5P_DEFAULT);
        is_sound = group >= 0 && H5Literate(group, H5_INDEX_CRT_ORDER, H5_ITER_INC, NULL,
                                            put_dataset, table) >= 0;
        h5_release(group);
    }
    h5_leave(before);
    return is_sound;
}

static bool contents(lymphcl_result *r, lymphcl_table *table)
{
    return h5_list_contents(file_of(r), table);
}

static void close_file(lymphcl_result *r)
{
    h5_turn before = h5_enter();
    h5_release(file_of(r));
    h5_leave(before);
    free(r);
}

bool is_hdf5_file(const char *path)
{
    char mark[8];
    struct stat status;
    int file =
        stat(path, &status) == 0 && S_ISREG(status.st_mode) ? open(path, O_RDONLY | O_CLOEXEC) : -1;
    bool matches = file >= 0 && read_fully_at(file, mark, sizeof mark, 0) &&
                   memcmp(mark, "\x89HDF\r\n\x1a\n", sizeof mark) == 0;
    if (file >= 0)
        close(file);
    return matches;
}

lymphcl_code result_open_file(const char *path, const char *name, lymphcl_result **result)
{
    static const result_methods methods = {shape, read_numbers, read_texts, attributes,
                                           list,  contents,     close_file};
    *result = NULL;
    if (access(path, R_OK) != 0)
        return bad_input("cannot read %s: %s", path, strerror(errno));
    if (!is_hdf5_file(path))
        return bad_input("%s is not an HDF5 file; give the result that 'lymphcl run' wrote", path);
    h5_result *r = malloc(sizeof *r);
    if (!r)
        return out_of_memory();
    *r = (h5_result){{.methods = &methods, .name = path_with_suffix(name, "")}, h5_open(path)};
    if (r->file >= 0)
        return result_identify(&r->base, result);
    free(r);
    return bad_input(
        "cannot open %s: it is truncated or damaged, or another program is writing it; "
        "copy it again, or run the ensemble again",
        path);
}
