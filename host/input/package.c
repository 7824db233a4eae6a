#include "input/package.h"

#include <expat.h>
#include <string.h>
#include <zip.h>

/* A spreadsheet's own limits are far lower. These keep a hostile file from taking long. */
enum { DEEPEST = 64, LONGEST_TEXT = 1 << 18, MOST_BYTES_BETWEEN_TAGS = 8 << 20, BLOCK = 1 << 18 };
/* The start of each sheet is read to see whether it has cells, and one is then read whole. */
enum { MOST_READ_AGAIN = 32 << 20 };

typedef struct {
    package *package;
    xml_handlers handlers;
    XML_Parser parser;
    lymphcl_code code;
    buffer text;
    int depth;
    size_t since_tag;
} part_reader;

static lymphcl_code check_size(package *p)
{
    double total = 0;
    for (zip_int64_t i = zip_get_num_entries(p->archive, 0); i-- > 0;) {
        zip_stat_t entry;
        if (zip_stat_index(p->archive, (zip_uint64_t)i, 0, &entry) != 0)
            return damaged_package(p, zip_strerror(p->archive));
        total += (double)entry.size;
    }
    p->unpacked = total;
    return total <= MOST_UNPACKED_BYTES
               ? LYMPHCL_OK
               : bad_input("%s unpacks to %.0f MiB, past the limit of %d MiB; save the sheet that "
                           "is wanted as CSV",
                           p->name, total / (1 << 20), MOST_UNPACKED_BYTES >> 20);
}

lymphcl_code package_open(package *p, const buffer *bytes, const char *name)
{
    zip_error_t error;
    zip_error_init(&error);
    zip_source_t *source = zip_source_buffer_create(bytes->data, bytes->size, 0, &error);
    *p = (package){source ? zip_open_from_source(source, ZIP_RDONLY, &error) : NULL, name, 0, 0};
    const lymphcl_code code = p->archive ? check_size(p)
                              : zip_error_code_zip(&error) == ZIP_ER_MEMORY
                                  ? out_of_memory()
                                  : damaged_package(p, zip_error_strerror(&error));
    if (!p->archive)
        zip_source_free(source);
    zip_error_fini(&error);
    return code;
}

void package_close(package *p)
{
    if (p->archive)
        zip_discard(p->archive);
    p->archive = NULL;
}

bool package_has(const package *p, const char *part)
{
    return zip_name_locate(p->archive, part, ZIP_FL_NOCASE) >= 0;
}

static const char *without_prefix(const char *name)
{
    const char *colon = strchr(name, ':');
    return colon ? colon + 1 : name;
}

const char *xml_attribute(const char **attributes, const char *name)
{
    for (; *attributes; attributes += 2)
        if (strcmp(without_prefix(*attributes), name) == 0)
            return attributes[1];
    return "";
}

/* Expat may call a handler again after it was stopped, so each looks at the code first. */
static void note(part_reader *r, lymphcl_code code)
{
    r->code = code;
    if (code != LYMPHCL_OK)
        (void)XML_StopParser(r->parser, XML_FALSE);
}

static void on_open(void *user, const char *tag, const char **attributes)
{
    part_reader *r = user;
    if (r->code != LYMPHCL_OK)
        return;
    r->since_tag = 0;
    buffer_truncate(&r->text, 0);
    if (++r->depth > DEEPEST)
        note(r, damaged_package(r->package, "its XML is nested too deeply"));
    else if (r->handlers.open)
        note(r, r->handlers.open(r->handlers.user, without_prefix(tag), attributes));
}

static void on_close(void *user, const char *tag)
{
    part_reader *r = user;
    r->depth--;
    if (r->code == LYMPHCL_OK && r->handlers.close)
        note(r, r->handlers.close(r->handlers.user, without_prefix(tag), buffer_text(&r->text)));
    buffer_truncate(&r->text, 0);
}

static void on_text(void *user, const char *text, int length)
{
    part_reader *r = user;
    if (r->code != LYMPHCL_OK)
        return;
    buffer_add(&r->text, text, (size_t)length);
    note(r, r->text.size > LONGEST_TEXT
                ? damaged_package(r->package, "a text is too long for a cell")
                : buffer_check(&r->text));
}

/* Only a document type can define entities, and no part may have one. */
static void on_doctype(void *user, const char *name, const char *system, const char *public,
                       int has_subset)
{
    (void)name;
    (void)system;
    (void)public;
    (void)has_subset;
    part_reader *r = user;
    note(r, damaged_package(r->package, "its XML declares a document type"));
}

static lymphcl_code parse(part_reader *r, zip_file_t *file, zip_uint64_t size)
{
    for (zip_int64_t got = 1; got > 0;) {
        void *block = XML_GetBuffer(r->parser, BLOCK);
        if (!block)
            return out_of_memory();
        got = zip_fread(file, block, BLOCK);
        if (got < 0)
            return damaged_package(r->package, zip_file_strerror(file));
        r->since_tag += (size_t)got;
        if ((zip_uint64_t)got > size || r->since_tag > MOST_BYTES_BETWEEN_TAGS)
            return damaged_package(r->package, "a part is longer than it can be");
        size -= (zip_uint64_t)got;
        r->package->parsed += (double)got;
        if (r->package->parsed > r->package->unpacked + MOST_READ_AGAIN)
            return damaged_package(r->package, "several sheets share one part");
        if (XML_ParseBuffer(r->parser, (int)got, got == 0) == XML_STATUS_OK)
            continue;
        if (r->code != LYMPHCL_OK)
            return r->code == LYMPHCL_CANCELLED ? LYMPHCL_OK : r->code;
        return damaged_package(r->package, XML_ErrorString(XML_GetErrorCode(r->parser)));
    }
    return LYMPHCL_OK;
}

lymphcl_code package_read(package *p, const char *part, xml_handlers handlers)
{
    zip_stat_t entry;
    zip_file_t *file = zip_stat(p->archive, part, ZIP_FL_NOCASE, &entry) == 0
                           ? zip_fopen_index(p->archive, entry.index, 0)
                           : NULL;
    if (!file)
        return damaged_package(p, zip_strerror(p->archive));
    part_reader r = {.package = p, .handlers = handlers, .parser = XML_ParserCreate(NULL)};
    if (r.parser) {
        XML_SetUserData(r.parser, &r);
        XML_SetElementHandler(r.parser, on_open, on_close);
        XML_SetCharacterDataHandler(r.parser, on_text);
        XML_SetStartDoctypeDeclHandler(r.parser, on_doctype);
    }
    const lymphcl_code code = r.parser ? parse(&r, file, entry.size) : out_of_memory();
    XML_ParserFree(r.parser);
    buffer_free(&r.text);
    (void)zip_fclose(file);
    return code;
}
