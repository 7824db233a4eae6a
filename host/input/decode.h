/* The one place where a user's text file becomes UTF-8 with plain line ends. */
#ifndef LYMPHCL_INPUT_DECODE_H
#define LYMPHCL_INPUT_DECODE_H

#include "base/buffer.h"

/* Converts in place from UTF-8 or UTF-16, with or without a byte-order mark, or from Windows-1252.
 * `name` is for messages. */
lymphcl_code decode_text(buffer *text, const char *name);
lymphcl_code read_text_file(const char *path, buffer *text);

#endif
