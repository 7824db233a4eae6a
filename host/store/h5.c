#include "store/h5.h"

#include "base/system.h"

#include <errno.h>
#include <fcntl.h>
#include <hdf5_hl.h>
#include <math.h>
#include <pthread.h>
#include <string.h>
#include <unistd.h>

/* HDF5 is often built without thread safety, and its dimension scales never have any. */
static pthread_mutex_t library_lock = PTHREAD_RECURSIVE_MUTEX_INITIALIZER_NP;

h5_turn h5_enter(void)
{
    pthread_mutex_lock(&library_lock);
    h5_turn before = {NULL, NULL, false};
    before.saved = H5Eget_auto2(H5E_DEFAULT, &before.handler, &before.data) >= 0 &&
                   H5Eset_auto2(H5E_DEFAULT, NULL, NULL) >= 0;
    return before;
}

void h5_leave(h5_turn before)
{
    if (before.saved)
        (void)H5Eset_auto2(H5E_DEFAULT, before.handler, before.data);
    pthread_mutex_unlock(&library_lock);
}

/* Earlier versions, and 1.12.0, take this only from HDF5_USE_FILE_LOCKING. */
static herr_t do_without_locks(hid_t access)
{
#if H5_VERSION_GE(1, 12, 1) || (H5_VERSION_GE(1, 10, 7) && H5_VERS_MINOR == 10)
    return H5Pset_file_locking(access, false, true);
#else
    return access < 0 ? -1 : 0;
#endif
}

hid_t h5_open(const char *path)
{
    int probe = open(path, O_RDONLY | O_CLOEXEC);
    bool has_locks = probe < 0 || try_lock(probe, false) != LOCK_UNSUPPORTED;
    if (probe >= 0)
        close(probe);
    h5_turn before = h5_enter();
    hid_t access = H5Pcreate(H5P_FILE_ACCESS);
    hid_t file = access >= 0 && (has_locks || do_without_locks(access) >= 0)
                     ? H5Fopen(path, H5F_ACC_RDONLY, access)
                     : -1;
    h5_release(access);
    h5_leave(before);
    return file;
}

bool h5_release(hid_t id)
{
    return id < 0 || H5Idec_ref(id) >= 0;
}

hid_t h5_text_type(size_t size)
{
    hid_t type = H5Tcopy(H5T_C_S1);
    if (type >= 0 && H5Tset_size(type, size) >= 0 && H5Tset_cset(type, H5T_CSET_UTF8) >= 0)
        return type;
    h5_release(type);
    return -1;
}

bool h5_note(h5_writer *w, lymphcl_code code)
{
    if (w->code == LYMPHCL_OK)
        w->code = code;
    return w->code == LYMPHCL_OK;
}

/* Takes the result of any HDF5 call. */
static bool check(h5_writer *w, hid_t result)
{
    if (result < 0 && w->code == LYMPHCL_OK) {
        errno = errno ? errno : EIO;
        w->code = write_error(w->path);
    }
    return w->code == LYMPHCL_OK;
}

static hid_t keep(h5_writer *w, hid_t id)
{
    check(w, id);
    buffer_add(&w->open_ids, &id, sizeof id);
    h5_note(w, buffer_check(&w->open_ids));
    return id;
}

static void release(h5_writer *w, hid_t id)
{
    check(w, h5_release(id) ? 0 : -1);
}

/* netCDF expects objects and attributes to remember the order in which they were made. */
static hid_t ordered_properties(h5_writer *w, hid_t kind, bool has_links)
{
    const unsigned order = H5P_CRT_ORDER_TRACKED | H5P_CRT_ORDER_INDEXED;
    hid_t list = keep(w, H5Pcreate(kind));
    if (check(w, H5Pset_attr_creation_order(list, order)) && has_links)
        check(w, H5Pset_link_creation_order(list, order));
    return list;
}

void h5_create(h5_writer *w, const char *path)
{
    *w = (h5_writer){.path = path, .file = -1, .turn = h5_enter()};
    errno = 0;
    hid_t creation = ordered_properties(w, H5P_FILE_CREATE, true),
          access = keep(w, H5Pcreate(H5P_FILE_ACCESS));
    /* Nobody else knows of the file until it is whole, so it needs no lock. */
    if (check(w, H5Pset_libver_bounds(access, H5F_LIBVER_V18, H5F_LIBVER_V18)) &&
        check(w, do_without_locks(access))) {
        w->file = H5Fcreate(path, H5F_ACC_TRUNC, creation, access);
        check(w, w->file);
    }
}

