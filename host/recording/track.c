#include "recording/track.h"

#include "base/warnings.h"

#include <math.h>
#include <string.h>

static void count_row(row_tally *t, const sheet_row *row)
{
    t->first_line = t->count++ ? t->first_line : row->line;
}

static double read_cell(sheet *s, const sheet_row *row, sheet_column *c, bool *is_bare)
{
    double value;
    return sheet_read(s, row, c, &value, is_bare) == LYMPHCL_OK ? value : NAN;
}

static double read_time(track *t, sheet *s, const sheet_row *row, sheet_column *c)
{
    const char *cell = row_cell(row, c->position);
    bool is_stamp = false, is_bare = true;
    const double of_day = read_time_of_day(cell, &is_stamp);
    const double time = isnan(of_day) ? read_cell(s, row, c, &is_bare) : of_day;
    t->has_clock |= !isnan(of_day);
    t->has_stamps |= !isnan(of_day) && is_stamp;
    t->has_time_units |= !is_bare;
    if (isnan(of_day) || !is_stamp)
        return time;
    /* Each new date counts as the next day. If it is a later one, there is a gap either way. */
    short_text date = excerpt(cell);
    size_t length = strcspn(date.text, ":");
    while (date.text[length] && length > 0 && is_digit(date.text[length - 1]))
        length--;
    date.text[length - (length > 0 && date.text[length] != '\0')] = '\0';
    t->days += t->date.text[0] && strcmp(date.text, t->date.text) != 0 ? DAY : 0;
    t->date = date;
    return time + t->days;
}

static double read_diameter(track *t, sheet *s, const sheet_row *row, sheet_column *c)
{
    const double diameter = read_cell(s, row, c, NULL);
    t->unfilled = *row_cell(row, c->position) ? 0 : t->unfilled + 1;
    if (diameter > 0)
        return diameter;
    if (!t->first_fault[0] && isnan(diameter))
        format_text(t->first_fault, sizeof t->first_fault, "; %s", lymphcl_last_error());
    count_row(&t->lost_diameters, row);
    return NAN;
}

void track_add_row(track *t, sheet *s, const sheet_row *row, column_set *set,
                   const column_choice *choice, double interval)
{
    buffer *samples = &t->out.samples;
    const size_t count = ITEM_COUNT(*samples, sample);
    sample now = {.pressure = NAN, .follows_break = t->is_new_block};
    now.time = has_role(set, ROLE_TIME) ? read_time(t, s, row, &set->columns[ROLE_TIME])
               : count                  ? ITEMS(*samples, sample)[count - 1].time + interval
                                        : 0;
    const char *diameter = row_cell(row, set->columns[ROLE_DIAMETER].position);
    if (isnan(now.time) && (choice->rate == 0 || cell_is_text(diameter))) {
        /* Beside a longer recording, a shorter one ends in empty cells. */
        if (*diameter || !set->vessel.text[0])
            count_row(&t->lost_times, row);
        return;
    }
    now.diameter = read_diameter(t, s, row, &set->columns[ROLE_DIAMETER]);
    buffer_add(samples, &now, sizeof now);
    t->is_new_block = false;
    for (role which = ROLE_PRESSURE; which < ROLES; which++) {
        pressure_series *p = &t->pressures[which];
        if (!has_role(set, which))
            continue;
        const double value = cell_is_missing(row_cell(row, set->columns[which].position))
                                 ? NAN
                                 : read_cell(s, row, &set->columns[which], NULL);
        if (isnan(value))
            p->first_lost_line = p->lost++ ? p->first_lost_line : row->line;
        buffer_add(&p->values, &value, sizeof value);
    }
}

