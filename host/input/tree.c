/* Building trees, with libyaml. */
#include "input/tree.h"

#include "base/text.h"

#include <stdlib.h>
#include <string.h>
#include <yaml.h>

enum { MOST_DEPTH = 16, MOST_NODES = 4000000, MOST_ANCHORS = 1000, MOST_ALIASED_BYTES = 16 << 20 };

typedef struct {
    char *name;
    node copy; /* shallow: the tree owns what it points to */
} anchor;

typedef struct {
    yaml_parser_t parser;
    const char *text;
    const origin *origin;
    anchor anchors[MOST_ANCHORS];
    size_t anchor_count, nodes, aliased_bytes;
    size_t scalar_end; /* where the last scalar ended, in characters */
} builder;

static char no_text[] = "";

void tree_free(node *n)
{
    for (size_t i = 0; i < n->count; i++)
        tree_free(&n->children[i]);
    free(n->children);
    free(n->key);
    buffer_free(&n->numbers);
    if (n->text != no_text)
        free(n->text);
    *n = (node){.text = no_text, .origin = n->origin};
}

lymphcl_code tree_scalar(const char *text, const origin *from, node *n)
{
    char *copy = strdup(text);
    n->origin = from;
    n->text = copy ? copy : no_text;
    return copy ? LYMPHCL_OK : out_of_memory();
}

/* The array's room is the next power of two. */
static lymphcl_code add_child(node *parent, const origin *from, node **child)
{
    if ((parent->count & (parent->count - 1)) == 0) {
        node *grown =
            realloc(parent->children, (parent->count ? 2 * parent->count : 1) * sizeof *grown);
        if (!grown)
            return out_of_memory();
        parent->children = grown;
    }
    *child = &parent->children[parent->count++];
    **child = (node){.text = no_text, .origin = from};
    return LYMPHCL_OK;
}

static lymphcl_code set_key(node *n, const char *key)
{
    n->key = strdup(key);
    return n->key ? LYMPHCL_OK : out_of_memory();
}

lymphcl_code tree_option(const char *name, const char *text, node *n)
{
    static const origin from = {.name = {"option"}, .is_override = true};
    *n = (node){.key = strdup(name)};
    return n->key ? tree_scalar(text, &from, n) : out_of_memory();
}

lymphcl_code tree_columns(size_t rows, size_t columns, const char *const *names,
                          const double *const *values, const origin *from, node *n)
{
    *n = (node){.kind = NODE_COLUMNS, .text = no_text, .origin = from};
    for (size_t k = 0; k < columns; k++) {
        node *column;
        TRY(add_child(n, from, &column));
        TRY(set_key(column, names[k]));
        column->kind = NODE_NUMBERS;
        buffer_add(&column->numbers, values[k], rows * sizeof(double));
        TRY(buffer_check(&column->numbers));
    }
    return LYMPHCL_OK;
}

lymphcl_code tree_copy(const node *from, node *to)
{
    *to = (node){.kind = from->kind, .line = from->line, .origin = from->origin, .text = no_text};
    memcpy(to->thousands, from->thousands, sizeof to->thousands);
    if (from->key)
        TRY(set_key(to, from->key));
    if (from->text && from->text[0])
        TRY(tree_scalar(from->text, from->origin, to));
    if (from->numbers.size > 0)
        buffer_add(&to->numbers, from->numbers.data, from->numbers.size);
    for (size_t i = 0; i < from->count; i++) {
        node *child;
        TRY(add_child(to, from->origin, &child));
        TRY(tree_copy(&from->children[i], child));
    }
    return buffer_check(&to->numbers);
}

lymphcl_code tree_entry(node *map, const char *key, const origin *from, node **entry)
{
    TRY(node_expect_map(map));
    map->kind = NODE_MAP;
    const node *found = node_get(map, key);
    if (found) {
        *entry = &map->children[found - map->children];
        return LYMPHCL_OK;
    }
    TRY(add_child(map, from, entry));
    lymphcl_code code = set_key(*entry, key);
    map->count -= code != LYMPHCL_OK;
    return code;
}

void tree_replace(node *place, node *value)
{
    value->key = place->key;
    place->key = NULL;
    tree_free(place);
    *place = *value;
    *value = (node){.text = no_text};
}

