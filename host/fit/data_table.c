#include "fit/data_table.h"

#include "base/warnings.h"
#include "input/read.h"
#include "input/sheet.h"

#include <string.h>

typedef enum {
    COLUMN_EMPTY,
    COLUMN_IGNORED,
    COLUMN_PRESSURE,
    COLUMN_CONDITION,
    COLUMN_VALUE,
    COLUMN_SD
} column_kind;

typedef struct {
    column_kind kind;
    size_t condition;
    int quantity;
    sheet_column cells;
    bool has_warned;
} column;

typedef struct {
    spec *spec;
    problem *problem;
    sheet sheet;
    sheet_row row;
    buffer columns;
    size_t ends[2], end_count; /* the conditions that 'pressure' sets */
} data_reader;

/* "edd_sd" or "EDD SD" */
static int quantity_of_sd(const char *name)
{
    const size_t length = strlen(name);
    if (length < 4 || !strchr("_ .-", name[length - 3]) || !same_word(name + length - 2, "sd"))
        return -1;
    char stem[LONGEST_HEADING + 1];
    format_text(stem, sizeof stem, "%.*s", (int)length - 3, name);
    return quantity_named(stem);
}

static heading_fit judge_heading(const char *cell, const void *user)
{
    (void)user;
    const heading h = heading_of(cell);
    return quantity_named(h.name) >= 0 || quantity_of_sd(h.name) >= 0 ||
                   same_word(h.name, "pressure") || is_parameter_name(h.name)
               ? HEADING_SURE
               : HEADING_UNKNOWN;
}

static bool has_heading(const sheet *s, const char *name)
{
    for (size_t i = 0; i < row_size(&s->header); i++)
        if (same_word(heading_of(row_cell(&s->header, i)).name, name))
            return true;
    return false;
}

bool is_data_table(const char *text)
{
    sheet s = {0};
    buffer unheard = {0};
    bool found = false;
    (void)sheet_open(&s, text, "", (sheet_kind){judge_heading, NULL, 1, &unheard});
    for (size_t i = 0; i < row_size(&s.header); i++)
        found |= quantity_named(heading_of(row_cell(&s.header, i)).name) >= 0;
    sheet_close(&s);
    buffer_free(&unheard);
    return found;
}

static lymphcl_code add_condition(data_reader *r, const char *name, size_t *condition)
{
    spec *s = r->spec;
    target t;
    varied *v;
    TRY(read_target(name, &s->topology, &t));
    const varied *known = spec_varied(s, t);
    if (known && known < design_varied(&s->design, r->problem->fitted))
        return bad_input(
            "this column sets %s, which 'fit: vary:' is to find; remove one of the two",
            target_name(&s->topology, t).text);
    if (known)
        return bad_input("%s has two columns; keep one", target_name(&s->topology, t).text);
    *condition = condition_count(r->problem, s);
    return add_varied(s, name, &v);
}

/* An end with a column of its own has its place among the conditions by then. */
static lymphcl_code add_pressure(data_reader *r)
{
    for (parameter_id id = PAR_p_in; id <= PAR_p_out; id++) {
        const varied *own = spec_varied(r->spec, (target){id, ALL_ITEMS});
        size_t *end = &r->ends[r->end_count++];
        if (own && has_heading(&r->sheet, parameters[id].name))
            *end = (size_t)(own - design_varied(&r->spec->design, r->problem->fitted));
        else
            TRY(add_condition(r, parameters[id].name, end));
    }
    return LYMPHCL_OK;
}

static void warn_of_column(data_reader *r, size_t position, const char *name)
{
    static const char *const understood[] = {"step",  "start", "settled",        "end",    "beats",
                                             "label", "tone",  "amp_normalised", "member", NULL};
    if (word_position(name, understood) >= 0 ||
        (same_word(name, "lymphangion") && r->spec->lymphangions == 1))
        return;
    suggestion closest = {.word = name};
    suggest(&closest, "pressure");
    for (int quantity = 0; quantity < QUANTITY_COUNT; quantity++)
        suggest(&closest, quantity_info(quantity)->name);
    suggest_parameter(&closest);
    add_warning(&r->spec->warnings,
                "%s: column %zu (%s) is left out, since it names no parameter or index%s",
                r->sheet.name, position + 1, excerpt(name).text, suggestion_text(&closest).text);
}

