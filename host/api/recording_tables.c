/* What is measured in a recording, as tables. */
#include "api/recording.h"

#include "base/table.h"
#include "base/warnings.h"
#include "model/outputs.h"

#include <math.h>
#include <string.h>

static void begin_row(const take *t, size_t step, lymphcl_table *table)
{
    table_add_row(table);
    if (t->name[0])
        table_put_text(table, "vessel", t->name);
    table_put_number(table, "step", (double)step);
}

static void put_step(const take *t, size_t number, lymphcl_table *table)
{
    static const int as_index[MEASURED_COUNT] = {INDEX_FREQUENCY, INDEX_EDD, INDEX_ESD,
                                                 INDEX_AMP,       INDEX_EF,  INDEX_FPF};
    const pressure_step *step = &ITEMS(t->measured.steps, pressure_step)[number];
    begin_row(t, number, table);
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
    if (t->passive) {
        const double passive = passive_diameter(t->passive, step->pressure);
        table_put_number(table, "passive", passive);
        table_put_number(table, "tone", 100 * (1 - step->indexes[MEASURED_EDD].mean / passive));
        table_put_number(table, "amp_normalised", 100 * step->indexes[MEASURED_AMP].mean / passive);
    }
    table_put_text(table, "quality", step->quality);
}

static void put_beats(const take *t, size_t number, lymphcl_table *table)
{
    static const char *const names[] = {"time", "period", "edd_time", "edd", "esd_time", "esd"};
    const pressure_step *step = &ITEMS(t->measured.steps, pressure_step)[number];
    if (t->name[0])
        table_add_column(table, "vessel");
    table_add_column(table, "step");
    for (size_t k = 0; k < COUNT_OF(names); k++)
        table_add_column(table, names[k]);
    for (size_t i = step->first_beat; i < step->first_beat + step->beats; i++) {
        const contraction *c = &ITEMS(t->measured.found.contractions, contraction)[i];
        const double values[] = {c->time, c->period, c->edd_time, c->edd, c->esd_time, c->esd};
        begin_row(t, number, table);
        for (size_t k = 0; k < COUNT_OF(names); k++)
            table_put_number(table, names[k], values[k]);
    }
}

static void put_rejected(const take *t, size_t number, lymphcl_table *table)
{
    static const char *const reasons[] = {
        [EVENT_SPIKE] = "spike", [EVENT_SHALLOW] = "shallow", [EVENT_LARGE] = "large"};
    const pressure_step *step = &ITEMS(t->measured.steps, pressure_step)[number];
    for (size_t i = step->first_rejected; i < step->first_rejected + step->rejected; i++) {
        const rejected_event *e = &ITEMS(t->measured.found.rejected, rejected_event)[i];
        begin_row(t, number, table);
        table_put_number(table, "time", e->time);
        table_put_number(table, "diameter", e->diameter);
        table_put_text(table, "reason", reasons[e->kind]);
    }
}

static lymphcl_code tabulate(lymphcl_recording *r,
                             void (*put)(const take *, size_t, lymphcl_table *),
                             lymphcl_table **out)
{
    *out = NULL;
    TRY(measure_recording(r));
    lymphcl_table *table = table_new();
    for (size_t i = 0; i < ITEM_COUNT(r->takes, take); i++)
        for (size_t k = 0; k < ITEM_COUNT(ITEMS(r->takes, take)[i].measured.steps, pressure_step);
             k++)
            put(&ITEMS(r->takes, take)[i], k, table);
    return table_finish(table, LYMPHCL_OK, out);
}

lymphcl_code lymphcl_recording_steps(lymphcl_recording *r, lymphcl_table **out)
{
    return tabulate(r, put_step, out);
}

lymphcl_code lymphcl_recording_beats(lymphcl_recording *r, lymphcl_table **out)
{
    return tabulate(r, put_beats, out);
}

lymphcl_code lymphcl_recording_rejected(lymphcl_recording *r, lymphcl_table **out)
{
    return tabulate(r, put_rejected, out);
}

const char *lymphcl_recording_unit(const char *column)
{
    static const char *const units[][2] = {
        {"edd_time", "s"},     {"esd_time", "s"},      {"amp_normalised", "%"},
        {"tone", "%"},         {"start", "s"},         {"settled", "s"},
        {"end", "s"},          {"time", "s"},          {"period", "s"},
        {"pressure", "cmH2O"}, {"frequency", "1/min"}, {"fpf", "1/min"},
        {"edd", "um"},         {"esd", "um"},          {"amp", "um"},
        {"passive", "um"},     {"diameter", "um"}};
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
    TRY(measure_recording(r));
    lymphcl_table *table = table_new();
    for (size_t k = 0; k < ITEM_COUNT(r->takes, take); k++) {
        const take *t = &ITEMS(r->takes, take)[k];
        const size_t samples = ITEM_COUNT(t->recorded.samples, sample);
        table_add_row(table);
        table_put_number(table, "samples", (double)samples);
        table_put_number(table, "interval", t->recorded.interval);
        table_put_text(table, "columns", buffer_text(&t->recorded.sources));
        table_put_text(table, "file", ITEMS(r->paths, path_text)[t->file].text);
        table_put_text(table, "vessel", t->name);
    }
    return table_finish(
        table, warnings && table ? warnings_table(&r->warnings, LYMPHCL_OK, warnings) : LYMPHCL_OK,
        out);
}

lymphcl_code lymphcl_recording_read_vessel(lymphcl_recording *r, size_t vessel, const char *name,
                                           double *values, size_t capacity)
{
    TRY(measure_recording(r));
    if (vessel >= ITEM_COUNT(r->takes, take))
        return bad_input("there is no vessel %zu; the recording has %zu, counted from 0", vessel,
                         ITEM_COUNT(r->takes, take));
    const recorded *own = &ITEMS(r->takes, take)[vessel].recorded;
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
                                             : s->pressure;
    }
    return LYMPHCL_OK;
}

lymphcl_code lymphcl_recording_read(lymphcl_recording *r, const char *name, double *values,
                                    size_t capacity)
{
    return lymphcl_recording_read_vessel(r, 0, name, values, capacity);
}