static lymphcl_code account_for_losses(const track *t, const sheet *s, const column_set *set,
                                       size_t trimmed)
{
    enum { FEWEST_SAMPLES = 10 };
    const char *place = t->out.place.data;
    const size_t count = ITEM_COUNT(t->out.samples, sample) - trimmed;
    const row_tally *times = &t->lost_times;
    const size_t lost = t->lost_diameters.count - trimmed;
    if (times->count > count)
        return bad_cell(
            s, times->first_line, set->columns[ROLE_TIME].position,
            "%zu of %zu rows have no time that can be read; give seconds, hh:mm:ss or a "
            "date with its time, name another column with --time, or give --rate",
            times->count, times->count + count);
    if (count - lost < FEWEST_SAMPLES)
        return bad_input(
            "%s: only %zu of its %zu rows have a diameter above 0; it needs %d, so give a longer "
            "recording or name another column with --diameter%s",
            place, count - lost, count + trimmed, FEWEST_SAMPLES, t->first_fault);
    if (times->count > 0)
        add_warning(s->kind.warnings,
                    "%s, line %zu: %zu row%s without a time, from this one on, %s left out", place,
                    times->first_line, times->count, times->count == 1 ? "" : "s",
                    times->count == 1 ? "is" : "are");
    if (lost > 0)
        add_warning(
            s->kind.warnings,
            "%s, line %zu: %zu of %zu diameters, from this one on, are 0, missing or no number, "
            "and are left out",
            place, t->lost_diameters.first_line, lost, count);
    return LYMPHCL_OK;
}

static void check_size(const track *t, const sheet_column *c, buffer *warnings)
{
    const double narrowest = 10; /* um */
    double widest = 0;
    for (size_t i = 0; i < ITEM_COUNT(t->out.samples, sample); i++)
        widest = fmax(widest, ITEMS(t->out.samples, sample)[i].diameter);
    if (widest < narrowest)
        add_warning(
            warnings,
            "%s: no diameter is over %.2g um%s; if they are in mm or in volts, say what one "
            "of their units is with --diameter-unit",
            t->out.place.data, widest, c->has_unit ? "" : ", as a column with no unit is read");
}

lymphcl_code track_finish(track *t, const sheet *s, const column_set *set,
                          const column_choice *choice)
{
    recorded *out = &t->out;
    buffer *warnings = s->kind.warnings;
    const size_t trimmed = set->vessel.text[0] ? t->unfilled : 0;
    TRY(buffer_check(&out->place));
    TRY(buffer_check(&out->samples));
    TRY(account_for_losses(t, s, set, trimmed));
    for (role which = ROLE_PRESSURE; which < ROLES; which++) {
        buffer *values = &t->pressures[which].values;
        TRY(buffer_check(values));
        if (values->size > 0 && ITEM_COUNT(*values, double) != ITEM_COUNT(out->samples, sample))
            return bad_input("%s: its blocks have different channels of pressure; choose one with "
                             "--pressure, or export them one by one",
                             out->place.data);
    }
    describe_columns(s, set, &out->sources);
    out->has_pressure =
        settle_pressures(t->pressures, &out->samples, out->place.data, &out->sources, warnings);
    buffer_truncate(&out->samples, out->samples.size - trimmed * sizeof(sample));
    if (!out->has_pressure && !same_word(choice->headings[ROLE_PRESSURE], "none"))
        add_warning(warnings, "%s has no pressure%s, so all of it is one step", out->place.data,
                    has_role(set, ROLE_PRESSURE) ? " but zeros or missing values" : " column");
    check_size(t, &set->columns[ROLE_DIAMETER], warnings);
    const sheet_column *time = &set->columns[ROLE_TIME];
    const heading h = heading_of(row_cell(&s->header, time->position));
    const time_source source = {.rate = choice->rate,
                                .has_times = has_role(set, ROLE_TIME),
                                .counts_frames = counts_frames(&h),
                                .has_unit = t->has_time_units,
                                .is_unit_certain = !has_role(set, ROLE_TIME) || t->has_clock ||
                                                   choice->units[ROLE_TIME].text[0] ||
                                                   time->factor != 1,
                                .are_stamps = t->has_stamps};
    TRY(settle_clock(&out->samples, source, out->place.data, warnings, &out->interval));
    return buffer_check(&out->sources);
}

void track_free(track *t)
{
    for (role which = 0; which < ROLES; which++)
        buffer_free(&t->pressures[which].values);
}

void recorded_free(recorded *r)
{
    buffer_free(&r->place);
    buffer_free(&r->samples);
    buffer_free(&r->sources);
}
