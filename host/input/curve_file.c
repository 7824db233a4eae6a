/* A waveform or an initial profile from two columns of a sheet. */
#include "base/warnings.h"
#include "input/curve_input.h"
#include "input/sheet.h"
#include "model/units.h"

#include <string.h>

lymphcl_code curve_add_point(const curve_axes *axes, point p, curve *c, int *culprit)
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

enum { AXIS_X, AXIS_Y, AXES };

static const char *const choice_keys[AXES] = {"time", "column"};

/* What the words of a heading's name say. */
typedef struct {
    bool names[AXES], has_unknown_word, is_prose;
} wording;

static wording wording_of(const char *name)
{
    static const char *const x_words[] = {"t", "time", "times", "timestamp", "x", "position", NULL};
    static const char *const y_words[] = {"p",    "pressure", "pressures", "pin",
                                          "pout", "pe",       "area",      "a",
                                          "u",    "value",    "velocity",  NULL};
    static const char *const qualifiers[] = {
        "in",      "out",          "e",       "ext",      "inlet",      "outlet",   "input",
        "output",  "inflow",       "outflow", "upstream", "downstream", "external", "transmural",
        "luminal", "intraluminal", "applied", "imposed",  "set",        "avg",      "mean",
        "elapsed", "initial",      "L",       "A0",       NULL};
    static const char *const prose[] = {"vs", "vs.", "versus", "against", "over", "for", NULL};
    wording w = {.names[AXIS_Y] = is_parameter_name(name)};
    short_text word;
    for (const char *at = w.names[AXIS_Y] ? "" : name; (at = next_word(at, &word));) {
        bool is_x = word_position(word.text, x_words) >= 0;
        bool is_y = word_position(word.text, y_words) >= 0;
        w.names[AXIS_X] |= is_x;
        w.names[AXIS_Y] |= is_y;
        w.is_prose |= word_position(word.text, prose) >= 0;
        w.has_unknown_word |= !is_x && !is_y && word_position(word.text, qualifiers) < 0 &&
                              !cell_is_number(word.text);
    }
    return w;
}

static heading_fit judge_heading(const char *cell, const void *user)
{
    const curve_choice *choice = user;
    heading h = heading_of(cell);
    for (int axis = 0; axis < AXES; axis++) {
        const char *chosen = choice->columns[axis];
        if (chosen && *chosen && (same_word(chosen, cell) || same_word(chosen, h.name)))
            return HEADING_SURE;
    }
    wording w = wording_of(h.name);
    bool has_noun = w.names[AXIS_X] || w.names[AXIS_Y];
    if (w.is_prose || !h.name[0])
        return HEADING_UNKNOWN;
    if (is_unit(h.unit.text) || (has_noun && !w.has_unknown_word))
        return HEADING_SURE;
    return has_noun ? HEADING_LIKELY : HEADING_UNKNOWN;
}

typedef struct {
    sheet sheet;
    sheet_row row;
    const curve_axes *axes;
    const curve_choice *choice;
    sheet_column columns[AXES];
} curve_reader;

static const char *unit_along(const curve_axes *axes, int axis)
{
    return axis == AXIS_X ? axes->x_unit : axes->y_unit;
}

/* Above 0 if a heading speaks for x, and below if for y. A unit counts for more than a word. */
static int leaning(const curve_reader *r, size_t position)
{
    heading h = heading_of(row_cell(&r->sheet.header, position));
    wording w = wording_of(h.name);
    int score = w.names[AXIS_X] - w.names[AXIS_Y];
    double factor;
    for (int axis = 0; axis < AXES; axis++)
        if (h.unit.text[0] &&
            unit_factor(h.unit.text, unit_along(r->axes, axis), &factor) == LYMPHCL_OK)
            score += axis == AXIS_X ? 2 : -2;
    return score;
}

static bool holds_notes(const curve_reader *r, size_t position)
{
    return cell_is_text(row_cell(&r->row, position)) && leaning(r, position) == 0;
}