static lymphcl_code classify(data_reader *r, size_t position, column *c)
{
    const char *label = row_cell(&r->sheet.header, position), *unit = parameters[PAR_p_in].unit;
    const heading h = heading_of(label);
    /* That is the field's measure of a diameter, as 'lymphcl measure' writes it. */
    const bool is_measured_tone = same_word(h.name, "tone") && strcmp(h.unit.text, "%") == 0;
    if (quantity_named(h.name) >= 0 || quantity_of_sd(h.name) >= 0) {
        c->kind = quantity_named(h.name) >= 0 ? COLUMN_VALUE : COLUMN_SD;
        c->quantity = c->kind == COLUMN_VALUE ? quantity_named(h.name) : quantity_of_sd(h.name);
        unit = quantity_info(c->quantity)->unit;
    } else if (same_word(h.name, "pressure")) {
        c->kind = COLUMN_PRESSURE;
    } else if (is_parameter_name(h.name) && !is_measured_tone) {
        c->kind = COLUMN_CONDITION;
        TRY(add_condition(r, h.name, &c->condition));
        unit = parameters[design_varied(&r->spec->design, r->problem->fitted + c->condition)
                              ->target.id]
                   .unit;
    } else {
        const bool numbers_rows = position == 0 && is_row_number_heading(label);
        c->kind = *label || position == 0 ? COLUMN_IGNORED : COLUMN_EMPTY;
        r->sheet.text_first_column |= position == 0 && cell_is_text(row_cell(&r->row, 0));
        if (*label && !numbers_rows)
            warn_of_column(r, position, h.name);
        return LYMPHCL_OK;
    }
    for (size_t i = 0; i < position && c->kind != COLUMN_CONDITION; i++) {
        const column *other = &ITEMS(r->columns, column)[i];
        if (other->kind == c->kind && other->quantity == c->quantity)
            return bad_input("'%s' repeats column %zu; keep one, or give repeats rows of their own",
                             excerpt(label).text, i + 1);
    }
    return sheet_column_open(&r->sheet, position, label, unit, &c->cells);
}

static void add_series(problem *p, int quantity)
{
    series *m = &p->series[p->series_count++];
    m->quantity = quantity;
    for (size_t row = 0; row < MOST_DATA_ROWS; row++)
        m->values[row] = m->table_sds[row] = m->sds[row] = NAN;
}

static const column *values_of(const data_reader *r, int quantity)
{
    const column *c = ITEMS(r->columns, column);
    while (c->kind != COLUMN_VALUE || c->quantity != quantity)
        c++;
    return c;
}

static lymphcl_code read_header(data_reader *r)
{
    sheet *s = &r->sheet;
    TRY(sheet_allow_row_names(s, &r->row));
    const size_t width = row_size(&s->header);
    column *all = buffer_grow(&r->columns, width * sizeof *all);
    if (!all)
        return out_of_memory();
    for (size_t i = 0; i < width; i++) {
        TRY(at_cell(s, &s->header, i, classify(r, i, &all[i])));
        if (all[i].kind == COLUMN_VALUE)
            add_series(r->problem, all[i].quantity);
    }
    for (size_t i = 0; i < width; i++) {
        if (all[i].kind == COLUMN_PRESSURE)
            TRY(at_cell(s, &s->header, i, add_pressure(r)));
        if (all[i].kind == COLUMN_SD && !problem_series(r->problem, all[i].quantity))
            return bad_cell(
                s, s->header.line, i,
                "there is an SD of %s, but no column of its values; add it, or remove this one",
                quantity_info(all[i].quantity)->name);
        /* An SD with no unit has that of its values. */
        const sheet_column *values =
            all[i].kind == COLUMN_SD ? &values_of(r, all[i].quantity)->cells : NULL;
        if (values && values->has_unit && !all[i].cells.has_unit) {
            all[i].cells.has_unit = true;
            all[i].cells.factor = values->factor;
        }
        if (all[i].kind == COLUMN_VALUE)
            problem_series(r->problem, all[i].quantity)->table_factor = all[i].cells.factor;
    }
    return LYMPHCL_OK;
}

static bool is_missing(const char *cell)
{
    static const char *const marks[] = {"",  "NaN",    "NA",     "N/A", "#N/A",
                                        "-", "\u2013", "\u2014", NULL};
    return word_position(cell, marks) >= 0;
}

