/* Makes a result, which docs/result-file.md describes, from what a sink holds. */
#ifndef LYMPHCL_STORE_RESULT_WRITE_H
#define LYMPHCL_STORE_RESULT_WRITE_H

#include "analysis/accuracy.h"
#include "input/resolved.h"
#include "store/sink.h"
#include "store/writer.h"

/* Counts the members that the sink lacks, and writes nothing if there are any. With NULL for
 * `missing` they are written as pending, and the file is marked as partial. `found` may be NULL. */
lymphcl_code result_write_file(const char *path, sink *from, resolved *ensemble,
                               const accuracy *found, size_t *missing);
/* The sink must hold every member. */
lymphcl_code result_make_in_memory(sink *from, resolved *ensemble, const accuracy *found,
                                   lymphcl_result **result);
/* One that holds nothing but the group "accuracy". */
lymphcl_code result_make_of_accuracy(const spec *s, const accuracy *found, lymphcl_result **result);

/* When, by which version and in which precision, as attributes of a group. */
void write_making(writer *w, object_id group, const spec *s);

#endif
