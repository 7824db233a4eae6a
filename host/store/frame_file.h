/* Reading checksummed frames from a file that may be torn or damaged anywhere. A failure of the
 * disk is an error, and is never taken for damage. */
#ifndef LYMPHCL_STORE_FRAME_FILE_H
#define LYMPHCL_STORE_FRAME_FILE_H

#include "store/frame.h"

typedef struct {
    uint64_t start;
    size_t size;
    char bytes[32768];
} read_ahead;

typedef struct {
    int file;
    const char *path;
    uint64_t end;
    read_ahead *ahead; /* zeroed, for reading in order; or NULL */
} frame_file;

lymphcl_code frame_file_measure(frame_file *f, int file, const char *path);
/* Leaves `bytes` empty if no sound frame begins at the offset. */
lymphcl_code frame_file_read(const frame_file *f, uint64_t offset, buffer *bytes);
/* Reads the first sound frame from `*offset` on, and moves `*offset` to its start. Leaves `bytes`
 * empty if there is none. */
lymphcl_code frame_file_find(const frame_file *f, uint64_t *offset, buffer *bytes);

#endif
