/* Time series, in stacked panels: of every lymphangion of a member, or of one of each group. */
#include "plot/pictures.h"
#include "plot/series.h"

#include <math.h>
#include <stdlib.h>

enum { MOST_IN_KEY = 16 };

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

static const char *const imposed[][2] = {
    {"traces/p_in", "inlet"}, {"traces/p_out", "outlet"}, {"traces/p_e", "external"}};

static int put_trace(figure *f, const plot_group *g, const char *name, size_t item, range *r)
{
    series time = read_series(g->source, "traces/time", 0, 0),
           y = read_series(g->source, name, trace_of(g), item);
    const int block = put_thinned(f, time.values, y.values, y.count, r);
    free(time.values);
    free(y.values);
    return block;
}

/* If any of them changes, they are shown: the external one only if it does itself. */
static void put_imposed(figure *f, const plot_group *g, int *blocks, range *r)
{
    range own[COUNT_OF(imposed)];
    bool any_moves = false;
    for (size_t k = 0; k < COUNT_OF(imposed); k++) {
        own[k] = empty_range();
        blocks[k] = lymphcl_result_extent(g->source->result, imposed[k][0], 0) > 0
                        ? put_trace(f, g, imposed[k][0], g->source->lymphangion, &own[k])
                        : -1;
        any_moves |= own[k].high > own[k].low + 1e-4;
    }
    for (size_t k = 0; k < COUNT_OF(imposed); k++) {
        if (k + 1 < COUNT_OF(imposed) ? !any_moves : !(own[k].high > own[k].low + 1e-4)) {
            blocks[k] = -1;
            continue;
        }
        widen(r, own[k].low);
        widen(r, own[k].high);
    }
}

static size_t outlet_valve(const plot_source *s)
{
    const map_edge *e = edge_with(&s->map, s->lymphangion);
    return e->last_valve - (e->first + e->lymphangions - 1 - s->lymphangion);
}

static void draw_panel(figure *f, const plot_groups *groups, bool compares, size_t panel)
{
    const plot_source *s = groups->all->source;
    const bool of_valves = panel >= FIRST_OF_VALVES;
    const size_t lines = compares ? groups->count : of_valves ? s->valves : s->lymphangions;
    int *blocks = must_allocate(lines, sizeof *blocks), outside[COUNT_OF(imposed)] = {-1, -1, -1};
    range r = empty_range();
    for (size_t i = 0; i < lines; i++) {
        const plot_group *g = &groups->all[compares ? i : 0];
        blocks[i] = put_trace(f, g, panels[panel][0],
                              !compares   ? i
                              : of_valves ? outlet_valve(g->source)
                                          : g->source->lymphangion,
                              &r);
    }
    if (panel == 0 && !compares)
        put_imposed(f, groups->all, outside, &r);
    set_axis(f, "y", padded(r, 0.06), 2.5);
    for (size_t i = 0; i < lines; i++) {
        char *title = compares ? must_format("%s", groups->all[i].name ? groups->all[i].name : "")
                               : must_format("%s %zu", of_valves ? "valve" : "lymphangion", i);
        const size_t room = of_valves ? MOST_IN_KEY / 2 : MOST_IN_KEY;
        draw(f, blocks[i], i % ((lines - 1) / room + 1) ? NULL : title, "with lines lw 1.1 %s",
             colour(i, compares ? lines : s->valves).text);
        free(title);
    }
    for (size_t k = 0; k < COUNT_OF(imposed); k++)
        draw(f, outside[k], imposed[k][1], "with lines lw 1.1 dt %zu lc 'black'", 2 + k);
    end_panel(f);
    free(blocks);
}

static double last_time(const plot_groups *groups)
{
    double last = 0;
    for (const plot_group *g = groups->all; g < groups->all + groups->count; g++) {
        series time = read_series(g->source, "traces/time", 0, 0),
               probe = read_series(g->source, panels[0][0], trace_of(g), 0);
        last = fmax(last, time.values[probe.count ? probe.count - 1 : 0]);
        free(time.values);
        free(probe.values);
    }
    return last;
}

void picture_traces(figure *f, plot_source *s)
{
    plot_groups groups = groups_or_members(s, &s->member, 1);
    const bool compares = is_comparison(s);
    keep_traced(&groups);
    f->left = 130;
    f->right = 175;
    f->gap_y = 16;
    if (compares)
        fit_groups_in_key(f, &groups);
    begin_page(f, COUNT_OF(panels), 1, 800, 92);
    if (compares)
        footnote(f, "One traced member of each, at lymphangion %zu and its outlet valve.",
                 s->lymphangion);
    else
        name_traced_member(f, s, false);
    say(f, "unset colorbox\nset format x ''\n");
    set_axis(f, "x", padded((range){0, last_time(&groups)}, 0), 8);
    for (size_t k = 0; k < COUNT_OF(panels); k++) {
        next_panel(f);
        char *unit = attribute_text(s->result, panels[k][0], "units");
        say(f, "set label 3 ");
        say_text(f, with_unit(panels[k][1], unit));
        say(f, " at screen %.4f, graph 0.5 center rotate by 90\n", (f->left - 102) / f->width);
        free(unit);
        if (k == 0 || (k == FIRST_OF_VALVES && !compares))
            say(f, "set key at graph 1.01, 1 left top Left reverse samplen 2 maxcolumns 1 maxrows "
                   "99 font ',9'\n");
        if (k + 1 == COUNT_OF(panels)) {
            say(f, "set format x '%%g'\n");
            set_label(f, "x", with_unit("time", "s"));
        }
        draw_panel(f, &groups, compares, k);
    }
    plot_groups_free(&groups);
}
