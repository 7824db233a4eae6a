#include "recording/reader.h"

#include "base/warnings.h"
#include "recording/layouts.h"

#include <math.h>
#include <string.h>

/* No camera films a vessel this quickly, so such an interval [s] is likely to be in minutes. */
#define TOO_QUICK 0.005
/* Ends that differ by this much [cmH2O] drive a flow. */
#define UNEQUAL_ENDS 0.5

typedef struct {
    size_t count, first_line;
} tally;

typedef struct {
    sheet sheet;
    sheet_row row;
    const column_choice *choice;
    recorded *out;
    size_t positions[ROLES];
    sheet_column columns[ROLES];
    bool is_labchart, is_labview, is_new_block, has_time;
    labchart_head head;
    buffer set_pressures; /* doubles, by sample */
    tally lost[ROLES], unequal;
    char first_fault[512]; /* of a diameter */
} reader;

static void count_row(tally *t, const sheet_row *row)
{
    t->first_line = t->count++ ? t->first_line : row->line;
}

static void forget_roles(reader *r)
{
    for (role which = 0; which < ROLES; which++)
        r->positions[which] = NO_COLUMN;
}

static lymphcl_code open_columns(reader *r)
{
    buffer *words = &r->out->sources;
    buffer_truncate(words, 0);
    for (role which = r->has_time ? ROLE_TIME : ROLE_DIAMETER; which < ROLES; which++) {
        const size_t at = r->positions[which];
        if (at == NO_COLUMN)
            continue;
        TRY(open_role(&r->sheet, r->choice, which, at, &r->columns[which]));
        if (which == ROLE_OTHER_END)
            buffer_printf(words, " and %zu", at + 1);
        else if (which != ROLE_SET_PRESSURE)
            buffer_printf(words, "%s%s in column %zu", words->size ? ", " : "", role_names[which],
                          at + 1);
        if (which != ROLE_SET_PRESSURE && row_size(&r->sheet.header) > 0)
            buffer_printf(words, " '%s'", excerpt(row_cell(&r->sheet.header, at)).text);
        if (which == ROLE_PRESSURE && !r->columns[which].has_unit)
            buffer_add_text(words, " taken as cmH2O");
    }
    return buffer_check(words);
}

static lymphcl_code begin_labchart_block(reader *r)
{
    TRY(labchart_make_header(&r->head, &r->row, &r->sheet, &r->has_time));
    forget_roles(r);
    /* Past the last column, it keeps any other from being taken for the time. */
    r->positions[ROLE_TIME] = r->has_time ? NO_COLUMN : r->sheet.width;
    TRY(find_roles(&r->sheet, r->choice, r->positions));
    return open_columns(r);
}

/* Without a header, two or three columns are time, diameter and pressure. */
static lymphcl_code find_plain_columns(reader *r)
{
    sheet *s = &r->sheet;
    TRY(sheet_open(s, s->text, s->name, s->kind));
    TRY(sheet_next(s, &r->row));
    if (row_size(&r->row) == 0)
        return bad_input("%s has no rows of time and diameter", s->name);
    TRY(sheet_allow_row_names(s, &r->row));
    if (row_size(&s->header) == 0 && s->width <= NAMED_ROLES &&
        !r->choice->headings[ROLE_DIAMETER][0]) {
        for (size_t i = 0; i < s->width; i++)
            r->positions[i] = i;
        add_warning(s->kind.warnings,
                    "%s has no header, so its columns are taken to be time (s), diameter (um)%s",
                    s->name, s->width == NAMED_ROLES ? " and pressure (cmH2O)" : "");
    }
    return find_roles(s, r->choice, r->positions);
}

static bool has_heading_for_each_column(const reader *r)
{
    return row_extent(&r->sheet.header) == row_extent(&r->row);
}

/* Headings come first, since the LabVIEW rig's layout is known only by its shape. */
static lymphcl_code open_table(reader *r)
{
    sheet *s = &r->sheet;
    const size_t warned = s->kind.warnings->size;
    const lymphcl_code code = find_plain_columns(r);
    if (code == LYMPHCL_MACHINE_ERROR)
        return code;
    if (code != LYMPHCL_OK || !has_heading_for_each_column(r) ||
        r->positions[ROLE_PRESSURE] == NO_COLUMN)
        TRY(labview_open(s, r->positions, &r->is_labview));
    if (!r->is_labview)
        return code == LYMPHCL_OK ? open_columns(r) : code;
    buffer_truncate(s->kind.warnings, warned);
    add_warning(s->kind.warnings,
                "%s is taken for the LabVIEW rig's layout: time, two pressures, servo-null "
                "pressure, diameter, outer diameter and temperature",
                s->name);
    TRY(find_roles(s, r->choice, r->positions));
    TRY(sheet_next(s, &r->row));
    return open_columns(r);
}

