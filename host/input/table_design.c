/* The table design: one member a row. */
#include "design/design.h"
#include "input/decode.h"
#include "input/read.h"
#include "input/sheet.h"
#include "model/units.h"

#include <stdlib.h>
#include <string.h>

typedef enum { COLUMN_EMPTY, COLUMN_IGNORED, COLUMN_LABEL, COLUMN_PARAMETER } column_kind;

typedef struct {
    column_kind kind;
    target target;
    double factor;
    bool has_unit, warned;
} column;

typedef struct {
    spec *spec;
    sheet sheet;
    sheet_row row;
    buffer columns;
    double *values;
    bool has_labels;
} table_reader;

static bool is_row_number_name(const char *name)
{
    static const char *const names[] = {"",     "Unnamed: 0", "index", "X",
                                        "...1", "member",     "row",   NULL};
    return word_position(name, names) >= 0;
}

static bool is_label_name(const char *name)
{
    static const char *const names[] = {"label", "labels", "name", "case",
                                        "id",    "sample", "note", NULL};
    return word_position(name, names) >= 0;
}

static bool is_text(const char *cell)
{
    double value;
    return *cell && !read_number(cell, &value) && !same_word(cell, "nan") && !same_word(cell, "na");
}

static lymphcl_code add_parameter_column(table_reader *r, heading h, column *c)
{
    varied *v;
    TRY(add_varied(r->spec, h.name.text, &v));
    *c = (column){COLUMN_PARAMETER, v->target, 1, h.unit.text[0] != '\0', false};
    return c->has_unit ? unit_factor(h.unit.text, parameters[v->target.id].unit, &c->factor)
                       : LYMPHCL_OK;
}

/* What a column is for shows in its heading or, failing that, in its first cell. */
static lymphcl_code classify(table_reader *r, size_t position, column *c)
{
    heading h = heading_of(row_cell(&r->sheet.header, position));
    const char *first = row_cell(&r->row, position);
    bool is_parameter = is_parameter_name(h.name.text);
    if (!is_parameter && (is_label_name(h.name.text) || is_text(first))) {
        if (r->has_labels)
            spec_warn(r->spec,
                      "%s: column %zu (%s) is text and is left out, since there are labels already",
                      r->sheet.name, position + 1, h.name.text);
        c->kind = r->has_labels ? COLUMN_IGNORED : COLUMN_LABEL;
        r->has_labels = true;
        r->sheet.text_first_column |= position == 0;
    } else if (design_width(&r->spec->design) == 0 && *first && is_row_number_name(h.name.text) &&
               !first[strspn(first, "0123456789")]) {
        c->kind = COLUMN_IGNORED;
    } else if (h.name.text[0]) {
        return add_parameter_column(r, h, c);
    }
    return LYMPHCL_OK;
}

static lymphcl_code read_header(table_reader *r)
{
    sheet *s = &r->sheet;
    if (row_size(&s->header) == 0)
        return bad_input(
            "%s:1: there is no header; add a first row of parameter names or, for a SALib "
            "sample, give 'table: {file: ..., parameters: ...}'",
            s->name);
    /* R's write.table gives the quoted row names no heading at all. */
    if (row_size(&r->row) == row_size(&s->header) + 1 && *s->rest != '\0' &&
        strncmp(s->rest, "\"2\"", 3) == 0 && strcmp(row_cell(&r->row, 0), "1") == 0) {
        size_t *starts =
            buffer_grow(&s->header.starts, sizeof *starts) ? ITEMS(s->header.starts, size_t) : NULL;
        if (!starts)
            return out_of_memory();
        memmove(starts + 1, starts, (row_size(&s->header) - 1) * sizeof *starts);
        starts[0] = s->header.text.size;
    }
    for (size_t i = 0; i < row_size(&s->header); i++) {
        column c = {COLUMN_EMPTY, {0, 0}, 1, false, false};
        TRY(at_cell(s, &s->header, i, classify(r, i, &c)));
        buffer_add(&r->columns, &c, sizeof c);
    }
    if (design_width(&r->spec->design) == 0)
        return bad_cell(s, s->header.line, 0,
                        "the header names no parameter; 'lymphcl parameters' lists them");
    return buffer_check(&r->columns);
}

static lymphcl_code read_value(table_reader *r, size_t position, column *c)
{
    double value;
    bool bare;
    const sheet_row *row = &r->row;
    if (position >= row_size(row))
        return bad_cell(&r->sheet, row->line, position,
                        "the row ends after %zu cells; give a value in every column",
                        row_size(row));
    TRY(sheet_quantity(&r->sheet, row, position, parameters[c->target.id].unit, c->factor, &value,
                       &bare));
    bare = bare && !c->has_unit;
    TRY(at_cell(&r->sheet, row, position, parameter_check(c->target, value, bare)));
    if (bare && !c->warned && parameter_looks_like_si(c->target.id, value)) {
        char place[PATH_SIZE];
        format_text(place, sizeof place, "%s:%zu", r->sheet.name, row->line);
        warn_if_si(r->spec, place, c->target, value);
        c->warned = true;
    }
    buffer_add(&r->spec->design.rows, &value, sizeof value);
    return LYMPHCL_OK;
}

static lymphcl_code check_member(table_reader *r)
{
    design_values(r->spec, r->spec->design.members, r->values);
    target culprit;
    if (spec_check_values(r->spec, r->values, &culprit) == LYMPHCL_OK)
        return LYMPHCL_OK;
    size_t position = 0;
    for (size_t i = 0; r->columns.data && i < ITEM_COUNT(r->columns, column); i++) {
        const column *c = &ITEMS(r->columns, column)[i];
        if (c->kind == COLUMN_PARAMETER && c->target.id == culprit.id &&
            c->target.item == culprit.item)
            position = i;
    }
    return at_cell(&r->sheet, &r->row, position, LYMPHCL_BAD_INPUT);
}

