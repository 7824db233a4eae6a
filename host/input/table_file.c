#include "input/table_file.h"

#include "base/warnings.h"
#include "input/decode.h"
#include "input/worksheet.h"
#include "model/spec.h"

#include <string.h>

typedef struct {
    char text[512];
} name_list;

static void add_name(name_list *list, const char *name)
{
    const size_t used = strlen(list->text);
    if (used + 2 * sizeof(short_text) < sizeof list->text)
        format_text(list->text + used, sizeof list->text - used, "%s'%s'", used ? ", " : "",
                    excerpt(name).text);
    else if (list->text[used - 1] != '.')
        format_text(list->text + used, sizeof list->text - used, " ...");
}

static lymphcl_code find_sheet(const workbook *w, const char *wanted, const sheet_entry **found)
{
    const sheet_entry *all = ITEMS(w->sheets, sheet_entry);
    name_list names = {""};
    *found = NULL;
    for (size_t k = 0; k < ITEM_COUNT(w->sheets, sheet_entry); k++) {
        if (same_word(all[k].name, wanted) ||
            (!*found && strcmp(number_text((double)k + 1).text, wanted) == 0))
            *found = &all[k];
        add_name(&names, all[k].name);
    }
    return *found ? LYMPHCL_OK
                  : bad_input("%s has no sheet '%s'; its sheets are %s", w->package.name,
                              excerpt(wanted).text, names.text);
}

/* Of those that show and have cells. A sheet is searched only as far as its first cell. */
static lymphcl_code first_sheet(workbook *w, buffer *warnings, const sheet_entry **found)
{
    enum { MOST_SEARCHED = 64 };
    const sheet_entry *all = ITEMS(w->sheets, sheet_entry);
    name_list others = {""};
    *found = NULL;
    for (size_t k = 0; k < ITEM_COUNT(w->sheets, sheet_entry) && k < MOST_SEARCHED; k++) {
        bool has_cells = false;
        if (!all[k].is_hidden)
            TRY(worksheet_has_cells(w, &all[k], &has_cells));
        if (has_cells && *found)
            add_name(&others, all[k].name);
        *found = has_cells && !*found ? &all[k] : *found;
    }
    if (!*found)
        return bad_input(
            "%s shows no sheet with cells; if one is hidden, name it with --sheet or 'sheet:'",
            w->package.name);
    if (others.text[0])
        add_warning(warnings,
                    "%s: the sheet '%s' is read, and not %s; choose one with --sheet, or with "
                    "'sheet:' beside 'file:'",
                    w->package.name, excerpt((*found)->name).text, others.text);
    return LYMPHCL_OK;
}

static lymphcl_code unpack(buffer *bytes, const char *name, const char *sheet, buffer *warnings)
{
    workbook w;
    buffer text = {0};
    const sheet_entry *which = NULL;
    lymphcl_code code = workbook_open(&w, bytes, name);
    if (code == LYMPHCL_OK)
        code = *sheet ? find_sheet(&w, sheet, &which) : first_sheet(&w, warnings, &which);
    if (code == LYMPHCL_OK)
        code = worksheet_text(&w, which, &text);
    workbook_close(&w);
    buffer_free(bytes);
    *bytes = text;
    return code;
}

lymphcl_code decode_table(buffer *text, const char *name, const char *sheet, buffer *warnings,
                          bool *guessed)
{
    if (is_archive(text))
        TRY(unpack(text, name, sheet, warnings));
    else if (*sheet)
        return bad_input("%s is no .xlsx workbook, so it has no sheet '%s'; leave the sheet out",
                         name, excerpt(sheet).text);
    return decode_text(text, name, guessed);
}

lymphcl_code read_table_file(const char *path, const char *sheet, buffer *warnings, buffer *text,
                             bool *guessed)
{
    TRY(read_file(path, MOST_FILE_BYTES, text));
    return decode_table(text, path, sheet, warnings, guessed);
}

lymphcl_code read_table_of(const node *n, buffer *warnings, buffer *text, bool *guessed)
{
    const node *file = n, *sheet = node_get(n, "sheet");
    if (n->kind == NODE_MAP)
        TRY(node_require(n, "file", &file));
    TRY(node_expect_scalar(file));
    if (sheet)
        TRY(node_expect_scalar(sheet));
    return at_node(file, read_table_file(node_path(file).text, sheet ? sheet->text : "", warnings,
                                         text, guessed));
}