/* "1:02:03.5" or "02:03,5"; NaN if it is not that. */
static double read_clock(const char *cell)
{
    short_text text = excerpt(cell);
    char *comma = strchr(text.text, ',');
    if (comma)
        *comma = '.';
    double seconds = 0, part;
    for (const char *at = text.text; (at = read_number(at, &part)); at++) {
        seconds = 60 * seconds + part;
        if (*at != ':')
            return *at ? NAN : seconds;
    }
    return NAN;
}

static double read_role(reader *r, role which)
{
    double value = NAN;
    if (r->positions[which] == NO_COLUMN)
        return NAN;
    const char *cell = row_cell(&r->row, r->positions[which]);
    if (which == ROLE_TIME && strchr(cell, ':'))
        value = read_clock(cell);
    else if (sheet_read(&r->sheet, &r->row, &r->columns[which], &value, NULL) != LYMPHCL_OK)
        value = NAN;
    if (which == ROLE_DIAMETER && !r->first_fault[0] && isnan(value))
        format_text(r->first_fault, sizeof r->first_fault, "; %s", lymphcl_last_error());
    if (isnan(value) || (which == ROLE_DIAMETER && value <= 0)) {
        count_row(&r->lost[which], &r->row);
        return NAN;
    }
    return value;
}

static void add_sample(reader *r)
{
    buffer *samples = &r->out->samples;
    const size_t count = ITEM_COUNT(*samples, sample);
    sample now = {.follows_break = r->is_new_block};
    now.time = r->has_time ? read_role(r, ROLE_TIME)
               : count     ? ITEMS(*samples, sample)[count - 1].time + r->head.interval
                           : 0;
    if (isnan(now.time))
        return;
    now.diameter = read_role(r, ROLE_DIAMETER);
    now.pressure = read_role(r, ROLE_PRESSURE);
    if (r->positions[ROLE_OTHER_END] != NO_COLUMN) {
        const double other = read_role(r, ROLE_OTHER_END);
        if (fabs(other - now.pressure) > UNEQUAL_ENDS)
            count_row(&r->unequal, &r->row);
        now.pressure = 0.5 * (now.pressure + other);
    }
    if (r->positions[ROLE_SET_PRESSURE] != NO_COLUMN)
        buffer_add(&r->set_pressures, &(double){read_role(r, ROLE_SET_PRESSURE)}, sizeof(double));
    buffer_add(samples, &now, sizeof now);
    r->is_new_block = false;
}

static lymphcl_code read_rows(reader *r)
{
    while (row_size(&r->row) > 0 && !r->out->samples.failed) {
        bool is_head = false;
        if (r->is_labchart)
            TRY(labchart_take_line(&r->head, &r->row, &is_head));
        r->is_new_block |= is_head;
        if (!is_head && r->is_new_block)
            TRY(begin_labchart_block(r));
        if (!is_head)
            add_sample(r);
        TRY(sheet_next(&r->sheet, &r->row));
    }
    TRY(buffer_check(&r->set_pressures));
    return buffer_check(&r->out->samples);
}

static bool has_pressures(const buffer *samples)
{
    for (size_t i = 0; i < ITEM_COUNT(*samples, sample); i++)
        if (fabs(ITEMS(*samples, sample)[i].pressure) > 0)
            return true;
    return false;
}

/* A rig without a transducer writes zeros. */
static void settle_pressure(reader *r)
{
    recorded *out = r->out;
    const size_t count = ITEM_COUNT(out->samples, sample);
    out->has_pressure = has_pressures(&out->samples);
    if (!out->has_pressure && ITEM_COUNT(r->set_pressures, double) == count) {
        for (size_t i = 0; i < count; i++)
            ITEMS(out->samples, sample)[i].pressure = ITEMS(r->set_pressures, double)[i];
        out->has_pressure = has_pressures(&out->samples);
        if (out->has_pressure)
            add_warning(r->sheet.kind.warnings,
                        "%s: no pressure was measured, so the set pressure is taken",
                        r->sheet.name);
    }
    if (!out->has_pressure && !same_word(r->choice->headings[ROLE_PRESSURE], "none"))
        add_warning(r->sheet.kind.warnings, "%s has no pressure%s, so all of it is one step",
                    r->sheet.name,
                    r->positions[ROLE_PRESSURE] == NO_COLUMN ? " column" : " but zeros");
}

