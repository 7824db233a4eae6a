/* A YAML document as a tree in which every node knows where it was written. */
#ifndef LYMPHCL_INPUT_TREE_H
#define LYMPHCL_INPUT_TREE_H

#include "base/system.h"
#include "input/unit_mix.h"

/* Where a tree came from. It must outlive the tree. */
typedef struct origin {
    path_text name, folder;
    bool is_override; /* one value from a flag or a call, not a file with lines */
    bool is_guessed;  /* its encoding */
    bool is_empty;    /* a file that sets nothing */
    bool is_file;     /* `name` is the path of what was read */
    bool is_stored;   /* in a result or checkpoint, which must open whatever its release allowed */
    bool is_in_use;   /* for its owner, while it looks for those that no node needs */
    struct origin *next;
} origin;

typedef enum { NODE_SCALAR, NODE_LIST, NODE_MAP, NODE_COLUMNS, NODE_NUMBERS } node_kind;

typedef struct node {
    node_kind kind;
    unsigned line;
    char thousands[4]; /* "500" for the first item of [135,500] */
    bool names_file;   /* a reader has taken it for a path */
    const origin *origin;
    char *key;  /* in a map */
    char *text; /* "" unless it is a scalar */
    struct node *children;
    size_t count;
    buffer numbers; /* doubles, in a NODE_NUMBERS */
} node;

lymphcl_code tree_parse(const char *text, const origin *from, node *root);
void tree_free(node *n);
lymphcl_code tree_scalar(const char *text, const origin *from, node *n);
/* An option of a call, as a node under its name. Free it whatever this returns. */
lymphcl_code tree_option(const char *name, const char *text, node *n);
/* Arrays that a program gave, copied as they are: a NODE_NUMBERS under each name. Free it whatever
 * this returns. */
lymphcl_code tree_columns(size_t rows, size_t columns, const char *const *names,
                          const double *const *values, const origin *from, node *n);
/* Each node of the copy has the original's origin. Free it whatever this returns. */
lymphcl_code tree_copy(const node *from, node *to);
/* The entry of a map under `key`, added empty if it is new. An empty node becomes a map. */
lymphcl_code tree_entry(node *map, const char *key, const origin *from, node **entry);
/* Moves `value` into `place`, which keeps its key. */
void tree_replace(node *place, node *value);
/* Sets an entry of a map, as if it had been written in the map's place. */
lymphcl_code tree_put_scalar(node *map, const char *key, const char *text);

/* A key with nothing after it. */
bool node_is_empty(const node *n);
/* NULL if `map` is NULL or has no such key. Letter case is free. */
const node *node_get(const node *map, const char *key);
path_text node_path(const node *n);
/* Appends the files that a tree came from, and those that node_path() has given for it, as
 * zero-ended absolute paths. */
void tree_list_files(const node *root, buffer *paths);
path_text node_place(const node *n);

/* Put the node's place in front of a new message, or of the last one unless `code` is LYMPHCL_OK.
 */
void set_node_error(const node *n, const char *format, ...) PRINTF_LIKE(2);
#define bad_node(n, ...) (set_node_error(n, __VA_ARGS__), (lymphcl_code)LYMPHCL_BAD_INPUT)
static inline lymphcl_code at_node(const node *n, lymphcl_code code)
{
    if (code != LYMPHCL_OK)
        set_node_error(n, "%s", lymphcl_last_error());
    return code;
}

/* NULL and empty nodes pass as empty maps. */
lymphcl_code node_expect_map(const node *n);
lymphcl_code node_expect_scalar(const node *n);
lymphcl_code node_expect_pair(const node *n, const char *example);
lymphcl_code node_require(const node *map, const char *key, const node **entry);

/* These leave the value alone if the node is NULL. */
lymphcl_code node_quantity(const node *n, const char *unit, double *value, bool *bare);
lymphcl_code node_quantity_among(const node *n, const char *unit, unit_mix *mix, double *value,
                                 bool *bare);
lymphcl_code node_in_range(const node *n, const char *unit, double least, double most,
                           double *value);
lymphcl_code node_whole(const node *n, double least, double most, double *value);
lymphcl_code node_choice(const node *n, const char *const *choices, int *value);
lymphcl_code node_flag(const node *n, int *value);
/* `place` has room for `longest` bytes and a zero. */
lymphcl_code node_text(const node *n, char *place, size_t longest);

#endif
