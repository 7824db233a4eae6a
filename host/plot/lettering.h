/* Text as a picture shows it. */
#ifndef LYMPHCL_PLOT_LETTERING_H
#define LYMPHCL_PLOT_LETTERING_H

#include <stddef.h>

/* The shown unit for one of the library's, with its proper signs, in a static buffer. */
const char *printed_unit(const char *unit);
/* "name (unit)", in a static buffer. */
const char *with_unit(const char *name, const char *unit);
/* About how wide it is in the usual font, in pixels. */
double text_width(const char *text);

/* The caller frees these. The first is the start of a text, on one line. The second breaks it in
 * two if it is wider than this. */
char *shortened(const char *text, size_t most);
char *wrapped(const char *text, double width);

#endif
