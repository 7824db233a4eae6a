/* The one place where a user's text file becomes UTF-8 with plain line ends. */
#ifndef LYMPHCL_INPUT_DECODE_H
#define LYMPHCL_INPUT_DECODE_H

#include "base/buffer.h"

/* Converts in place from UTF-8 or UTF-16, with or without a byte-order mark, or from Windows-1252.
 * `name` is for messages. `guessed`, which may be NULL, says that it was none of the first two. */
lymphcl_code decode_text(buffer *text, const char *name, bool *guessed);
/* Whether the bytes begin as those of a zip file do. */
bool is_archive(const buffer *bytes);
lymphcl_code read_text_file(const char *path, buffer *text, bool *guessed);

#define GUESSED_ENCODING                                                                           \
    "%s is not UTF-8 and was read as Windows-1252; if its words come out wrong, save it as UTF-8"

#endif
