#include "plot/recording.h"

#include "console/shown_units.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The trace runs on in strips, so that single beats can be told apart. */
enum { MOST_STRIPS = 15, STRIP_SECONDS = 250 };

static const struct {
    const char *reason, *title;
    int mark;
} rejections[] = {{"spike", "spike", 2}, {"shallow", "too shallow", 6}, {"large", "too large", 4}};

typedef struct {
    const char *vessel;
    lymphcl_table *steps, *beats, *rejected;
    double *time, *diameter, *pressure; /* in the shown units */
    size_t count;
    range diameters, pressures;
} chart;

static double *read_shown(const drawn_vessel *v, const char *name, const char *unit, size_t count)
{
    double *values = must_allocate(count, sizeof *values);
    const double factor = chosen_factor(unit);
    must(lymphcl_recording_read_vessel(v->recording, v->number, name, values, count));
    for (size_t i = 0; i < count; i++)
        values[i] *= factor;
    return values;
}

static double time_in(const lymphcl_table *t, size_t row, const char *column)
{
    return lymphcl_table_number(t, row, column) * chosen_factor("s");
}

static bool is_own(const chart *c, const lymphcl_table *t, size_t row)
{
    return strcmp(lymphcl_table_text(t, row, "vessel"), c->vessel) == 0;
}

static void label_step(figure *f, const chart *c, size_t row, range shown, range span)
{
    const double pressure =
        lymphcl_table_number(c->steps, row, "pressure") * chosen_factor("cmH2O");
    char level[64] = "";
    if (!isnan(pressure))
        snprintf(level, sizeof level, "%.3g %s, ", pressure, printed_unit("cmH2O"));
    const double number = lymphcl_table_number(c->steps, row, "step");
    char *text = must_format("step %.0f: %s%.0f beats, %s", number, level,
                             lymphcl_table_number(c->steps, row, "beats"),
                             lymphcl_table_text(c->steps, row, "quality"));
    if (text_width(text) > (shown.high - shown.low) / (span.high - span.low) * f->panel_width)
        sprintf(text, "%.0f", number);
    say(f, "set label ");
    say_text(f, text);
    say(f, " at first %.12g, graph 1.08 center font ',9'\n", 0.5 * (shown.low + shown.high));
    free(text);
}

static int put_steps(figure *f, const chart *c, range span)
{
    for (size_t row = 0; row < lymphcl_table_rows(c->steps); row++) {
        const range shown = {fmax(span.low, time_in(c->steps, row, "settled")),
                             fmin(span.high, time_in(c->steps, row, "end"))};
        if (shown.low >= shown.high || !is_own(c, c->steps, row))
            continue;
        ROW(f, shown.low, c->diameters.low, shown.low, shown.high, c->diameters.low,
            c->diameters.high);
        label_step(f, c, row, shown, span);
    }
    return end_block(f);
}

/* Of the rows with this reason, which is "" for beats. One that lies off the panel is at its edge.
 */
static int put_marks(figure *f, const chart *c, range span, const char *reason, const char *time,
                     const char *diameter)
{
    const lymphcl_table *t = *reason ? c->rejected : c->beats;
    for (size_t row = 0; row < lymphcl_table_rows(t); row++) {
        const double at = time_in(t, row, time);
        if (at >= span.low && at <= span.high && is_own(c, t, row) &&
            strcmp(lymphcl_table_text(t, row, "reason"), reason) == 0)
            ROW(f, at,
                fmin(c->diameters.high,
                     fmax(c->diameters.low,
                          lymphcl_table_number(t, row, diameter) * chosen_factor("um"))));
    }
    return end_block(f);
}

static void draw_strip(figure *f, const chart *c, range span, size_t first, size_t count)
{
    range unused = empty_range();
    const bool is_first = f->panels == 0;
    next_panel(f);
    set_axis(f, "x", span, 10);
    if (is_first)
        say(f, "set key at screen %.4f, graph 1 left top Left reverse samplen 2\n",
            1 - 125 / f->width);
    const int steps = put_steps(f, c, span);
    const int pressure = put_thinned(f, c->time + first, c->pressure + first, count, &unused);
    const int diameter = put_thinned(f, c->time + first, c->diameter + first, count, &unused);
    /* The first strip has the key, and so needs every kind of mark. */
    const range marked = is_first ? (range){-INFINITY, INFINITY} : span;
    const int peaks = put_marks(f, c, marked, "", "edd_time", "edd"),
              troughs = put_marks(f, c, marked, "", "esd_time", "esd");
    int rejected[COUNT_OF(rejections)];
    for (size_t k = 0; k < COUNT_OF(rejections); k++)
        rejected[k] = put_marks(f, c, marked, rejections[k].reason, "time", "diameter");
    draw(f, steps, "measured", "with boxxyerror fill solid noborder lc '#e4f0f8'");
    draw(f, pressure, "pressure", "axes x1y2 with lines lw 1 lc '#999999'");
    draw(f, diameter, "diameter", "with lines lw 0.8 %s", colour(0, 3).text);
    draw(f, peaks, "EDD", "with points pt 11 ps 0.7 %s", colour(2, 3).text);
    draw(f, troughs, "ESD", "with points pt 9 ps 0.7 %s", colour(1, 3).text);
    for (size_t k = 0; k < COUNT_OF(rejections); k++)
        draw(f, rejected[k], rejections[k].title, "with points pt %d ps 1.1 lw 1.5 lc 'black'",
             rejections[k].mark);
    end_panel(f);
}

