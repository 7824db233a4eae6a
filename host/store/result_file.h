/* The result file, which docs/result-file.md describes. */
#ifndef LYMPHCL_STORE_RESULT_FILE_H
#define LYMPHCL_STORE_RESULT_FILE_H

#include "store/journal.h"

enum { RESULT_FORMAT_VERSION = 1 };

/* Counts the members that the journal lacks, and writes nothing if there are any. With NULL for
 * `missing` they are written as pending, and the file is marked as partial. */
lymphcl_code result_write(const char *path, journal *j, const spec *s, const char *yaml,
                          size_t *missing);

bool is_hdf5_file(const char *path);
bool result_is_partial(const lymphcl_result *r);
/* From a result, or from the folder of an unfinished run. */
lymphcl_code result_read_ensemble(const char *path, buffer *yaml);
lymphcl_code result_ensemble_text(lymphcl_result *r, buffer *yaml);

#endif