static void warn_if_total(table_reader *r, const char *label)
{
    static const char *const words[] = {"total", "sum", "mean", "average", "SD", NULL};
    if (word_position(label, words) >= 0 && r->spec->warnings.size < 8192)
        spec_warn(r->spec,
                  "%s:%zu: the row '%s' will run as a member; remove it if it sums up the others",
                  r->sheet.name, r->row.line, label);
}

static lymphcl_code read_member(table_reader *r)
{
    design *d = &r->spec->design;
    size_t width = ITEM_COUNT(r->columns, column);
    if (d->members == MOST_MEMBERS)
        return bad_cell(&r->sheet, r->row.line, 0,
                        "more than the limit of %d members; split the table", MOST_MEMBERS);
    for (size_t i = 0; i < width || i < row_size(&r->row); i++) {
        column *c = i < width ? &ITEMS(r->columns, column)[i] : NULL;
        column_kind kind = c ? c->kind : COLUMN_EMPTY;
        const char *cell = row_cell(&r->row, i);
        if (c && kind == COLUMN_PARAMETER) {
            TRY(read_value(r, i, c));
        } else if (kind == COLUMN_LABEL) {
            warn_if_total(r, cell);
            buffer_add(&d->label_starts, &d->labels.size, sizeof d->labels.size);
            buffer_add(&d->labels, cell, strlen(cell) + 1);
        } else if (*cell && kind == COLUMN_EMPTY) {
            return bad_cell(&r->sheet, r->row.line, i,
                            "'%s' has no heading above it; name the column, or look "
                            "for a stray delimiter or decimal comma",
                            excerpt(cell).text);
        }
    }
    if (d->rows.failed || d->labels.failed || d->label_starts.failed)
        return out_of_memory();
    TRY(check_member(r));
    d->members++;
    return LYMPHCL_OK;
}

/* A SALib parameter file has one line for each column of the sample, starting with its name. */
static lymphcl_code read_salib_names(table_reader *r, const char *path, const char *text)
{
    size_t line = 1;
    for (const char *at = text; *at; line++) {
        const char *start = skip_blanks(at);
        at += strcspn(at, "\n");
        at += *at == '\n';
        if (*start == '#' || *start == '\n' || !*start)
            continue;
        start += *start == '"';
        char name[64];
        format_text(name, sizeof name, "%.*s", (int)strcspn(start, " \t,;\"\n"), start);
        column c;
        if (add_parameter_column(r, heading_of(name), &c) != LYMPHCL_OK)
            return bad_input("%s:%zu: %s", path, line, lymphcl_last_error());
        buffer_add(&r->columns, &c, sizeof c);
    }
    return r->columns.size ? buffer_check(&r->columns) : bad_input("%s names no parameter", path);
}

static lymphcl_code read_members(table_reader *r, const char *text, const char *name)
{
    bool named = r->columns.size > 0;
    TRY(sheet_open(&r->sheet, text, name, named ? NULL : is_parameter_name, 1));
    TRY(sheet_next(&r->sheet, &r->row));
    if (row_size(&r->row) == 0)
        return bad_input(
            "%s has no members; it needs a row of parameter names, then a row of numbers for each",
            name);
    if (!named)
        TRY(read_header(r));
    while (row_size(&r->row) > 0) {
        TRY(read_member(r));
        TRY(sheet_next(&r->sheet, &r->row));
    }
    return sheet_check_marks(&r->sheet);
}

static lymphcl_code read_named_file(const node *file, buffer *text, bool *guessed)
{
    TRY(node_expect_scalar(file));
    return at_node(file, read_text_file(node_path(file).text, text, guessed));
}

static lymphcl_code read_sources(table_reader *r, const node *n, buffer *names, buffer *text)
{
    const node *file = n, *inline_text = node_get(n, "text"), *salib = node_get(n, "parameters");
    if (n->kind != NODE_SCALAR) {
        TRY(node_expect_keys(n, (const char *const[]){"file", "parameters", "text", NULL}));
        file = node_get(n, "file");
    }
    if (!file == !inline_text || (file && node_is_empty(file)))
        return bad_node(n, "table needs either the path of a file or 'text:'");
    if (salib) {
        TRY(read_named_file(salib, names, NULL));
        TRY(read_salib_names(r, node_path(salib).text, names->data));
    }
    if (inline_text)
        return read_members(r, inline_text->text, node_place(inline_text).text);
    bool guessed;
    TRY(read_named_file(file, text, &guessed));
    TRY(read_members(r, text->data, node_path(file).text));
    if (guessed && r->has_labels)
        spec_warn(r->spec, GUESSED_ENCODING, node_path(file).text);
    return LYMPHCL_OK;
}

lymphcl_code read_table_design(const node *n, spec *s)
{
    table_reader r = {.spec = s, .values = calloc(value_count(s), sizeof(double))};
    buffer names = {0}, text = {0};
    s->design.kind = DESIGN_TABLE;
    s->design.members = 0;
    lymphcl_code code = r.values ? read_sources(&r, n, &names, &text) : out_of_memory();
    buffer_free(&names);
    buffer_free(&text);
    buffer_free(&r.columns);
    row_free(&r.row);
    sheet_close(&r.sheet);
    free(r.values);
    return code;
}
