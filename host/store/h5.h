/* Writing HDF5 that is also netCDF-4: every axis of every dataset has a dimension scale.
 *
 * The first failure is remembered and later calls do nothing, so a writer checks once, at
 * h5_close(). Identifiers stay open until then. */
#ifndef LYMPHCL_STORE_H5_H
#define LYMPHCL_STORE_H5_H

#include "base/buffer.h"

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

typedef struct {
    const char *path;
    hid_t file;
    lymphcl_code code;
    buffer open_ids;
    h5_turn turn;
} h5_writer;

enum { H5_MOST_AXES = 4 };

typedef struct {
    hid_t scale;
    size_t length;
} h5_axis;

typedef struct {
    const char *name, *units, *long_name; /* `units` may be NULL */
    hid_t type;                           /* in the file; 0 for texts */
    int rank;
    h5_axis axes[H5_MOST_AXES];
    size_t chunk[H5_MOST_AXES]; /* zeros take the whole axis */
} h5_dataset;

void h5_create(h5_writer *w, const char *path);
lymphcl_code h5_close(h5_writer *w);
/* Takes over a failure from elsewhere. Returns whether all is still well. */
bool h5_note(h5_writer *w, lymphcl_code code);

hid_t h5_group(h5_writer *w, const char *name);
hid_t h5_add(h5_writer *w, hid_t group, const h5_dataset *d);
/* A one-dimensional dataset that is its own scale; `axes[0].length` is its length. */
h5_axis h5_add_axis(h5_writer *w, hid_t group, const h5_dataset *d);
/* An axis of `first`, `first + step`, ...: whole numbers, unless it has units. */
h5_axis h5_add_even_axis(h5_writer *w, hid_t group, const char *name, const char *units,
                         const char *long_name, size_t length, double first, double step);

/* `start` and `count` have one entry for each axis, or are NULL for all. A `type` of 0 is texts. */
void h5_write(h5_writer *w, hid_t dataset, hid_t type, const size_t *start, const size_t *count,
              const void *values);
void h5_read_back(h5_writer *w, hid_t dataset, const size_t *start, const size_t *count,
                  double *values);

void h5_text_attribute(h5_writer *w, hid_t object, const char *name, const char *text);
void h5_number_attribute(h5_writer *w, hid_t object, const char *name, double value);
void h5_whole_attribute(h5_writer *w, hid_t object, const char *name, size_t count,
                        const int *values);

/* Selects a block in `*file_space` and gives a space for it in memory; negative on failure. */
hid_t h5_select(hid_t dataset, const size_t *start, const size_t *count, const size_t *stride,
                hid_t *file_space);

#endif
