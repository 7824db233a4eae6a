/* Warnings, as zero-ended texts in a buffer. */
#ifndef LYMPHCL_BASE_WARNINGS_H
#define LYMPHCL_BASE_WARNINGS_H

#include "base/buffer.h"

/* Says nothing twice. Past a few dozen, one last warning says that there are more. */
void add_warning(buffer *warnings, const char *format, ...) PRINTF_LIKE(2);
/* With the column "message", as table_finish() hands it over. */
lymphcl_code warnings_table(const buffer *warnings, lymphcl_code code, lymphcl_table **out);

#endif
