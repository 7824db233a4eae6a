/* Time series: stacked panels, pressure-area loops and the phase plane. */
#include "plot/pictures.h"

#include <math.h>
#include <stdlib.h>

enum {
    MOST_READ = 200000,
    BUCKETS = 1500,
    MOST_ON_PATH = 20000,
    MOST_LOOPS = 12,
    MOST_IN_KEY = 16
};

typedef struct {
    double *values;
    size_t count; /* up to where the member ended */
} series;

static series read_series(const plot_source *s, const char *name, size_t trace, size_t item)
{
    size_t stride = s->samples / MOST_READ + 1, count = (s->samples + stride - 1) / stride;
    series out = {must_allocate(count, sizeof(double)), count};
    if (lymphcl_result_extent(s->result, name, 1) == 0)
        must(lymphcl_result_read_block(s->result, name, 1, &(size_t){0}, &count, &stride,
                                       out.values));
    else
        must(lymphcl_result_read_block(s->result, name, 3, (size_t[]){trace, 0, item},
                                       (size_t[]){1, count, 1}, (size_t[]){1, stride, 1},
                                       out.values));
    while (out.count > 0 && isnan(out.values[out.count - 1]))
        out.count--;
    return out;
}

/* Keeps the lowest and the highest value of each bucket, so that thinning loses no spike. */
static void put_thinned(figure *f, const double *time, series y, range *r)
{
    size_t size = y.count / BUCKETS + 1;
    for (size_t first = 0; first < y.count; first += size) {
        size_t low = first, high = first;
        for (size_t i = first; i < first + size && i < y.count; i++) {
            low = y.values[i] < y.values[low] ? i : low;
            high = y.values[i] > y.values[high] ? i : high;
            widen(r, y.values[i]);
        }
        size_t earlier = low < high ? low : high, later = low + high - earlier;
        ROW(f, time[earlier], y.values[earlier]);
        if (later != earlier)
            ROW(f, time[later], y.values[later]);
    }
}

void name_traced_member(figure *f, const plot_source *s, bool with_lymphangion)
{
    char *name = member_name(s, s->member), where[48] = "";
    const char *status = s->statuses[s->member] > LYMPHCL_COMPLETED
                             ? lymphcl_status_name((int)s->statuses[s->member])
                             : NULL;
    if (with_lymphangion && s->lymphangions > 1)
        snprintf(where, sizeof where, "   lymphangion %zu", s->lymphangion);
    char *note = must_format("%s%s%s%s", s->members > 1 ? name : "", where,
                             status ? "   status: " : "", status ? status : "");
    footnote(f, note);
    free(note);
    free(name);
}

static void draw_items(figure *f, const plot_source *s, const char *name, const double *time,
                       bool of_valves)
{
    size_t items = of_valves ? s->valves : s->lymphangions;
    int *blocks = must_allocate(items, sizeof *blocks);
    range r = empty_range();
    for (size_t i = 0; i < items; i++) {
        series y = read_series(s, name, s->trace, i);
        put_thinned(f, time, y, &r);
        blocks[i] = end_block(f);
        free(y.values);
    }
    set_axis(f, "y", padded(r, 0.06), 2.5);
    for (size_t i = 0; i < items; i++) {
        char *title = must_format("%s %zu", of_valves ? "valve" : "lymphangion", i);
        draw(f, blocks[i], i % (items / MOST_IN_KEY + 1) ? NULL : title, "with lines lw 1.1 %s",
             colour(i, s->valves).text);
        free(title);
    }
    free(blocks);
}

void picture_traces(figure *f, plot_source *s)
{
    static const char *const panels[][2] = {{"traces/pressure", "pressure\n"},
                                            {"traces/diameter", "diameter\n"},
                                            {"traces/velocity", "velocity\n"},
                                            {"traces/wss", "shear stress\n"},
                                            {"traces/youngs_modulus", "modulus\n"},
                                            {"traces/v", "potential v"},
                                            {"traces/I", "stimulus I"},
                                            {"traces/valve_state", "valve state"},
                                            {"traces/valve_flow", "valve flow\n"}};
    enum { FIRST_OF_VALVES = 7 };
    series time = read_series(s, "traces/time", 0, 0),
           probe = read_series(s, panels[0][0], s->trace, 0);
    f->left = 120;
    f->right = 170;
    f->gap_y = 16;
    begin_page(f, COUNT_OF(panels), 1, 800, 92);
    name_traced_member(f, s, false);
    say(f, "unset colorbox\nset format x ''\n");
    set_axis(f, "x", padded((range){0, time.values[probe.count ? probe.count - 1 : 0]}, 0), 8);
    for (size_t k = 0; k < COUNT_OF(panels); k++) {
        next_panel(f);
        char *unit = attribute_text(s->result, panels[k][0], "units");
        say(f, "set label 3 ");
        say_text(f, with_unit(panels[k][1], unit));
        say(f, " at screen %.4f, graph 0.5 center rotate by 90\n", 28 / f->width);
        free(unit);
        if (k == 0 || k == FIRST_OF_VALVES)
            say(f, "set key at graph 1.01, 1 left top Left reverse samplen 2 maxcolumns 1 maxrows "
                   "99 font ',9'\n");
        if (k + 1 == COUNT_OF(panels))
            say(f, "set format x '%%g'; set xlabel 'time (s)'\n");
        draw_items(f, s, panels[k][0], time.values, k >= FIRST_OF_VALVES);
        end_panel(f);
    }
    free(time.values);
    free(probe.values);
}

