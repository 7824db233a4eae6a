#include "input/workbook.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_SHEETS = 4096, MOST_FORMATS = 1 << 16 };

typedef struct {
    workbook *book;
    part_name folder, main, strings, styles;
    buffer formats; /* a number_look in a byte, by the format's number */
    int relations;
    bool is_in_cell_styles;
    uint32_t string_start;
} book_reader;

static bool ends_with(const char *text, const char *end)
{
    return strlen(text) >= strlen(end) && strcmp(text + strlen(text) - strlen(end), end) == 0;
}

static lymphcl_code take_relation(void *user, const char *tag, const char **attributes)
{
    book_reader *r = user;
    const char *type = xml_attribute(attributes, "Type"), *to = xml_attribute(attributes, "Target");
    part_name part;
    if (strcmp(tag, "Relationship") != 0)
        return LYMPHCL_OK;
    if (++r->relations > 4 * MOST_SHEETS)
        return damaged_package(&r->book->package, "it lists more parts than it can have");
    format_text(part.text, sizeof part.text, "%s%s", *to == '/' ? "" : r->folder.text,
                to + (*to == '/'));
    if (ends_with(type, "/officeDocument"))
        r->main = part;
    else if (ends_with(type, "/sharedStrings"))
        r->strings = part;
    else if (ends_with(type, "/styles"))
        r->styles = part;
    sheet_entry *sheets = ITEMS(r->book->sheets, sheet_entry);
    for (size_t k = 0;
         ends_with(type, "/worksheet") && k < ITEM_COUNT(r->book->sheets, sheet_entry); k++)
        if (strcmp(sheets[k].relation.text, xml_attribute(attributes, "Id")) == 0)
            sheets[k].part = part;
    return LYMPHCL_OK;
}

static lymphcl_code take_sheet(void *user, const char *tag, const char **attributes)
{
    workbook *w = ((book_reader *)user)->book;
    if (strcmp(tag, "workbookPr") == 0)
        w->counts_from_1904 |= word_position(xml_attribute(attributes, "date1904"),
                                             (const char *const[]){"1", "true", NULL}) >= 0;
    if (strcmp(tag, "sheet") != 0)
        return LYMPHCL_OK;
    if (ITEM_COUNT(w->sheets, sheet_entry) == MOST_SHEETS)
        return bad_input(
            "%s has more than the limit of %d sheets; save the one that is wanted by itself",
            w->package.name, MOST_SHEETS);
    sheet_entry entry = {.relation = excerpt(xml_attribute(attributes, "id")),
                         .is_hidden = strstr(xml_attribute(attributes, "state"), "idden") != NULL};
    format_text(entry.name, sizeof entry.name, "%s", xml_attribute(attributes, "name"));
    buffer_add(&w->sheets, &entry, sizeof entry);
    return buffer_check(&w->sheets);
}

/* By the letters of a format such as `hh:mm:ss.0`, but for those in quotes, after an escape, or in
 * brackets that hold a colour or a locale. */
static number_look look_of_code(const char *code)
{
    number_look look = SHOWN_PLAIN;
    for (const char *at = code; *at && *at != ';'; at++) {
        const bool is_elapsed = *at == '[' && at[1 + strspn(at + 1, "hHmMsS")] == ']';
        if (*at == '"' || (*at == '[' && !is_elapsed)) {
            const char *end = strchr(at + 1, *at == '"' ? '"' : ']');
            at = end ? end : at;
        } else if (strchr("\\_*", *at)) {
            at += at[1] != '\0';
        } else if (strchr("yYdD", *at)) {
            return SHOWN_AS_DATE;
        } else if (strchr("hHsS%", *at)) {
            look = *at == '%' ? SHOWN_AS_PERCENT : SHOWN_AS_TIME;
        }
    }
    return look;
}

/* The formats that every spreadsheet knows by their numbers (part 1, 18.8.30). */
static number_look built_in_look(unsigned long number)
{
    if (number == 9 || number == 10)
        return SHOWN_AS_PERCENT;
    if ((number >= 18 && number <= 21) || (number >= 45 && number <= 47) || number == 32 ||
        number == 33)
        return SHOWN_AS_TIME;
    return (number >= 14 && number <= 22) || (number >= 27 && number <= 36) ||
                   (number >= 50 && number <= 58)
               ? SHOWN_AS_DATE
               : SHOWN_PLAIN;
}