lymphcl_code tree_put_scalar(node *map, const char *key, const char *text)
{
    node *entry, value = {0};
    TRY(tree_entry(map, key, map->origin, &entry));
    TRY(tree_scalar(text, map->origin, &value));
    tree_replace(entry, &value);
    entry->line = map->line;
    return LYMPHCL_OK;
}

/* Text pasted from a web page brings faults that the parser's own words do not name. */
static const char *syntax_mend(const char *text)
{
    if (strncmp(text, "```", 3) == 0 || strstr(text, "\n```"))
        return "remove the lines of ``` around the text";
    if (strstr(text, ":\xc2\xa0") || strstr(text, "\n\xc2\xa0"))
        return "a no-break space stands after a colon or in an indent; type a plain space there";
    return "indent with spaces and not tabs, close every bracket, and quote text that holds a "
           "colon";
}

static lymphcl_code next_event(builder *b, yaml_event_t *event)
{
    if (yaml_parser_parse(&b->parser, event))
        return LYMPHCL_OK;
    const yaml_parser_t *p = &b->parser;
    if (p->error == YAML_MEMORY_ERROR)
        return out_of_memory();
    node here = {.origin = b->origin, .line = (unsigned)p->problem_mark.line + 1};
    if (p->error == YAML_READER_ERROR)
        return bad_input("%s: %s at byte %zu; remove that character", b->origin->name.text,
                         p->problem, p->problem_offset);
    return bad_node(&here, "not valid YAML at column %zu: %s; %s", p->problem_mark.column + 1,
                    p->problem, syntax_mend(b->text));
}

static lymphcl_code copy_aliased(builder *b, const node *from, int depth, node *to)
{
    b->aliased_bytes += sizeof *from + strlen(from->text) + (to->key ? strlen(to->key) : 0);
    if (b->aliased_bytes > MOST_ALIASED_BYTES || depth > MOST_DEPTH)
        return bad_node(from,
                        "aliases expand past the limit of %d MiB or %d levels; write the "
                        "values out",
                        MOST_ALIASED_BYTES >> 20, MOST_DEPTH);
    to->kind = from->kind;
    to->line = from->line;
    if (from->kind == NODE_SCALAR)
        return tree_scalar(from->text, b->origin, to);
    for (size_t i = 0; i < from->count; i++) {
        node *child;
        TRY(add_child(to, b->origin, &child));
        if (from->kind == NODE_MAP)
            TRY(set_key(child, from->children[i].key));
        TRY(copy_aliased(b, &from->children[i], depth + 1, child));
    }
    return LYMPHCL_OK;
}

static lymphcl_code follow_alias(builder *b, const char *name, int depth, node *n)
{
    for (size_t i = b->anchor_count; i-- > 0;)
        if (strcmp(b->anchors[i].name, name) == 0)
            return copy_aliased(b, &b->anchors[i].copy, depth, n);
    return bad_node(n, "the alias *%s has no anchor before it", excerpt(name).text);
}

static lymphcl_code remember_anchor(builder *b, const yaml_char_t *name, const node *n)
{
    if (!name)
        return LYMPHCL_OK;
    if (b->anchor_count == MOST_ANCHORS)
        return bad_node(n, "more than %d anchors; write the values out", MOST_ANCHORS);
    char *copy = strdup((const char *)name);
    if (!copy)
        return out_of_memory();
    b->anchors[b->anchor_count++] = (anchor){copy, *n};
    return LYMPHCL_OK;
}

static lymphcl_code build(builder *b, const yaml_event_t *event, int depth, node *n);

/* In brackets, YAML cuts 135,000 in two. No key starts with a digit, and nobody lists 0 as 000. */
static lymphcl_code check_for_cut_number(const builder *b, const yaml_event_t *event, node *parent)
{
    node *last = parent->count > 0 ? &parent->children[parent->count - 1] : NULL;
    if (!last || !last->text[0] || !is_digit(last->text[strlen(last->text) - 1]) ||
        event->type != YAML_SCALAR_EVENT || event->start_mark.index != b->scalar_end + 1)
        return LYMPHCL_OK;
    const char *rest = (const char *)event->data.scalar.value;
    size_t digits = strspn(rest, "0123456789");
    double value;
    if (digits == 3 && !strchr(last->text, '.'))
        memcpy(last->thousands, rest, digits);
    if (!read_number(last->text, &value) ||
        (parent->kind == NODE_MAP ? digits == 0 : last->thousands[0] != '0'))
        return LYMPHCL_OK;
    return bad_node(last,
                    "'%s,%s' is not a plain number; use a decimal point and no thousands "
                    "separator, and put a space after the commas of a list",
                    excerpt(last->text).text, excerpt(rest).text);
}

