/* Each window's indexes, against the pressure that changes from one window to the next. */
#include "plot/groups.h"
#include "plot/pictures.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_LINES = 12, MOST_NAMED = 12 };

typedef enum { BY_BOTH_ENDS, BY_DROP, BY_INLET, BY_OUTLET, BY_EXTERNAL, BY_NUMBER } window_axis;

/* Windows, members and results all count towards what is found here. */
typedef struct {
    bool inlet_moves, outlet_moves, external_moves, drop_moves, ends_differ;
} motion;

static bool differ(double a, double b)
{
    return fabs(a - b) > 1e-6 * (1 + fabs(a));
}

static void watch_pressures(const plot_source *s, motion *m)
{
    static const char *const names[] = {"p_in", "p_out", "p_e"};
    double *first[COUNT_OF(names)], *now[COUNT_OF(names)];
    for (size_t k = 0; k < COUNT_OF(names); k++)
        first[k] = read_window(s->result, names[k], 0, s->lymphangion);
    for (size_t window = 0; window < s->windows; window++) {
        for (size_t k = 0; k < COUNT_OF(names); k++)
            now[k] = read_window(s->result, names[k], window, s->lymphangion);
        for (size_t i = 0; i < s->members; i++) {
            m->inlet_moves |= differ(now[0][i], first[0][i]);
            m->outlet_moves |= differ(now[1][i], first[1][i]);
            m->external_moves |= differ(now[2][i], first[2][i]);
            m->drop_moves |= differ(now[0][i] - now[1][i], first[0][i] - first[1][i]);
            m->ends_differ |= differ(now[0][i], now[1][i]);
        }
        for (size_t k = 0; k < COUNT_OF(names); k++)
            free(now[k]);
    }
    for (size_t k = 0; k < COUNT_OF(names); k++)
        free(first[k]);
}

static window_axis choose_axis(const plot_source *s)
{
    motion m = {0};
    if (lymphcl_result_extent(s->result, "windows/name", 0) > 0)
        return BY_NUMBER;
    for (size_t k = 0; k < s->source_count; k++)
        watch_pressures(&s[k], &m);
    if (m.inlet_moves && m.outlet_moves)
        return m.drop_moves ? BY_DROP : m.ends_differ ? BY_INLET : BY_BOTH_ENDS;
    return m.inlet_moves      ? BY_INLET
           : m.outlet_moves   ? BY_OUTLET
           : m.external_moves ? BY_EXTERNAL
                              : BY_NUMBER;
}

static double *read_positions(const plot_source *s, window_axis axis, size_t window)
{
    double *x = read_window(s->result,
                            axis == BY_OUTLET     ? "p_out"
                            : axis == BY_EXTERNAL ? "p_e"
                                                  : "p_in",
                            window, s->lymphangion);
    double *outlet = read_window(s->result, "p_out", window, s->lymphangion);
    for (size_t i = 0; i < s->members; i++)
        x[i] = axis == BY_NUMBER ? (double)window : axis == BY_DROP ? x[i] - outlet[i] : x[i];
    free(outlet);
    return x;
}

/* A pressure that comes twice is one point, so the members of a group stand at their mean. */
static int put_group(figure *f, const plot_group *g, window_axis axis, const char *index,
                     range *across, range *up)
{
    const plot_source *s = g->source;
    dot *dots = must_allocate(s->windows * g->count, sizeof *dots);
    for (size_t window = 0; window < s->windows; window++) {
        double *x = read_positions(s, axis, window),
               *y = read_window(s->result, index, window, s->lymphangion), mean = 0;
        for (size_t i = 0; i < g->count; i++)
            mean += (x[g->members[i]] - mean) / (double)(i + 1);
        for (size_t i = 0; i < g->count; i++)
            dots[window * g->count + i] = (dot){mean, y[g->members[i]]};
        widen(across, mean);
        free(x);
        free(y);
    }
    const int block = put_means(f, dots, s->windows * g->count, up);
    free(dots);
    return block;
}

static void label_axis(figure *f, const plot_source *s, window_axis axis, range across)
{
    static const char *const labels[] = {"pressure", "inlet less outlet pressure", "inlet pressure",
                                         "outlet pressure", "external pressure"};
    if (axis != BY_NUMBER) {
        set_axis(f, "x", padded(across, 0.06), 5);
        set_label(f, "x", with_unit(labels[axis], "cmH2O"));
        return;
    }
    set_axis(f, "x", (range){-0.5, across.high + 0.5}, fmin(5, across.high + 1));
    if (s->windows > MOST_NAMED || lymphcl_result_extent(s->result, "windows/name", 0) == 0) {
        set_label(f, "x", "window");
        return;
    }
    say(f, "set xtics rotate by 30 right (");
    for (size_t window = 0; window < s->windows; window++) {
        char *name = window_name(s->result, window), *brief = shortened(name, 14);
        say_tic(f, window, brief);
        free(name);
        free(brief);
    }
    say(f, ")\n");
}

void picture_windows(figure *f, plot_source *s)
{
    const window_axis axis = choose_axis(s);
    plot_groups groups = s->is_member_chosen        ? groups_or_members(s, &s->member, 1)
                         : s->members <= MOST_LINES ? groups_or_members(s, NULL, s->members)
                                                    : compared_groups(s);
    int *blocks = must_allocate(groups.count, sizeof *blocks);
    fit_groups_in_key(f, &groups);
    f->bottom += axis == BY_NUMBER ? 20 : 0;
    begin_panels(f, s->index_count, 270, 210);
    explain_marks(f, s);
    show_key(f);
    say(f, "unset colorbox\n");
    for (size_t k = 0; k < s->index_count; k++) {
        range across = empty_range(), up = empty_range();
        for (size_t g = 0; g < groups.count; g++)
            blocks[g] = put_group(f, &groups.all[g], axis, s->indexes[k], &across, &up);
        next_panel(f);
        label_axis(f, s, axis, across);
        set_axis(f, "y", index_range(s->indexes[k], up, 0.06), 5);
        set_label(f, "y", dataset_label(s, s->indexes[k]));
        for (size_t g = 0; g < groups.count; g++)
            draw_means(f, blocks[g], key_entry(f, groups.all[g].name, g, groups.count), s->windows,
                       colour(g, groups.count), 0);
        end_panel(f);
    }
    free(blocks);
    plot_groups_free(&groups);
}
