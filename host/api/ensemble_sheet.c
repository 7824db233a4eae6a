/* Choosing the sheet of the one workbook that an ensemble names. */
#include "api/ensemble.h"

#include <string.h>

static bool names_workbook(const node *n)
{
    const char *dot = strrchr(n->text, '.');
    return dot && (same_word(dot, ".xlsx") || same_word(dot, ".xlsm"));
}

/* The node that is to hold a workbook's 'file' and 'sheet'. */
static void find_workbooks(node *n, node **found, size_t *count)
{
    for (node *child = n->children; n->count > 0 && child < n->children + n->count; child++) {
        if (child->key && names_workbook(child) &&
            word_position(child->key, (const char *const[]){"file", "table", "data", NULL}) >= 0) {
            *found = same_word(child->key, "file") ? n : child;
            ++*count;
        }
        find_workbooks(child, found, count);
    }
}

lymphcl_code lymphcl_ensemble_set_sheet(lymphcl_ensemble *e, const char *sheet)
{
    node *place = NULL, map = {0};
    size_t count = 0;
    find_workbooks(&e->root, &place, &count);
    if (count != 1 || !place)
        return bad_input("cannot choose the sheet '%s', since the ensemble names %s",
                         excerpt(sheet).text,
                         count ? "several workbooks; write 'sheet:' beside each 'file:'"
                               : "no .xlsx workbook; leave the sheet out");
    resolved_release(e->resolved);
    e->resolved = NULL;
    if (place->kind == NODE_SCALAR) {
        lymphcl_code code = tree_scalar("", place->origin, &map);
        map.line = place->line;
        if (code == LYMPHCL_OK)
            code = tree_put_scalar(&map, "file", place->text);
        if (code == LYMPHCL_OK)
            tree_replace(place, &map);
        tree_free(&map);
        TRY(code);
    }
    return tree_put_scalar(place, "sheet", sheet);
}