static lymphcl_code account_for_losses(const reader *r)
{
    enum { FEWEST_SAMPLES = 10 };
    const sheet *s = &r->sheet;
    const size_t count = ITEM_COUNT(r->out->samples, sample);
    const tally *times = &r->lost[ROLE_TIME], *diameters = &r->lost[ROLE_DIAMETER];
    if (times->count > count)
        return bad_cell(s, times->first_line, r->positions[ROLE_TIME],
                        "%zu of %zu rows have no time that can be read; "
                        "give seconds or hh:mm:ss, or name another column with --time",
                        times->count, times->count + count);
    if (count - diameters->count < FEWEST_SAMPLES)
        return bad_input(
            "%s: only %zu of its %zu rows have a diameter above 0; it needs %d, so give a longer "
            "recording or name another column with --diameter%s",
            s->name, count - diameters->count, count, FEWEST_SAMPLES, r->first_fault);
    if (times->count > 0)
        add_warning(s->kind.warnings,
                    "%s:%zu: %zu row%s without a time, from this one on, %s left out", s->name,
                    times->first_line, times->count, times->count == 1 ? "" : "s",
                    times->count == 1 ? "is" : "are");
    if (diameters->count > 0)
        add_warning(s->kind.warnings,
                    "%s:%zu: %zu of %zu diameters, from this one on, are 0, missing or no number, "
                    "and are left out",
                    s->name, diameters->first_line, diameters->count, count);
    if (r->lost[ROLE_PRESSURE].count > 0 && r->lost[ROLE_PRESSURE].count < count)
        add_warning(s->kind.warnings,
                    "%s:%zu: %zu of %zu pressures, from this one on, are missing or no number, and "
                    "are left out",
                    s->name, r->lost[ROLE_PRESSURE].first_line, r->lost[ROLE_PRESSURE].count,
                    count);
    if (r->unequal.count > count / 10)
        add_warning(s->kind.warnings,
                    "%s:%zu: the two pressures differ by over %g cmH2O, and their mean is taken; "
                    "--pressure chooses one",
                    s->name, r->unequal.first_line, UNEQUAL_ENDS);
    return sheet_check_marks(s);
}

static void settle_time_unit(reader *r)
{
    recorded *out = r->out;
    if (!r->has_time || r->columns[ROLE_TIME].has_unit || out->interval >= TOO_QUICK)
        return;
    add_warning(r->sheet.kind.warnings,
                "%s: samples are %.2g apart, so the time is taken to be in minutes; --time-unit "
                "says otherwise",
                r->sheet.name, out->interval);
    for (size_t i = 0; i < ITEM_COUNT(out->samples, sample); i++)
        ITEMS(out->samples, sample)[i].time *= 60;
    out->interval *= 60;
}

static lymphcl_code read_all_rows(reader *r)
{
    sheet *s = &r->sheet;
    forget_roles(r);
    TRY(r->is_labchart ? sheet_next(s, &r->row) : open_table(r));
    TRY(read_rows(r));
    TRY(account_for_losses(r));
    settle_pressure(r);
    TRY(mend_clock(&r->out->samples, s->name, s->kind.warnings, &r->out->interval));
    settle_time_unit(r);
    drop_spikes(&r->out->samples, r->out->interval, s->name, s->kind.warnings);
    return LYMPHCL_OK;
}

lymphcl_code read_recording(const char *text, const char *name, const column_choice *choice,
                            buffer *warnings, recorded *out)
{
    *out = (recorded){0};
    reader r = {.choice = choice,
                .out = out,
                .is_labchart = is_labchart(text),
                .has_time = true,
                .head.interval = NAN};
    r.is_new_block = r.is_labchart;
    /* With a width, a sheet does not look for columns that are lined up by tabs. */
    r.sheet = (sheet){.name = name,
                      .kind = {judge_recording_heading, choice, 2, warnings},
                      .text = text,
                      .titles_end = text,
                      .rest = text,
                      .delimiter = '\t',
                      .width = 1};
    const lymphcl_code code = read_all_rows(&r);
    sheet_close(&r.sheet);
    row_free(&r.row);
    labchart_free(&r.head);
    buffer_free(&r.set_pressures);
    return code;
}

void recorded_free(recorded *r)
{
    buffer_free(&r->samples);
    buffer_free(&r->sources);
}
