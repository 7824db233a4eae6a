/* Each row becomes the map that an ensemble file would have for it, in default units. */
#include "input/edge_table.h"

#include "base/warnings.h"
#include "input/decode.h"
#include "input/sheet.h"

#include <string.h>

typedef struct {
    const char *key; /* NULL if the column is left out */
    bool is_number, is_untitled;
    sheet_column quantity;
} column;

typedef struct {
    edge_list *list;
    sheet sheet;
    sheet_row row;
    buffer text, columns;
} table_reader;

static heading_fit judge_heading(const char *cell, const void *user)
{
    (void)user;
    const heading h = heading_of(cell);
    return word_position(h.name, edge_keys) >= 0 || is_parameter_name(h.name) ? HEADING_SURE
                                                                              : HEADING_UNKNOWN;
}

static bool is_missing(const char *cell)
{
    static const char *const marks[] = {"", "NaN", "NA", "N/A", "#N/A", "-", NULL};
    return word_position(cell, marks) >= 0;
}

static lymphcl_code classify(table_reader *r, size_t position, column *c)
{
    const char *label = row_cell(&r->sheet.header, position), *first = row_cell(&r->row, position);
    const heading h = heading_of(label);
    const int own = word_position(h.name, edge_keys);
    parameter_id id;
    c->is_untitled = !*label && position > 0;
    if (c->is_untitled || (position == 0 && is_row_number_heading(label)))
        return LYMPHCL_OK;
    const lymphcl_code code = check_edge_key(h.name, &id);
    if (code != LYMPHCL_OK && id == ID_COUNT && !cell_is_quantity(first)) {
        add_warning(r->sheet.kind.warnings, "%s: column %zu is left out, since %s", r->sheet.name,
                    position + 1, lymphcl_last_error());
        return LYMPHCL_OK;
    }
    TRY(code);
    c->key = own >= 0 ? edge_keys[own] : parameters[id].name;
    c->is_number = own < 0 || own == EDGE_LYMPHANGIONS;
    for (size_t i = 0; i < position; i++)
        if (ITEMS(r->columns, column)[i].key == c->key)
            return bad_input("'%s' repeats column %zu; keep one", excerpt(label).text, i + 1);
    return c->is_number ? sheet_column_open(&r->sheet, position, label,
                                            own < 0 ? parameters[id].unit : "1", &c->quantity)
                        : LYMPHCL_OK;
}

static lymphcl_code read_header(table_reader *r)
{
    sheet *s = &r->sheet;
    if (row_size(&s->header) == 0 || row_size(&r->row) == 0)
        return bad_input("%s has no edges; it needs a header such as 'name,from,to,lymphangions', "
                         "and then a row for each",
                         s->name);
    TRY(sheet_allow_row_names(s, &r->row));
    if (!buffer_grow(&r->columns, row_size(&s->header) * sizeof(column)))
        return out_of_memory();
    int ends = 0;
    for (size_t i = 0; i < row_size(&s->header); i++) {
        const int own = word_position(heading_of(row_cell(&s->header, i)).name, edge_keys);
        ends += own == EDGE_FROM || own == EDGE_TO;
    }
    if (ends < SIDES)
        return bad_input(
            "%s:%zu: a table of edges needs the columns 'from' and 'to'; its headings are %s",
            s->name, s->header.line, sheet_headings(s).text);
    for (size_t i = 0; i < row_size(&s->header); i++)
        TRY(at_cell(s, &s->header, i, classify(r, i, &ITEMS(r->columns, column)[i])));
    return LYMPHCL_OK;
}

static lymphcl_code take_cell(table_reader *r, size_t position, node *map)
{
    column *c =
        position < ITEM_COUNT(r->columns, column) ? &ITEMS(r->columns, column)[position] : NULL;
    const char *cell = row_cell(&r->row, position);
    if (*cell && (!c || c->is_untitled))
        return bad_cell(&r->sheet, r->row.line, position,
                        "'%s' has no heading above it; name the column, or look for a stray "
                        "delimiter or decimal comma",
                        excerpt(cell).text);
    if (!c || !c->key || (c->is_number ? is_missing(cell) : !*cell))
        return LYMPHCL_OK;
    double value = 0;
    if (c->is_number)
        TRY(sheet_read(&r->sheet, &r->row, &c->quantity, &value, NULL));
    node *entry, scalar = {0};
    TRY(tree_entry(map, c->key, map->origin, &entry));
    TRY(tree_scalar(c->is_number ? number_text(value).text : cell, map->origin, &scalar));
    tree_replace(entry, &scalar);
    entry->line = map->line;
    return LYMPHCL_OK;
}

/* An empty cell leaves a vessel the common value, but "NaN" may be a measurement that failed. */
static void warn_of_marks(const table_reader *r)
{
    const topology *t = &r->list->spec->topology;
    const edge *own = edge_at(t, edge_count(t) - 1);
    for (size_t i = 0; i < ITEM_COUNT(r->columns, column) && own->lymphangions > 0; i++) {
        const column *c = &ITEMS(r->columns, column)[i];
        const char *cell = row_cell(&r->row, i);
        if (c->is_number && c->key != parameters[PAR_resistance].name && *cell && is_missing(cell))
            add_warning(r->sheet.kind.warnings,
                        "%s:%zu: %s of '%s' is '%s', so it takes the common value; give a number, "
                        "or leave the cell empty",
                        r->sheet.name, r->row.line, c->key, own->name.text, cell);
    }
}

static lymphcl_code read_row(table_reader *r)
{
    node map = {.kind = NODE_MAP, .line = (unsigned)r->row.line};
    TRY(tree_scalar("", &r->list->from, &map));
    lymphcl_code code = LYMPHCL_OK;
    for (size_t i = 0; code == LYMPHCL_OK && i < row_size(&r->row); i++)
        code = take_cell(r, i, &map);
    if (code == LYMPHCL_OK)
        code = add_edge(r->list, &map);
    tree_free(&map);
    return code;
}

static lymphcl_code read_rows(table_reader *r, const node *file)
{
    const char *path = r->list->from.name.text;
    buffer *warnings = &r->list->spec->warnings;
    bool is_guessed = false;
    TRY(at_node(file, read_text_file(path, &r->text, &is_guessed)));
    if (is_guessed)
        add_warning(warnings, GUESSED_ENCODING, path);
    TRY(sheet_open(&r->sheet, r->text.data, path,
                   (sheet_kind){judge_heading, NULL, SIDES, warnings}));
    TRY(sheet_next(&r->sheet, &r->row));
    TRY(read_header(r));
    while (row_size(&r->row) > 0) {
        TRY(read_row(r));
        warn_of_marks(r);
        TRY(sheet_next(&r->sheet, &r->row));
    }
    for (size_t i = 0; i < ITEM_COUNT(r->columns, column); i++)
        if (ITEMS(r->columns, column)[i].is_number)
            sheet_column_close(&r->sheet, &ITEMS(r->columns, column)[i].quantity);
    return sheet_check_marks(&r->sheet);
}

lymphcl_code read_edge_table(const node *file, edge_list *list)
{
    table_reader r = {.list = list};
    TRY(node_expect_scalar(file));
    list->from = (origin){.name = node_path(file)};
    const lymphcl_code code = read_rows(&r, file);
    sheet_close(&r.sheet);
    row_free(&r.row);
    buffer_free(&r.text);
    buffer_free(&r.columns);
    return code;
}