static lymphcl_code take_style(void *user, const char *tag, const char **attributes)
{
    book_reader *r = user;
    const unsigned long number =
        strtoul(xml_attribute(attributes, "numFmtId"), NULL, 10) % MOST_FORMATS;
    r->is_in_cell_styles |= strcmp(tag, "cellXfs") == 0;
    if (strcmp(tag, "numFmt") == 0)
        r->formats.data[number] = (char)look_of_code(xml_attribute(attributes, "formatCode"));
    if (strcmp(tag, "xf") == 0 && r->is_in_cell_styles)
        buffer_add(&r->book->looks, &r->formats.data[number], 1);
    return buffer_check(&r->book->looks);
}

static lymphcl_code end_styles(void *user, const char *tag, const char *text)
{
    (void)user;
    (void)text;
    return strcmp(tag, "cellXfs") == 0 ? LYMPHCL_CANCELLED : LYMPHCL_OK;
}

static lymphcl_code read_styles(book_reader *r)
{
    if (!buffer_grow(&r->formats, MOST_FORMATS))
        return out_of_memory();
    for (unsigned long number = 0; number < MOST_FORMATS; number++)
        r->formats.data[number] = (char)built_in_look(number);
    return package_read(&r->book->package, r->styles.text,
                        (xml_handlers){take_style, end_styles, r});
}

void workbook_open_in_string(workbook *w, const char *tag)
{
    w->is_in_phonetics |= strcmp(tag, "rPh") == 0;
}

/* A line end within a cell becomes a blank, so that each row stays one line. */
void workbook_close_in_string(workbook *w, const char *tag, const char *text)
{
    static const char carriage_return[] = "_x000D_";
    w->is_in_phonetics &= strcmp(tag, "rPh") != 0;
    if (strcmp(tag, "t") != 0 || w->is_in_phonetics)
        return;
    for (const char *at = text; *at; at++) {
        if (strncmp(at, carriage_return, strlen(carriage_return)) == 0)
            at += strlen(carriage_return) - 1;
        else
            buffer_add(&w->texts, (unsigned char)*at < ' ' ? " " : at, 1);
    }
}

static lymphcl_code open_string(void *user, const char *tag, const char **attributes)
{
    (void)attributes;
    workbook_open_in_string(((book_reader *)user)->book, tag);
    return LYMPHCL_OK;
}

static lymphcl_code close_string(void *user, const char *tag, const char *text)
{
    book_reader *r = user;
    workbook *w = r->book;
    workbook_close_in_string(w, tag, text);
    if (strcmp(tag, "si") != 0)
        return LYMPHCL_OK;
    buffer_add(&w->shared, &r->string_start, sizeof r->string_start);
    buffer_add(&w->texts, "", 1);
    r->string_start = (uint32_t)w->texts.size;
    TRY(buffer_check(&w->shared));
    return buffer_check(&w->texts);
}

static lymphcl_code read_parts(book_reader *r)
{
    package *p = &r->book->package;
    const xml_handlers relations = {take_relation, NULL, r};
    if (package_has(p, "_rels/.rels"))
        TRY(package_read(p, "_rels/.rels", relations));
    if (ends_with(r->main.text, ".xml"))
        TRY(package_read(p, r->main.text, (xml_handlers){take_sheet, NULL, r}));
    if (r->book->sheets.size == 0)
        return bad_input(
            "%s is an archive, but no .xlsx workbook; save the table as .xlsx or as CSV", p->name);
    const char *slash = strrchr(r->main.text, '/'), *file = slash ? slash + 1 : r->main.text;
    part_name own;
    format_text(r->folder.text, sizeof r->folder.text, "%.*s", (int)(file - r->main.text),
                r->main.text);
    format_text(own.text, sizeof own.text, "%s_rels/%s.rels", r->folder.text, file);
    TRY(package_read(p, own.text, relations));
    if (package_has(p, r->strings.text))
        TRY(package_read(p, r->strings.text, (xml_handlers){open_string, close_string, r}));
    return package_has(p, r->styles.text) ? read_styles(r) : LYMPHCL_OK;
}

lymphcl_code workbook_open(workbook *w, const buffer *bytes, const char *name)
{
    book_reader r = {.book = w};
    *w = (workbook){0};
    lymphcl_code code = package_open(&w->package, bytes, name);
    if (code == LYMPHCL_OK)
        code = read_parts(&r);
    buffer_free(&r.formats);
    return code;
}

void workbook_close(workbook *w)
{
    package_close(&w->package);
    buffer *owned[] = {&w->sheets, &w->texts, &w->shared, &w->looks};
    for (size_t i = 0; i < COUNT_OF(owned); i++)
        buffer_free(owned[i]);
}