static lymphcl_code build_child(builder *b, const yaml_event_t *event, int depth, node *parent)
{
    node *child;
    TRY(check_for_cut_number(b, event, parent));
    TRY(add_child(parent, b->origin, &child));
    child->line = (unsigned)event->start_mark.line + 1;
    if (parent->kind == NODE_LIST)
        return build(b, event, depth, child);
    if (event->type != YAML_SCALAR_EVENT)
        return bad_node(child, "a key must be a plain name");
    TRY(set_key(child, trim((char *)event->data.scalar.value)));
    yaml_event_t value;
    TRY(next_event(b, &value));
    lymphcl_code code = build(b, &value, depth, child);
    yaml_event_delete(&value);
    return code;
}

static lymphcl_code build_children(builder *b, int depth, node *n)
{
    if (depth > MOST_DEPTH)
        return bad_node(n, "nested deeper than the limit of %d levels", MOST_DEPTH);
    for (bool more = true; more;) {
        yaml_event_t event;
        TRY(next_event(b, &event));
        more = event.type != YAML_MAPPING_END_EVENT && event.type != YAML_SEQUENCE_END_EVENT;
        lymphcl_code code = more ? build_child(b, &event, depth + 1, n) : LYMPHCL_OK;
        yaml_event_delete(&event);
        TRY(code);
    }
    return LYMPHCL_OK;
}

static lymphcl_code build(builder *b, const yaml_event_t *event, int depth, node *n)
{
    if (++b->nodes > MOST_NODES)
        return bad_node(n, "more than %d values; put long lists in a table file", MOST_NODES);
    if (event->type == YAML_ALIAS_EVENT)
        return follow_alias(b, (const char *)event->data.alias.anchor, depth, n);
    if (event->type == YAML_SCALAR_EVENT) {
        TRY(tree_scalar((const char *)event->data.scalar.value, b->origin, n));
        b->scalar_end = event->end_mark.index;
        return remember_anchor(b, event->data.scalar.anchor, n);
    }
    n->kind = event->type == YAML_MAPPING_START_EVENT ? NODE_MAP : NODE_LIST;
    TRY(build_children(b, depth, n));
    return remember_anchor(b,
                           n->kind == NODE_MAP ? event->data.mapping_start.anchor
                                               : event->data.sequence_start.anchor,
                           n);
}

static lymphcl_code build_document(builder *b, node *root)
{
    for (bool more = true, built = false; more;) {
        yaml_event_t event;
        TRY(next_event(b, &event));
        yaml_event_type_t type = event.type;
        bool is_value = (type == YAML_SCALAR_EVENT && event.data.scalar.length > 0) ||
                        type == YAML_MAPPING_START_EVENT || type == YAML_SEQUENCE_START_EVENT ||
                        type == YAML_ALIAS_EVENT;
        lymphcl_code code = LYMPHCL_OK;
        if (is_value) {
            root->line = (unsigned)event.start_mark.line + 1;
            code = built ? bad_node(root, "a second YAML document begins; keep one in each file")
                         : build(b, &event, 0, root);
            built = true;
        }
        more = type != YAML_STREAM_END_EVENT;
        yaml_event_delete(&event);
        TRY(code);
    }
    return LYMPHCL_OK;
}

lymphcl_code tree_parse(const char *text, const origin *from, node *root)
{
    *root = (node){.text = no_text, .origin = from, .line = 1};
    builder *b = calloc(1, sizeof *b);
    if (!b || !yaml_parser_initialize(&b->parser)) {
        free(b);
        return out_of_memory();
    }
    b->text = text;
    b->origin = from;
    yaml_parser_set_input_string(&b->parser, (const unsigned char *)text, strlen(text));
    lymphcl_code code = build_document(b, root);
    for (size_t i = 0; i < b->anchor_count; i++)
        free(b->anchors[i].name);
    yaml_parser_delete(&b->parser);
    free(b);
    if (code != LYMPHCL_OK)
        tree_free(root);
    return code;
}