lymphcl_code h5_close(h5_writer *w)
{
    /* HDF5 cannot let go of a file that it fails to flush. On a full disk, emptying the doomed file
     * gives it the room. */
    if (w->file >= 0 && (w->code != LYMPHCL_OK || !check(w, H5Fflush(w->file, H5F_SCOPE_LOCAL))))
        check(w, truncate(w->path, 0));
    for (size_t i = ITEM_COUNT(w->open_ids, hid_t); i-- > 0;)
        release(w, ITEMS(w->open_ids, hid_t)[i]);
    if (w->file >= 0)
        check(w, H5Fclose(w->file));
    buffer_free(&w->open_ids);
    h5_leave(w->turn);
    return w->code;
}

hid_t h5_group(h5_writer *w, const char *name)
{
    hid_t creation = ordered_properties(w, H5P_GROUP_CREATE, true);
    return w->code ? -1 : keep(w, H5Gcreate2(w->file, name, H5P_DEFAULT, creation, H5P_DEFAULT));
}

static void put_attribute(h5_writer *w, hid_t object, const char *name, hid_t type, size_t count,
                          const void *values)
{
    if (w->code != LYMPHCL_OK)
        return;
    hid_t space = count == 1 ? H5Screate(H5S_SCALAR) : H5Screate_simple(1, &(hsize_t){count}, NULL);
    hid_t attribute = H5Acreate2(object, name, type, space, H5P_DEFAULT, H5P_DEFAULT);
    if (check(w, attribute))
        check(w, H5Awrite(attribute, type, values));
    release(w, attribute);
    release(w, space);
}

/* Of variable length, which h5py gives as str and not as bytes. */
void h5_text_attribute(h5_writer *w, hid_t object, const char *name, const char *text)
{
    hid_t type = h5_text_type(H5T_VARIABLE);
    put_attribute(w, object, name, type, 1, &text);
    release(w, type);
}

void h5_number_attribute(h5_writer *w, hid_t object, const char *name, double value)
{
    put_attribute(w, object, name, H5T_NATIVE_DOUBLE, 1, &value);
}

void h5_whole_attribute(h5_writer *w, hid_t object, const char *name, size_t count,
                        const int *values)
{
    put_attribute(w, object, name, H5T_NATIVE_INT, count, values);
}

static hid_t storage_for(h5_writer *w, const h5_dataset *d, const hsize_t *shape)
{
    hid_t creation = ordered_properties(w, H5P_DATASET_CREATE, false);
    hsize_t chunk[H5_MOST_AXES], total = 1;
    for (int i = 0; i < d->rank; i++) {
        chunk[i] = d->chunk[i] && d->chunk[i] < shape[i] ? d->chunk[i] : shape[i];
        total *= shape[i];
    }
    if (d->type && H5Tget_class(d->type) == H5T_FLOAT)
        check(w, H5Pset_fill_value(creation, H5T_NATIVE_DOUBLE, &(double){NAN}));
    /* A chunked dataset costs some kilobytes of its own. */
    if (d->type && total >= 256 && check(w, H5Pset_chunk(creation, d->rank, chunk)) &&
        check(w, H5Pset_shuffle(creation)))
        check(w, H5Pset_deflate(creation, 1));
    return creation;
}

static hid_t create_dataset(h5_writer *w, hid_t group, const h5_dataset *d)
{
    hsize_t shape[H5_MOST_AXES];
    for (int i = 0; i < d->rank; i++)
        shape[i] = d->axes[i].length;
    hid_t creation = storage_for(w, d, shape);
    hid_t space = keep(w, d->rank ? H5Screate_simple(d->rank, shape, NULL) : H5Screate(H5S_SCALAR));
    hid_t type = d->type ? d->type : keep(w, h5_text_type(H5T_VARIABLE));
    /* Chunks are written in order, so a few are all that is worth caching. */
    hid_t access = keep(w, H5Pcreate(H5P_DATASET_ACCESS));
    if (!check(w, H5Pset_chunk_cache(access, 31, 1 << 19, 1)))
        return -1;
    hid_t dataset = keep(w, H5Dcreate2(group, d->name, type, space, H5P_DEFAULT, creation, access));
    if (d->units)
        h5_text_attribute(w, dataset, "units", d->units);
    h5_text_attribute(w, dataset, "long_name", d->long_name);
    return dataset;
}