/* A wider file may have notes, and the row numbers that pandas and R put first. */
static bool is_candidate(const curve_reader *r, size_t position)
{
    const sheet *s = &r->sheet;
    const char *label = row_cell(&s->header, position);
    bool numbers_rows = position == 0 && row_size(&s->header) > 0 && is_row_number_heading(label) &&
                        !same_word(label, r->axes->x_name);
    return s->width <= AXES || !(numbers_rows || holds_notes(r, position));
}

/* Counts the candidates but the one that is taken, and gives the first. */
static size_t count_candidates(const curve_reader *r, size_t taken, size_t *first)
{
    size_t count = 0;
    for (size_t i = 0; i < r->sheet.width || i < AXES; i++)
        if (i != taken && is_candidate(r, i) && count++ == 0)
            *first = i;
    return count;
}

static lymphcl_code ask_for_choice(const curve_reader *r, int axis)
{
    const sheet *s = &r->sheet;
    const char *what = axis == AXIS_X ? r->axes->x_name : r->axes->y_name;
    if (row_size(&s->header) == 0)
        return bad_input("%s:%zu: there are %zu columns; say which holds %s with '%s: NUMBER' "
                         "beside 'file:', counting from 1",
                         s->name, r->row.line, s->width, what, choice_keys[axis]);
    return bad_input("%s:%zu: the headings are %s; say which holds %s with '%s: HEADING' beside "
                     "'file:'",
                     s->name, s->header.line, sheet_headings(s).text, what, choice_keys[axis]);
}

/* Of the columns that y has not taken: the one that speaks most for x. Of two, or without a header,
 * the first will do. */
static lymphcl_code find_x(const curve_reader *r, size_t taken, size_t *x)
{
    const sheet *s = &r->sheet;
    size_t candidates = count_candidates(r, taken, x), equals = 0;
    int best = leaning(r, *x);
    for (size_t i = 0; i < s->width; i++) {
        int score = leaning(r, i);
        if (i == taken || !is_candidate(r, i) || score < best)
            continue;
        equals = score == best ? equals + 1 : 1;
        *x = score == best ? *x : i;
        best = score;
    }
    bool is_plain =
        candidates + (taken != SIZE_MAX) == AXES || (row_size(&s->header) == 0 && *x == 0);
    return is_plain || (best > 0 && equals == 1) ? LYMPHCL_OK : ask_for_choice(r, AXIS_X);
}

static lymphcl_code find_columns(const curve_reader *r, size_t *at)
{
    const sheet *s = &r->sheet;
    at[AXIS_X] = at[AXIS_Y] = SIZE_MAX;
    for (int axis = 0; axis < AXES; axis++)
        if (r->choice->columns[axis] &&
            sheet_find_column(s, r->choice->columns[axis], &at[axis]) != LYMPHCL_OK)
            return bad_input("%s: %s", choice_keys[axis], lymphcl_last_error());
    const bool has_y = at[AXIS_Y] != SIZE_MAX;
    if (!has_y && count_candidates(r, SIZE_MAX, &(size_t){0}) != AXES)
        return ask_for_choice(r, AXIS_Y);
    if (at[AXIS_X] == SIZE_MAX)
        TRY(find_x(r, at[AXIS_Y], &at[AXIS_X]));
    if (!has_y && count_candidates(r, at[AXIS_X], &at[AXIS_Y]) != 1)
        return ask_for_choice(r, AXIS_Y);
    if (at[AXIS_X] == at[AXIS_Y])
        return bad_input("%s: 'time:' and 'column:' are both column %zu; choose two", s->name,
                         at[AXIS_X] + 1);
    for (size_t i = 0; !has_y && s->width > AXES && i < s->width; i++)
        if (holds_notes(r, i))
            add_warning(s->kind.warnings, "%s: column %zu ('%s', ...) is text and is left out",
                        s->name, i + 1, excerpt(row_cell(&r->row, i)).text);
    return LYMPHCL_OK;
}