static int put_path(figure *f, series x, series y, range *across, range *up)
{
    size_t count = x.count < y.count ? x.count : y.count;
    for (size_t i = 0; i < count; i++) {
        widen(across, x.values[i]);
        widen(up, y.values[i]);
        /* Only a stretch that hardly moves is thinned, since a beat is a small part of a run. */
        bool moves =
            i == 0 ||
            fabs(x.values[i] - x.values[i - 1]) + fabs(y.values[i] - y.values[i - 1]) > 1e-4;
        if ((moves && count < 5 * (size_t)MOST_ON_PATH) || i % (count / MOST_ON_PATH + 1) == 0)
            ROW(f, x.values[i], y.values[i]);
    }
    free(x.values);
    free(y.values);
    return end_block(f);
}

static double value_of(plot_source *s, size_t member, const char *name)
{
    double value;
    char *own = must_format("%s.%zu", name, s->lymphangion);
    must(lymphcl_ensemble_value(source_ensemble(s), member, own, &value));
    free(own);
    return value;
}

void picture_loops(figure *f, plot_source *s)
{
    size_t count = s->is_member_chosen      ? 1
                   : s->traced < MOST_LOOPS ? s->traced
                                            : MOST_LOOPS,
           members[MOST_LOOPS];
    double *numbers = read_all(s->result, "traces/traced_member"),
           external = value_of(s, s->member, "p_e");
    int blocks[MOST_LOOPS];
    range areas = empty_range(), pressures = {external, external};
    for (size_t k = 0; k < count; k++) {
        size_t trace = s->is_member_chosen ? s->trace : k * s->traced / count;
        members[k] = (size_t)numbers[trace];
        series area = read_series(s, "traces/diameter", trace, s->lymphangion);
        double diameter0 = 2 * value_of(s, members[k], "r0");
        for (size_t i = 0; i < area.count; i++)
            area.values[i] = pow(area.values[i] / diameter0, 2);
        blocks[k] = put_path(f, area, read_series(s, "traces/pressure", trace, s->lymphangion),
                             &areas, &pressures);
    }
    pressures = padded(pressures, 0.1);
    int law = put_tube_law(f, s, s->member,
                           (range){pressures.low - external, pressures.high - external}, external);
    f->right = 230;
    begin_page(f, 1, 1, 520, 420);
    if (count == 1)
        name_traced_member(f, s, true);
    else
        explain_marks(f, s);
    next_panel(f);
    show_key(f);
    widen(&areas, 1);
    set_axis(f, "x", padded(areas, 0.1), 7);
    set_axis(f, "y", pressures, 6);
    set_text(f, "ylabel", with_unit("centre pressure", "cmH2O"));
    say(f, "unset colorbox\nset xlabel 'centre area A/A\u2080'\n");
    draw(f, law, "relaxed wall", "using 2:1 with lines dt 2 lc '#666666'");
    draw(f, law, "contracted wall", "using 3:1 with lines dt 4 lc '#666666'");
    for (size_t k = 0; k < count; k++) {
        char *name = member_name(s, members[k]);
        char *title = must_format("%s%s",
                                  is_failed(s, members[k])        ? "\u00d7 "
                                  : is_unconverged(s, members[k]) ? "\u25cb "
                                                                  : "",
                                  name);
        draw(f, blocks[k], s->members > 1 ? title : NULL, "with lines lw 1.4 %s",
             colour(k, count).text);
        free(title);
        free(name);
    }
    end_panel(f);
    free(numbers);
}

void picture_phase(figure *f, plot_source *s)
{
    range v = empty_range(), w = empty_range();
    int path = put_path(f, read_series(s, "traces/v", s->trace, s->lymphangion),
                        read_series(s, "traces/w", s->trace, s->lymphangion), &v, &w);
    double radius = value_of(s, s->member, "R_I");
    for (int k = 0; k <= 72; k++)
        ROW(f, radius * cos(k * M_PI / 36), radius * sin(k * M_PI / 36));
    int region = end_block(f);
    widen(&w, -radius);
    f->right = 200;
    begin_page(f, 1, 1, 520, 420);
    name_traced_member(f, s, true);
    next_panel(f);
    show_key(f);
    set_axis(f, "x", padded(v, 0.12), 6);
    set_axis(f, "y", padded(w, 0.08), 6);
    say(f, "set xlabel 'potential v'; set ylabel 'recovery w'\nset samples 400\n");
    draw(f, region, "activation region",
         "with filledcurves closed fill solid noborder lc '#f6eeb0'");
    draw(f, path, "trajectory", "with lines lw 1.5 %s", colour(0, 1).text);
    say(f, "%s x*(x-%.9g)*(1-%.9g*x) dt 2 lc '#666666' title 'dv/dt = 0 at I = 0'", ", \\\n    ",
        value_of(s, s->member, "a2"), value_of(s, s->member, "a3"));
    end_panel(f);
}