hid_t h5_add(h5_writer *w, hid_t group, const h5_dataset *d)
{
    hid_t dataset = create_dataset(w, group, d);
    for (int i = 0; i < d->rank && w->code == LYMPHCL_OK; i++)
        check(w, H5DSattach_scale(dataset, d->axes[i].scale, (unsigned)i));
    return dataset;
}

h5_axis h5_add_axis(h5_writer *w, hid_t group, const h5_dataset *d)
{
    h5_axis axis = {create_dataset(w, group, d), d->axes[0].length};
    if (w->code == LYMPHCL_OK)
        check(w, H5DSset_scale(axis.scale, d->name));
    return axis;
}

h5_axis h5_add_even_axis(h5_writer *w, hid_t group, const char *name, const char *units,
                         const char *long_name, size_t length, double first, double step)
{
    enum { BLOCK = 8192 };
    h5_axis axis = h5_add_axis(w, group,
                               &(h5_dataset){name,
                                             units,
                                             long_name,
                                             units ? H5T_IEEE_F64LE : H5T_STD_I32LE,
                                             1,
                                             {{-1, length}},
                                             {BLOCK}});
    /* Dividing by a whole rate gives 0.07 where multiplying by the step gives 0.07000000000000001.
     */
    double rate = round(1 / step), values[BLOCK];
    bool is_whole_rate = fabs(rate * step - 1) < 1e-14;
    for (size_t start = 0; start < length; start += BLOCK) {
        size_t count = length - start < BLOCK ? length - start : BLOCK;
        for (size_t i = 0; i < count; i++)
            values[i] =
                first + (is_whole_rate ? (double)(start + i) / rate : (double)(start + i) * step);
        h5_write(w, axis.scale, H5T_NATIVE_DOUBLE, &start, &count, values);
    }
    return axis;
}

hid_t h5_select(hid_t dataset, const size_t *start, const size_t *count, const size_t *stride,
                hid_t *file_space)
{
    *file_space = H5Dget_space(dataset);
    int rank = *file_space < 0 ? -1 : H5Sget_simple_extent_ndims(*file_space);
    if (rank < 0 || rank > H5_MOST_AXES)
        return -1;
    if (!start || rank == 0)
        return H5Scopy(*file_space);
    hsize_t shape[H5_MOST_AXES], from[H5_MOST_AXES], many[H5_MOST_AXES], apart[H5_MOST_AXES];
    if (H5Sget_simple_extent_dims(*file_space, shape, NULL) < 0)
        return -1;
    for (int i = 0; i < rank; i++) {
        from[i] = start[i];
        many[i] = count[i];
        apart[i] = stride ? stride[i] : 1;
        /* HDF5's own check wraps around. */
        if (apart[i] == 0 || from[i] > shape[i] ||
            (many[i] > 0 &&
             (from[i] == shape[i] || many[i] - 1 > (shape[i] - 1 - from[i]) / apart[i])))
            return -1;
    }
    if (H5Sselect_hyperslab(*file_space, H5S_SELECT_SET, from, apart, many, NULL) < 0)
        return -1;
    return H5Screate_simple(rank, many, NULL);
}

static void transfer(h5_writer *w, hid_t dataset, hid_t type, const size_t *start,
                     const size_t *count, const void *from, void *to)
{
    if (w->code != LYMPHCL_OK)
        return;
    hid_t file_space, memory = h5_select(dataset, start, count, NULL, &file_space);
    hid_t text = type ? -1 : h5_text_type(H5T_VARIABLE);
    if (check(w, memory))
        check(w, to ? H5Dread(dataset, type, memory, file_space, H5P_DEFAULT, to)
                    : H5Dwrite(dataset, type ? type : text, memory, file_space, H5P_DEFAULT, from));
    release(w, text);
    release(w, memory);
    release(w, file_space);
}

void h5_write(h5_writer *w, hid_t dataset, hid_t type, const size_t *start, const size_t *count,
              const void *values)
{
    transfer(w, dataset, type, start, count, values, NULL);
}

void h5_read_back(h5_writer *w, hid_t dataset, const size_t *start, const size_t *count,
                  double *values)
{
    transfer(w, dataset, H5T_NATIVE_DOUBLE, start, count, NULL, values);
}