static lymphcl_code take_condition(data_reader *r, column *c, double value, bool is_bare,
                                   double *conditions)
{
    const bool is_pressure = c->kind == COLUMN_PRESSURE;
    const target t =
        is_pressure ? (target){PAR_p_in, ALL_ITEMS}
                    : design_varied(&r->spec->design, r->problem->fitted + c->condition)->target;
    TRY(parameter_check(&r->spec->topology, t, value, is_bare));
    if (is_bare && !c->has_warned && parameter_looks_like_si(t.id, value)) {
        warn_if_si(r->spec, r->sheet.name, t, value);
        c->has_warned = true;
    }
    if (!is_pressure)
        conditions[c->condition] = value;
    for (size_t k = 0; is_pressure && k < r->end_count; k++)
        if (isnan(conditions[r->ends[k]]))
            conditions[r->ends[k]] = value;
    return LYMPHCL_OK;
}

static lymphcl_code take_measurement(problem *p, const column *c, double value)
{
    const output *what = quantity_info(c->quantity);
    series *m = problem_series(p, c->quantity);
    if (c->kind == COLUMN_SD && value < 0)
        return bad_input("the SD of %s is %g; it cannot be below 0", what->name, value);
    if (c->kind == COLUMN_VALUE && is_diameter(c->quantity) && value < 1)
        return bad_input(
            "%s = %g um is no vessel's; put the unit in the heading, as in '%s (mm)', or "
            "leave the cell empty if it was not measured",
            what->name, value, what->name);
    if (fabs(value) > 1e9)
        return bad_input("%g is far beyond any vessel's %s; mend it, or leave the cell empty",
                         value, what->name);
    (c->kind == COLUMN_SD ? m->table_sds : m->values)[p->rows] = value;
    return LYMPHCL_OK;
}

/* For an SD with no unit of its own, beside a value whose cell may have one. */
static lymphcl_code require_same_unit(const data_reader *r, const column *sd)
{
    const sheet_column *values = &values_of(r, sd->quantity)->cells;
    const char *cell = row_cell(&r->row, values->position);
    if (!cell_is_quantity(cell) || cell_is_number(cell) ||
        !sheet_names_other_unit(&sd->cells, cell))
        return LYMPHCL_OK;
    return bad_cell(&r->sheet, r->row.line, sd->cells.position,
                    "this SD has no unit, and its value '%s' has one of its own; write the SD's "
                    "unit too, or put one unit in the heading of the values",
                    excerpt(cell).text);
}

static lymphcl_code read_cell(data_reader *r, size_t position, double *conditions)
{
    column *c =
        position < ITEM_COUNT(r->columns, column) ? &ITEMS(r->columns, column)[position] : NULL;
    const char *cell = row_cell(&r->row, position);
    if (is_missing(cell) || (c && c->kind == COLUMN_IGNORED))
        return LYMPHCL_OK;
    if (!c || c->kind == COLUMN_EMPTY)
        return bad_cell(&r->sheet, r->row.line, position,
                        "'%s' has no heading above it; name the column, or look for a stray "
                        "delimiter or decimal comma",
                        excerpt(cell).text);
    double value;
    bool is_bare;
    TRY(sheet_read(&r->sheet, &r->row, &c->cells, &value, &is_bare));
    if (c->kind == COLUMN_SD && is_bare)
        TRY(require_same_unit(r, c));
    const lymphcl_code code = c->kind == COLUMN_VALUE || c->kind == COLUMN_SD
                                  ? take_measurement(r->problem, c, value)
                                  : take_condition(r, c, value, is_bare, conditions);
    return code == LYMPHCL_OK ? code : sheet_refuse_value(&r->sheet, &r->row, position);
}

static double value_in_ensemble(const spec *s, target t)
{
    const assignment *own = spec_assignment(s, t);
    return own ? own->value : s->base[value_at(s, t.id, t.item == ALL_ITEMS ? 0 : t.item)];
}

