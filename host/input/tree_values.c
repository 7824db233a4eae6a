/* Reading values out of trees, with errors that name their place. */
#include "input/tree.h"

#include "model/parameters.h"
#include "model/units.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

bool node_is_empty(const node *n)
{
    return n->kind == NODE_SCALAR && !n->text[0];
}

const node *node_get(const node *map, const char *key)
{
    for (size_t i = 0; map && map->kind == NODE_MAP && i < map->count; i++)
        if (same_word(map->children[i].key, key))
            return &map->children[i];
    return NULL;
}

path_text node_path(const node *n)
{
    ((node *)n)->names_file = true;
    return path_join(n->origin->folder.text, n->text);
}

static void add_file(const char *path, buffer *paths)
{
    char whole[PATH_MAX];
    if (realpath(path, whole))
        buffer_add(paths, whole, strlen(whole) + 1);
}

static void list_named_files(const node *n, buffer *paths)
{
    if (n->names_file)
        add_file(node_path(n).text, paths);
    for (size_t i = 0; i < n->count; i++)
        list_named_files(&n->children[i], paths);
}

void tree_list_files(const node *root, buffer *paths)
{
    if (root->origin->is_file)
        add_file(root->origin->name.text, paths);
    list_named_files(root, paths);
}

path_text node_place(const node *n)
{
    char line[16] = "";
    if (!n->origin->is_override)
        format_text(line, sizeof line, ":%u", n->line);
    return path_with_suffix(n->origin->name.text, line);
}

void set_node_error(const node *n, const char *format, ...)
{
    char message[2048];
    va_list arguments;
    va_start(arguments, format);
    format_list(message, sizeof message, format, arguments);
    va_end(arguments);
    set_error("%s: %s", node_place(n).text, message);
}

static short_text name_of(const node *n)
{
    return excerpt(n->key ? n->key : "this");
}

static short_text listed(const char *const *words)
{
    short_text out = {{0}};
    for (const char *const *word = words; *word; word++) {
        size_t used = strlen(out.text);
        format_text(out.text + used, sizeof out.text - used, "%s%s", used ? ", " : "", *word);
    }
    return out;
}

lymphcl_code node_expect_map(const node *n)
{
    if (!n || n->kind == NODE_MAP || node_is_empty(n))
        return LYMPHCL_OK;
    if (n->kind == NODE_COLUMNS)
        return bad_node(n, "the members came as arrays, which have no keys; set the whole design");
    return bad_node(n,
                    "%s must hold 'key: value' entries, with a space after each colon, not %s%s%s",
                    name_of(n).text, n->kind == NODE_LIST ? "a list" : "'", excerpt(n->text).text,
                    n->kind == NODE_LIST ? "" : "'");
}

lymphcl_code node_expect_scalar(const node *n)
{
    if (n->kind == NODE_SCALAR)
        return LYMPHCL_OK;
    return bad_node(n, "%s must be a single value, not a %s", name_of(n).text,
                    n->kind == NODE_LIST ? "list" : "map");
}

lymphcl_code node_expect_pair(const node *n, const char *example)
{
    if (n->kind == NODE_LIST && n->count == 2)
        return LYMPHCL_OK;
    return bad_node(n, "%s must be a pair, as in %s", name_of(n).text, example);
}

lymphcl_code node_require(const node *map, const char *key, const node **entry)
{
    *entry = node_get(map, key);
    return *entry ? LYMPHCL_OK : bad_node(map, "%s needs '%s:'", name_of(map).text, key);
}

lymphcl_code node_quantity(const node *n, const char *unit, double *value, bool *bare)
{
    if (!n)
        return LYMPHCL_OK;
    TRY(node_expect_scalar(n));
    if (read_quantity(n->text, unit, 1, value, bare) == LYMPHCL_OK)
        return LYMPHCL_OK;
    return bad_node(n, "%s%s%s", n->key ? name_of(n).text : "", n->key ? ": " : "",
                    lymphcl_last_error());
}

lymphcl_code node_quantity_among(const node *n, const char *unit, unit_mix *mix, double *value,
                                 bool *bare)
{
    bool is_bare = false;
    TRY(node_quantity(n, unit, value, &is_bare));
    if (n && mix)
        unit_mix_add(mix, n->text, *value, is_bare);
    if (n && bare)
        *bare = is_bare;
    return LYMPHCL_OK;
}

lymphcl_code node_in_range(const node *n, const char *unit, double least, double most,
                           double *value)
{
    TRY(node_quantity(n, unit, value, NULL));
    if (!n || (*value >= least && *value <= most))
        return LYMPHCL_OK;
    return bad_node(n, "%s = %s is outside its range of %s to %s%s", name_of(n).text,
                    excerpt(n->text).text, number_text(least).text, number_text(most).text,
                    unit_suffix(unit).text);
}

lymphcl_code node_whole(const node *n, double least, double most, double *value)
{
    TRY(node_in_range(n, "1", least, most, value));
    if (!n || *value == floor(*value))
        return LYMPHCL_OK;
    return bad_node(n, "%s = %s must be a whole number", name_of(n).text, excerpt(n->text).text);
}

lymphcl_code node_choice(const node *n, const char *const *choices, int *value)
{
    if (!n)
        return LYMPHCL_OK;
    TRY(node_expect_scalar(n));
    *value = word_position(n->text, choices);
    if (*value >= 0)
        return LYMPHCL_OK;
    return bad_node(n, "%s cannot be '%s'; choose one of %s", name_of(n).text,
                    excerpt(n->text).text, listed(choices).text);
}

lymphcl_code node_flag(const node *n, int *value)
{
    static const char *const words[] = {"false", "true", "no", "yes", "off", "on", NULL};
    TRY(node_choice(n, words, value));
    *value %= 2;
    return LYMPHCL_OK;
}

lymphcl_code node_text(const node *n, char *place, size_t longest)
{
    if (n && strlen(n->text) > longest)
        return bad_node(n, "%s is longer than the limit of %zu bytes", n->key, longest);
    if (n)
        format_text(place, longest + 1, "%s", n->text);
    return LYMPHCL_OK;
}
