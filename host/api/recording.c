/* A laboratory's recording: its options, and what is measured in it. */
#include "base/table.h"
#include "base/warnings.h"
#include "input/decode.h"
#include "input/tree.h"
#include "model/outputs.h"
#include "recording/steps.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    path_text path;
    recorded recorded;
    measured measured;
} take;

struct lymphcl_recording {
    take active, passive;
    column_choice choice;
    measuring how;
    buffer warnings;
    bool is_measured;
};

static lymphcl_code set_path(path_text *place, const char *path)
{
    *place = path_with_suffix(path, "");
    return place->text[0]
               ? LYMPHCL_OK
               : bad_input("the path of a recording is empty or too long; give that of its file");
}

lymphcl_code lymphcl_recording_create(const char *path, lymphcl_recording **out)
{
    path_text checked;
    *out = NULL;
    TRY(set_path(&checked, path));
    *out = calloc(1, sizeof **out);
    if (!*out)
        return out_of_memory();
    (*out)->active.path = checked;
    (*out)->how = (measuring){NAN, NAN, NAN};
    return LYMPHCL_OK;
}

static void forget_measurements(lymphcl_recording *r)
{
    recorded_free(&r->active.recorded);
    recorded_free(&r->passive.recorded);
    measured_free(&r->active.measured);
    measured_free(&r->passive.measured);
    buffer_free(&r->warnings);
    r->is_measured = false;
}

void lymphcl_recording_free(lymphcl_recording *r)
{
    if (r)
        forget_measurements(r);
    free(r);
}

static lymphcl_code set_option(lymphcl_recording *r, const node *n)
{
    static const char *const unit_options[] = {"time_unit", "diameter_unit", "pressure_unit", NULL};
    const int column = word_position(n->key, role_names),
              unit = word_position(n->key, unit_options);
    if (column >= 0)
        return node_text(n, r->choice.headings[column], LONGEST_HEADING);
    if (unit >= 0)
        return node_text(n, r->choice.units[unit].text, sizeof(short_text) - 1);
    if (same_word(n->key, "passive"))
        return set_path(&r->passive.path, n->text);
    if (same_word(n->key, "settle"))
        return node_in_range(n, "s", 0, 1e5, &r->how.settle);
    if (same_word(n->key, "shortest_step"))
        return node_in_range(n, "s", 3, 1e5, &r->how.shortest_step);
    if (same_word(n->key, "least_amplitude"))
        return node_in_range(n, "um", 0.01, 1e4, &r->how.least_amplitude);
    return bad_input("unknown option '%s' of a recording; lymphcl.h lists them",
                     excerpt(n->key).text);
}

lymphcl_code lymphcl_recording_set(lymphcl_recording *r, const char *option, const char *value)
{
    node n;
    lymphcl_code code = tree_option(option, value, &n);
    if (code == LYMPHCL_OK)
        code = set_option(r, &n);
    tree_free(&n);
    forget_measurements(r);
    return code;
}

static lymphcl_code measure_take(lymphcl_recording *r, take *t, measuring how)
{
    buffer text = {0};
    lymphcl_code code = read_text_file(t->path.text, &text, NULL);
    if (code == LYMPHCL_OK)
        code = read_recording(buffer_text(&text), t->path.text, &r->choice, &r->warnings,
                              &t->recorded);
    buffer_free(&text);
    TRY(code);
    return measure_steps(&t->recorded, t->path.text, how, &r->warnings, &t->measured);
}

static lymphcl_code measure_passive(lymphcl_recording *r)
{
    TRY(measure_take(r, &r->passive, (measuring){r->how.shortest_step, r->how.settle, INFINITY}));
    const buffer *steps = &r->active.measured.steps;
    for (size_t k = 0; k < ITEM_COUNT(*steps, pressure_step); k++)
        if (isnan(passive_diameter(&r->passive.measured, ITEMS(*steps, pressure_step)[k].pressure)))
            add_warning(&r->warnings,
                        "%s does not reach the pressure of step %zu, which so has no tone",
                        r->passive.path.text, k);
    return LYMPHCL_OK;
}

static lymphcl_code measure(lymphcl_recording *r)
{
    if (r->is_measured)
        return LYMPHCL_OK;
    forget_measurements(r);
    TRY(measure_take(r, &r->active, r->how));
    if (r->passive.path.text[0])
        TRY(measure_passive(r));
    r->is_measured = !r->warnings.failed;
    return buffer_check(&r->warnings);
}