/* A word that is not known may be a unit that is not known, as in "pressure psi". */
static lymphcl_code open_column(curve_reader *r, int axis, size_t position)
{
    const sheet *s = &r->sheet;
    const char *label = row_cell(&s->header, position), *unit = unit_along(r->axes, axis);
    sheet_column *c = &r->columns[axis];
    TRY(at_cell(s, &s->header, position, sheet_column_open(s, position, label, unit, c)));
    for (size_t i = 0; i < row_size(&r->row); i++) {
        const char *cell = row_cell(&r->row, i);
        if (!cell_is_quantity(cell))
            sheet_warn_of_unit(s, c, r->row.line, cell, cell + strlen(cell));
    }
    if (c->has_unit || !wording_of(heading_of(label).name).has_unknown_word)
        return LYMPHCL_OK;
    if (!r->choice->columns[axis])
        return bad_cell(s, s->header.line, position,
                        "unknown heading; write '%s (%s)', with the unit in brackets",
                        axis == AXIS_X ? r->axes->x_name : r->axes->y_name, unit);
    if (strcmp(unit, "1") != 0)
        add_warning(s->kind.warnings,
                    "%s:%zu: '%s' names no unit that lymphcl knows, so it is read in %s; put its "
                    "unit in brackets",
                    s->name, s->header.line, excerpt(label).text, unit);
    return LYMPHCL_OK;
}

static lymphcl_code read_point(curve_reader *r, curve *c)
{
    sheet *s = &r->sheet;
    size_t width = s->width < AXES ? AXES : s->width;
    point p;
    int culprit;
    /* Other programs add notes at the end of a row, but a number there may be half of one. */
    for (size_t i = width; i < row_size(&r->row); i++) {
        const char *cell = row_cell(&r->row, i);
        if (*cell && (!r->choice->columns[AXIS_Y] || cell_is_quantity(cell)))
            return bad_cell(s, r->row.line, i,
                            "'%s' lies beyond the %zu columns; start a comment with '#', or look "
                            "for a stray delimiter or decimal comma",
                            excerpt(cell).text, width);
    }
    if (s->delimiter == BLANKS && r->choice->columns[AXIS_Y] && row_size(&r->row) < width)
        return bad_input(
            "%s:%zu: this row fills %zu of %zu columns, and between blanks there is no "
            "telling which; give a value in every column",
            s->name, r->row.line, row_size(&r->row), width);
    TRY(sheet_read(s, &r->row, &r->columns[AXIS_X], &p.x, NULL));
    TRY(sheet_read(s, &r->row, &r->columns[AXIS_Y], &p.y, NULL));
    lymphcl_code code = curve_add_point(r->axes, p, c, &culprit);
    return code == LYMPHCL_BAD_INPUT ? sheet_refuse_value(s, &r->row, r->columns[culprit].position)
                                     : code;
}

static lymphcl_code read_rows(curve_reader *r, curve *c)
{
    sheet *s = &r->sheet;
    size_t at[AXES];
    TRY(sheet_next(s, &r->row));
    if (row_size(&r->row) == 0)
        return bad_input("%s has no rows of %s and %s", s->name, r->axes->x_name, r->axes->y_name);
    TRY(sheet_allow_row_names(s, &r->row));
    TRY(find_columns(r, at));
    for (int axis = 0; axis < AXES; axis++)
        TRY(open_column(r, axis, at[axis]));
    while (row_size(&r->row) > 0) {
        TRY(read_point(r, c));
        TRY(sheet_next(s, &r->row));
    }
    for (int axis = 0; axis < AXES; axis++)
        sheet_column_close(s, &r->columns[axis]);
    return sheet_check_marks(s);
}

lymphcl_code read_curve_text(const char *text, const char *name, const curve_axes *axes,
                             const curve_choice *choice, buffer *warnings, curve *c)
{
    curve_reader r = {.axes = axes, .choice = choice};
    lymphcl_code code = sheet_open(&r.sheet, text, name,
                                   (sheet_kind){judge_heading, choice, AXES, warnings, false});
    if (code == LYMPHCL_OK)
        code = read_rows(&r, c);
    row_free(&r.row);
    sheet_close(&r.sheet);
    return code;
}
