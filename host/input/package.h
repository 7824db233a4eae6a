/* A zip archive of XML parts, as an .xlsx workbook is (ECMA-376, part 2). */
#ifndef LYMPHCL_INPUT_PACKAGE_H
#define LYMPHCL_INPUT_PACKAGE_H

#include "base/buffer.h"

/* Of all its parts together, and of a sheet's text. docs/ensemble-file.md states it. */
enum { MOST_UNPACKED_BYTES = 512 << 20 };

typedef struct {
    struct zip *archive;
    const char *name;        /* for messages */
    double unpacked, parsed; /* bytes: of all its parts, and of those that were read so far */
} package;

/* Tags and attributes come without their prefixes. A handler may be NULL. One that returns
 * LYMPHCL_CANCELLED ends the reading, and that is no failure. */
typedef struct {
    lymphcl_code (*open)(void *user, const char *tag, const char **attributes);
    /* `text` is all that came since the last tag. */
    lymphcl_code (*close)(void *user, const char *tag, const char *text);
    void *user;
} xml_handlers;

/* The bytes must outlive it. Close it whatever this returns. */
lymphcl_code package_open(package *p, const buffer *bytes, const char *name);
void package_close(package *p);
bool package_has(const package *p, const char *part);
lymphcl_code package_read(package *p, const char *part, xml_handlers handlers);

/* "" if there is none. */
const char *xml_attribute(const char **attributes, const char *name);

#define damaged_package(p, what)                                                                   \
    bad_input("%s is a damaged workbook (%s); open it in a spreadsheet, and save it again",        \
              (p)->name, what)

#endif