static lymphcl_code read_row(data_reader *r)
{
    problem *p = r->problem;
    const size_t count = condition_count(p, r->spec);
    double conditions[MOST_VARIED];
    if (p->rows == MOST_DATA_ROWS)
        return bad_cell(&r->sheet, r->row.line, 0,
                        "more than the limit of %d rows; give one for each condition, with means "
                        "over its beats",
                        MOST_DATA_ROWS);
    for (size_t k = 0; k < count; k++)
        conditions[k] = NAN;
    for (size_t i = 0; i < row_size(&r->row); i++)
        TRY(read_cell(r, i, conditions));
    for (size_t k = 0; k < count; k++) {
        const target t = design_varied(&r->spec->design, p->fitted + k)->target;
        if (!isnan(conditions[k]))
            continue;
        /* The paper's pressures are no guess at a laboratory's. */
        if (t.id <= PAR_p_out && !spec_assignment(r->spec, t)) {
            add_warning(&r->spec->warnings,
                        "%s:%zu: this row is left out, since neither it nor 'parameters:' gives %s",
                        r->sheet.name, r->row.line, target_name(&r->spec->topology, t).text);
            for (series *m = p->series; m < p->series + p->series_count; m++)
                m->values[p->rows] = m->table_sds[p->rows] = NAN;
            return LYMPHCL_OK;
        }
        conditions[k] = value_in_ensemble(r->spec, t);
        add_warning(&r->spec->warnings,
                    "%s:%zu: this row gives no %s, and so has the ensemble's %g%s", r->sheet.name,
                    r->row.line, target_name(&r->spec->topology, t).text, conditions[k],
                    unit_suffix(parameters[t.id].unit).text);
    }
    if (count > 0)
        buffer_add(&p->conditions, conditions, count * sizeof *conditions);
    p->rows++;
    return buffer_check(&p->conditions);
}

static lymphcl_code read_rows(data_reader *r, const char *text, const char *name)
{
    TRY(sheet_open(&r->sheet, text, name,
                   (sheet_kind){judge_heading, NULL, 1, &r->spec->warnings}));
    TRY(sheet_next(&r->sheet, &r->row));
    if (row_size(&r->row) == 0 || row_size(&r->sheet.header) == 0)
        return bad_input(
            "%s has no data; it needs a row of headings, such as 'pressure,frequency,edd,esd', "
            "and then a row of numbers for each condition",
            name);
    TRY(read_header(r));
    while (row_size(&r->row) > 0) {
        TRY(read_row(r));
        TRY(sheet_next(&r->sheet, &r->row));
    }
    for (size_t i = 0; i < ITEM_COUNT(r->columns, column); i++)
        if (ITEMS(r->columns, column)[i].kind > COLUMN_IGNORED)
            sheet_column_close(&r->sheet, &ITEMS(r->columns, column)[i].cells);
    if (r->problem->rows == 0)
        return bad_input(
            "no row of %s gives its pressures; add them, or set p_in and p_out under 'parameters:'",
            name);
    if (r->problem->rows > 1 && condition_count(r->problem, r->spec) == 0)
        add_warning(&r->spec->warnings,
                    "%s has no column of conditions, such as 'pressure', so all its rows are taken "
                    "as repeats of one",
                    name);
    return sheet_check_marks(&r->sheet);
}

lymphcl_code read_data_table(const char *text, const char *name, spec *s, problem *p)
{
    data_reader r = {.spec = s, .problem = p};
    const lymphcl_code code = read_rows(&r, text, name);
    buffer_free(&r.columns);
    row_free(&r.row);
    sheet_close(&r.sheet);
    return code;
}

/* The first column keeps a row from being blank. */
void write_data_table(const problem *p, const char *indent, buffer *out)
{
    const spec *s = p->ensemble->spec;
    buffer_printf(out, "%sstep", indent);
    for (size_t k = p->fitted; k < design_width(&s->design); k++)
        buffer_printf(out, ",%s",
                      target_name(&s->topology, design_varied(&s->design, k)->target).text);
    for (const series *m = p->series; m < p->series + p->series_count; m++)
        for (int is_sd = 0; is_sd <= (m->noise == NOISE_IN_TABLE); is_sd++)
            buffer_printf(out, ",%s%s", quantity_info(m->quantity)->name, is_sd ? "_sd" : "");
    for (size_t row = 0; row < p->rows; row++) {
        buffer_printf(out, "\n%s%zu", indent, row);
        for (size_t k = 0; k < condition_count(p, s); k++)
            buffer_printf(out, ",%s", number_text(conditions_of(p, s, row)[k]).text);
        for (const series *m = p->series; m < p->series + p->series_count; m++) {
            for (int is_sd = 0; is_sd <= (m->noise == NOISE_IN_TABLE); is_sd++) {
                const double value = (is_sd ? m->table_sds : m->values)[row];
                buffer_printf(out, ",%s", isnan(value) ? "" : number_text(value).text);
            }
        }
    }
    buffer_add_text(out, "\n");
}
