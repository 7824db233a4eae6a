/* Windows that are too short to hold a beat of their vessel. */
#ifndef LYMPHCL_API_WINDOW_WARNINGS_H
#define LYMPHCL_API_WINDOW_WARNINGS_H

#include "base/buffer.h"

/* Adds a warning, with the length that would do, if the result has any. */
lymphcl_code warn_of_short_windows(lymphcl_result *result, buffer *warnings);

#endif