static void draw_strips(figure *f, const chart *c)
{
    const double start = c->time[0], length = c->time[c->count - 1] - start;
    const int strips =
        (int)fmin(MOST_STRIPS, fmax(1, ceil(length / chosen_factor("s") / STRIP_SECONDS)));
    f->right = 230;
    f->gap_y = 70;
    begin_page(f, strips, 1, 1100, strips > 1 ? 160 : 300);
    set_axis(f, "y", c->diameters, 4);
    set_label(f, "y", with_unit("diameter", "um"));
    if (c->pressures.low <= c->pressures.high) {
        set_axis(f, "y2", padded(c->pressures, 0.08), 4);
        set_label(f, "y2", with_unit("pressure", "cmH2O"));
        say(f, "set border 11; set y2tics out nomirror scale 0.6\n");
    }
    size_t first = 0;
    for (int k = 0; k < strips; k++) {
        const range span = {start + length * k / strips, start + length * (k + 1) / strips};
        size_t end = first;
        while (end < c->count && (c->time[end] <= span.high || k + 1 == strips))
            end++;
        if (k + 1 == strips)
            set_label(f, "x", with_unit("time", "s"));
        draw_strip(f, c, span, first, end - first);
        first = end;
    }
    say(f, "unset y2label\n");
}

/* Without the second about each spike, which may reach far beyond the beats. */
static range range_of_diameters(const chart *c)
{
    bool *is_spike = must_allocate(c->count, sizeof *is_spike);
    const double reach = 0.6 * chosen_factor("s");
    for (size_t row = 0, first = 0; row < lymphcl_table_rows(c->rejected); row++) {
        if (!is_own(c, c->rejected, row) ||
            strcmp(lymphcl_table_text(c->rejected, row, "reason"), "spike") != 0)
            continue;
        const double time = time_in(c->rejected, row, "time");
        while (first > 0 && c->time[first - 1] > time - reach)
            first--;
        for (; first < c->count && c->time[first] < time + reach; first++)
            is_spike[first] |= c->time[first] > time - reach;
    }
    range r = empty_range();
    for (size_t i = 0; i < c->count; i++)
        widen(&r, is_spike[i] ? NAN : c->diameter[i]);
    if (!(r.low <= r.high))
        widen_all(&r, c->diameter, c->count);
    free(is_spike);
    return padded(r, 0.08);
}

void draw_recording(figure *f, void *vessel)
{
    const drawn_vessel *v = vessel;
    lymphcl_table *facts;
    chart c = {.pressures = empty_range()};
    must(lymphcl_recording_describe(v->recording, &facts, NULL));
    must(lymphcl_recording_steps(v->recording, &c.steps));
    must(lymphcl_recording_beats(v->recording, &c.beats));
    must(lymphcl_recording_rejected(v->recording, &c.rejected));
    c.vessel = lymphcl_table_text(facts, v->number, "vessel");
    c.count = (size_t)lymphcl_table_number(facts, v->number, "samples");
    c.time = read_shown(v, "time", "s", c.count);
    c.diameter = read_shown(v, "diameter", "um", c.count);
    c.pressure = read_shown(v, "pressure", "cmH2O", c.count);
    c.diameters = range_of_diameters(&c);
    widen_all(&c.pressures, c.pressure, c.count);
    /* Or the noise of one steady pressure would fill the panel. */
    widen(&c.pressures, c.pressures.low <= c.pressures.high ? 0 : NAN);
    draw_strips(f, &c);
    free(c.time);
    free(c.diameter);
    free(c.pressure);
    lymphcl_table *owned[] = {facts, c.steps, c.beats, c.rejected};
    for (size_t i = 0; i < COUNT_OF(owned); i++)
        lymphcl_table_free(owned[i]);
}
