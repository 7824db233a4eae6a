#include "store/h5.h"

#include "base/system.h"

#include <fcntl.h>
#include <pthread.h>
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
    /* A thread that ends with errors on its stack leaks them, and HDF5 complains of it at exit. */
    (void)H5Eclear2(H5E_DEFAULT);
    if (before.saved)
        (void)H5Eset_auto2(H5E_DEFAULT, before.handler, before.data);
    pthread_mutex_unlock(&library_lock);
}

/* Earlier versions, and 1.12.0, take this only from HDF5_USE_FILE_LOCKING. */
herr_t h5_do_without_locks(hid_t access)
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
    hid_t file = access >= 0 && (has_locks || h5_do_without_locks(access) >= 0)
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

hid_t h5_select(hid_t dataset, selection part, hid_t *file_space)
{
    *file_space = H5Dget_space(dataset);
    int rank = *file_space < 0 ? -1 : H5Sget_simple_extent_ndims(*file_space);
    if (rank < 0 || rank > MOST_AXES)
        return -1;
    if (!part.start || rank == 0)
        return H5Scopy(*file_space);
    hsize_t from[MOST_AXES], many[MOST_AXES], apart[MOST_AXES];
    for (int i = 0; i < rank; i++) {
        from[i] = part.start[i];
        many[i] = part.count[i];
        apart[i] = part.stride ? part.stride[i] : 1;
    }
    if (H5Sselect_hyperslab(*file_space, H5S_SELECT_SET, from, apart, many, NULL) < 0 ||
        H5Sselect_valid(*file_space) <= 0)
        return -1;
    return H5Screate_simple(rank, many, NULL);
}
