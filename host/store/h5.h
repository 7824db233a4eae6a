/* What reading and writing HDF5 share. */
#ifndef LYMPHCL_STORE_H5_H
#define LYMPHCL_STORE_H5_H

#include "store/writer.h"

#include <hdf5.h>

/* Every call of HDF5 lies between h5_enter() and h5_leave(), which may nest. They let one thread in
 * at a time, and keep HDF5 from printing its errors meanwhile. */
typedef struct {
    H5E_auto2_t handler;
    void *data;
    bool saved;
} h5_turn;

h5_turn h5_enter(void);
void h5_leave(h5_turn before);
/* For reading; negative on failure. */
hid_t h5_open(const char *path);
/* Returns false if closing fails. A negative identifier is left alone. */
bool h5_release(hid_t id);
hid_t h5_text_type(size_t size);

/* Sets a list of access properties to take no locks. */
herr_t h5_do_without_locks(hid_t access);
/* Selects a block in `*file_space` and gives a space for it in memory; negative on failure. */
hid_t h5_select(hid_t dataset, selection part, hid_t *file_space);

#endif
