/* Waveforms and initial profiles, from points or from a file of two columns. */
#include "input/decode.h"
#include "input/read.h"
#include "input/sheet.h"
#include "model/units.h"

static lymphcl_code add_point(const curve_axes *axes, point p, curve *c, size_t *culprit)
{
    size_t count = curve_length(c);
    short_text x_unit = unit_suffix(axes->x_unit), y_unit = unit_suffix(axes->y_unit);
    *culprit = 0;
    if (count == MOST_POINTS)
        return bad_input("more than the limit of %d points; thin them", MOST_POINTS);
    if (p.x < 0 || p.x > axes->x_most)
        return bad_input("%s = %g is outside its range of 0 to %g%s", axes->x_name, p.x,
                         axes->x_most, x_unit.text);
    if (count > 0 && p.x < curve_points(c)[count - 1].x)
        return bad_input("%s runs backwards, from %g to %g%s; put the points in order",
                         axes->x_name, curve_points(c)[count - 1].x, p.x, x_unit.text);
    *culprit = 1;
    if (p.y < axes->y_least || p.y > axes->y_most)
        return bad_input("%s = %g is outside its range of %g to %g%s", axes->y_name, p.y,
                         axes->y_least, axes->y_most, y_unit.text);
    buffer_add(c, &p, sizeof p);
    return buffer_check(c);
}

static const char *const x_names[] = {"t", "time", "x", NULL};

static bool is_axis_name(const char *name)
{
    static const char *const y_names[] = {"p", "pressure", "area", "velocity", NULL};
    return word_position(name, x_names) >= 0 || word_position(name, y_names) >= 0 ||
           is_parameter_name(name);
}

typedef struct {
    size_t column[2], width; /* of x and y */
    double factor[2];
} curve_columns;

static size_t filled_width(const sheet_row *row)
{
    size_t width = row_size(row);
    while (width > 0 && !*row_cell(row, width - 1))
        width--;
    return width;
}

static lymphcl_code find_columns(const sheet *s, const curve_axes *axes, curve_columns *found)
{
    const sheet_row *header = &s->header;
    size_t width = filled_width(header);
    /* The index that pandas and R put first has no name. */
    size_t first = width == 3 && !*row_cell(header, 0);
    *found = (curve_columns){{first, first + 1}, first + 2, {1, 1}};
    if (word_position(heading_of(row_cell(header, first + 1)).name.text, x_names) >= 0)
        *found = (curve_columns){{first + 1, first}, first + 2, {1, 1}};
    for (size_t k = 0; k < 2; k++) {
        heading h = heading_of(row_cell(header, found->column[k]));
        bool is_title = width != found->width && !is_axis_name(h.name.text);
        if (h.unit.text[0] && !is_title)
            TRY(at_cell(
                s, header, found->column[k],
                unit_factor(h.unit.text, k ? axes->y_unit : axes->x_unit, &found->factor[k])));
        /* "time_ms" or "pressure mmHg" must not be read in the default unit. */
        if (width == found->width && !h.unit.text[0] && !is_axis_name(h.name.text))
            return bad_cell(s, header->line, found->column[k],
                            "unknown heading; write '%s (%s)', with the unit in brackets",
                            k ? axes->y_name : axes->x_name, k ? axes->y_unit : axes->x_unit);
    }
    return LYMPHCL_OK;
}

static lymphcl_code read_rows(sheet *s, const curve_axes *axes, sheet_row *row, curve *c)
{
    curve_columns at;
    TRY(find_columns(s, axes, &at));
    for (;;) {
        TRY(sheet_next(s, row));
        if (row_size(row) == 0)
            break;
        if (filled_width(row) > at.width)
            return bad_cell(s, row->line, at.width, "expected only two columns, %s and %s",
                            axes->x_name, axes->y_name);
        point p;
        size_t culprit;
        TRY(sheet_quantity(s, row, at.column[0], axes->x_unit, at.factor[0], &p.x, NULL));
        TRY(sheet_quantity(s, row, at.column[1], axes->y_unit, at.factor[1], &p.y, NULL));
        lymphcl_code code = add_point(axes, p, c, &culprit);
        TRY(at_cell(s, row, at.column[culprit], code));
    }
    if (curve_length(c) == 0)
        return bad_input("%s has no rows of %s and %s", s->name, axes->x_name, axes->y_name);
    return sheet_check_marks(s);
}

lymphcl_code read_curve_text(const char *text, const char *name, const curve_axes *axes, curve *c)
{
    sheet s;
    sheet_row row = {0};
    lymphcl_code code = sheet_open(&s, text, name, is_axis_name, 2);
    if (code == LYMPHCL_OK)
        code = read_rows(&s, axes, &row, c);
    row_free(&row);
    sheet_close(&s);
    return code;
}

static lymphcl_code read_points(const node *list, const curve_axes *axes, curve *c)
{
    if (list->kind != NODE_LIST || list->count == 0)
        return bad_node(list, "points must be a list of [%s, %s] pairs", axes->x_name,
                        axes->y_name);
    for (size_t i = 0; i < list->count; i++) {
        const node *pair = &list->children[i];
        point p = {0, 0};
        size_t culprit;
        TRY(node_expect_pair(pair, "[0, 3.5]"));
        TRY(node_quantity(&pair->children[0], axes->x_unit, &p.x, NULL));
        TRY(node_quantity(&pair->children[1], axes->y_unit, &p.y, NULL));
        if (add_point(axes, p, c, &culprit) != LYMPHCL_OK)
            return bad_node(pair, "point %zu: %s", i + 1, lymphcl_last_error());
    }
    return LYMPHCL_OK;
}

lymphcl_code read_curve(const node *n, const curve_axes *axes, curve *c)
{
    TRY(node_expect_keys(n, (const char *const[]){"points", "file", NULL}));
    const node *points = node_get(n, "points"), *file = node_get(n, "file");
    if (!points == !file)
        return bad_node(n, "%s needs either 'points:' or 'file:'", n->key);
    if (points)
        return read_points(points, axes, c);
    TRY(node_expect_scalar(file));
    buffer text = {0};
    path_text path = node_path(file);
    lymphcl_code code = at_node(file, read_text_file(path.text, &text, NULL));
    if (code == LYMPHCL_OK)
        code = read_curve_text(text.data, path.text, axes, c);
    buffer_free(&text);
    return code;
}