static void put_step(const lymphcl_recording *r, size_t number, lymphcl_table *table)
{
    static const int as_index[MEASURED_COUNT] = {INDEX_FREQUENCY, INDEX_EDD, INDEX_ESD,
                                                 INDEX_AMP,       INDEX_EF,  INDEX_FPF};
    const pressure_step *step = &ITEMS(r->active.measured.steps, pressure_step)[number];
    table_add_row(table);
    table_put_number(table, "step", (double)number);
    table_put_number(table, "start", step->start);
    table_put_number(table, "settled", step->settled);
    table_put_number(table, "end", step->end);
    table_put_number(table, "pressure", step->pressure);
    table_put_number(table, "beats", (double)step->beats);
    for (size_t k = 0; k < MEASURED_COUNT; k++) {
        char spread[32];
        format_text(spread, sizeof spread, "%s_sd", indexes[as_index[k]].name);
        table_put_number(table, indexes[as_index[k]].name, step->indexes[k].mean);
        table_put_number(table, spread, step->indexes[k].sd);
    }
    if (!r->passive.path.text[0])
        return;
    const double passive = passive_diameter(&r->passive.measured, step->pressure);
    table_put_number(table, "passive", passive);
    table_put_number(table, "tone", 100 * (1 - step->indexes[MEASURED_EDD].mean / passive));
    table_put_number(table, "amp_normalised", 100 * step->indexes[MEASURED_AMP].mean / passive);
}

lymphcl_code lymphcl_recording_steps(lymphcl_recording *r, lymphcl_table **out)
{
    *out = NULL;
    TRY(measure(r));
    lymphcl_table *table = table_new();
    for (size_t k = 0; k < ITEM_COUNT(r->active.measured.steps, pressure_step); k++)
        put_step(r, k, table);
    return table_finish(table, LYMPHCL_OK, out);
}

lymphcl_code lymphcl_recording_beats(lymphcl_recording *r, lymphcl_table **out)
{
    *out = NULL;
    TRY(measure(r));
    const measured *m = &r->active.measured;
    lymphcl_table *table = table_new();
    for (size_t k = 0; k < ITEM_COUNT(m->steps, pressure_step); k++) {
        const pressure_step *step = &ITEMS(m->steps, pressure_step)[k];
        for (size_t i = step->first_beat; i < step->first_beat + step->beats; i++) {
            const contraction *c = &ITEMS(m->contractions, contraction)[i];
            table_add_row(table);
            table_put_number(table, "step", (double)k);
            table_put_number(table, "time", c->time);
            table_put_number(table, "period", c->period);
            table_put_number(table, "edd_time", c->edd_time);
            table_put_number(table, "edd", c->edd);
            table_put_number(table, "esd_time", c->esd_time);
            table_put_number(table, "esd", c->esd);
        }
    }
    return table_finish(table, LYMPHCL_OK, out);
}

const char *lymphcl_recording_unit(const char *column)
{
    static const char *const units[][2] = {
        {"edd_time", "s"},     {"esd_time", "s"},      {"amp_normalised", "%"},
        {"tone", "%"},         {"start", "s"},         {"settled", "s"},
        {"end", "s"},          {"time", "s"},          {"period", "s"},
        {"pressure", "cmH2O"}, {"frequency", "1/min"}, {"fpf", "1/min"},
        {"edd", "um"},         {"esd", "um"},          {"amp", "um"},
        {"passive", "um"}};
    for (size_t i = 0; i < COUNT_OF(units); i++)
        if (strncmp(column, units[i][0], strlen(units[i][0])) == 0)
            return units[i][1];
    return "1";
}

lymphcl_code lymphcl_recording_describe(lymphcl_recording *r, lymphcl_table **out,
                                        lymphcl_table **warnings)
{
    *out = NULL;
    if (warnings)
        *warnings = NULL;
    TRY(measure(r));
    const recorded *own = &r->active.recorded;
    lymphcl_table *table = table_new();
    table_add_row(table);
    const size_t samples = ITEM_COUNT(own->samples, sample);
    table_put_number(table, "samples", (double)samples);
    table_put_number(table, "interval", own->interval);
    table_put_text(table, "columns", buffer_text(&own->sources));
    return table_finish(
        table, warnings && table ? warnings_table(&r->warnings, LYMPHCL_OK, warnings) : LYMPHCL_OK,
        out);
}

lymphcl_code lymphcl_recording_read(lymphcl_recording *r, const char *name, double *values,
                                    size_t capacity)
{
    TRY(measure(r));
    const recorded *own = &r->active.recorded;
    const size_t count = ITEM_COUNT(own->samples, sample);
    const int which = word_position(name, role_names);
    if (which < 0 || count > capacity)
        return bad_input("cannot read '%s' into room for %zu: a recording has time, diameter and "
                         "pressure, with %zu values each",
                         excerpt(name).text, capacity, count);
    for (size_t i = 0; i < count; i++) {
        const sample *s = &ITEMS(own->samples, sample)[i];
        values[i] = which == ROLE_TIME       ? s->time
                    : which == ROLE_DIAMETER ? s->diameter
                    : own->has_pressure      ? s->pressure
                                             : NAN;
    }
    return LYMPHCL_OK;
}
