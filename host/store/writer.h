/* Where the datasets of a result go: into an HDF5 file, or into memory. Every axis of every dataset
 * has a scale, which makes the file netCDF-4 as well.
 *
 * The first failure is remembered and later calls do nothing, so a caller checks once, at the end.
 */
#ifndef LYMPHCL_STORE_WRITER_H
#define LYMPHCL_STORE_WRITER_H

#include "input/resolved.h"

typedef enum { AS_TEXT, AS_INT, AS_INT64, AS_SIZE, AS_FLOAT, AS_DOUBLE } value_type;
typedef int64_t object_id; /* of a group or a dataset */

enum { MOST_AXES = 4 };

typedef struct {
    object_id scale;
    size_t length;
} dataset_axis;

typedef struct {
    const char *name, *units, *long_name; /* `units` may be NULL */
    value_type type;
    int rank;
    dataset_axis axes[MOST_AXES];
    size_t chunk[MOST_AXES]; /* zeros take the whole axis */
} dataset_form;

/* `start` and `count` have one entry for each axis, or are NULL for all. `stride` may be NULL. */
typedef struct {
    const size_t *start, *count, *stride;
} selection;

typedef struct writer writer;

typedef struct {
    object_id (*add_group)(writer *w, const char *name);
    object_id (*add_dataset)(writer *w, object_id group, const dataset_form *form);
    /* Makes a dataset a scale, or attaches its scales to it. */
    void (*link_axes)(writer *w, object_id dataset, const dataset_form *form, bool is_axis);
    void (*put_attribute)(writer *w, object_id object, const char *name, value_type type,
                          size_t count, const void *values);
    void (*write)(writer *w, object_id dataset, value_type type, selection part,
                  const void *values);
    void (*read_back)(writer *w, object_id dataset, selection part, double *values);
    /* Fills a dataset of one text. */
    void (*put_ensemble)(writer *w, object_id dataset, resolved *ensemble);
} writer_methods;

struct writer {
    const writer_methods *methods;
    object_id root;
    lymphcl_code code;
};

/* Takes over a failure from elsewhere. Returns whether all is still well. */
bool writer_note(writer *w, lymphcl_code code);

object_id writer_group(writer *w, const char *name);
object_id writer_add(writer *w, object_id group, const dataset_form *form);
/* A one-dimensional dataset that is its own scale; `axes[0].length` is its length. */
dataset_axis writer_add_axis(writer *w, object_id group, const dataset_form *form);
/* An axis of `first`, `first + step`, ...: whole numbers, unless it has units. */
dataset_axis writer_add_even_axis(writer *w, object_id group, const char *name, const char *units,
                                  const char *long_name, size_t length, double first, double step);

void writer_write(writer *w, object_id dataset, value_type type, const size_t *start,
                  const size_t *count, const void *values);
/* One text of a list. */
void writer_write_text(writer *w, object_id dataset, size_t position, const char *text);
void writer_read_back(writer *w, object_id dataset, const size_t *start, const size_t *count,
                      double *values);
void writer_put_ensemble(writer *w, object_id dataset, resolved *ensemble);

void writer_text_attribute(writer *w, object_id object, const char *name, const char *text);
void writer_number_attribute(writer *w, object_id object, const char *name, double value);
void writer_whole_attribute(writer *w, object_id object, const char *name, size_t count,
                            const int *values);
/* Gives a dataset the words for its values, from 0 until `word` returns NULL. */
void writer_name_values(writer *w, object_id dataset, const char *(*word)(int));

#endif
