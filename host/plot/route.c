/* Diameter and pressure over position and time, along one path from a source to a sink. */
#include "plot/pictures.h"
#include "plot/series.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { MOST_TIMES = 700, PLACES = 200, MOST_NAMED = 12 };
/* What a place that is asked for weighs: more than any length. */
#define ASKED 1e9

typedef struct {
    size_t *edges, count; /* from the source */
    double *ends;         /* by lymphangion on the path: where it ends, in the shown unit */
    double length;
} route;

/* Returns the weight of all that the list names. */
static double weigh_places(const network_map *map, const char *list, double *of_edges,
                           double *of_vertices)
{
    char *copy = must_format("%s", list ? list : "");
    double all = 0;
    for (char *name = strtok(copy, ", "); name; name = strtok(NULL, ", ")) {
        double *weight = NULL;
        for (size_t e = 0; e < map->edge_count; e++)
            weight = strcasecmp(map->edges[e].name, name) == 0 ? &of_edges[e] : weight;
        for (size_t x = 0; x < map->vertex_count && !weight; x++)
            weight = strcasecmp(map->vertices[x].name, name) == 0 ? &of_vertices[x] : NULL;
        if (!weight)
            die(EXIT_INPUT,
                "--path: the network has no '%s'; name sources, junctions, sinks or vessels", name);
        *weight += ASKED;
        all += ASKED;
    }
    free(copy);
    return all;
}

/* The path with the most lymphangions through the places that are asked for. */
static void find_edges(const plot_source *s, route *r)
{
    const network_map *map = &s->map;
    double *of_edges = must_allocate(map->edge_count, sizeof(double)),
           *own = must_allocate(map->vertex_count, sizeof(double));
    double *onward = must_allocate(map->vertex_count, sizeof(double)), best = -1;
    size_t *next = must_allocate(map->vertex_count, sizeof *next), x = 0;
    const double wanted = weigh_places(map, s->path, of_edges, own);
    for (size_t i = map->edge_count; i-- > 0;) {
        const map_edge *e = &map->edges[map->order[i]];
        const double weight =
            of_edges[map->order[i]] + (double)e->lymphangions + own[e->to] + onward[e->to];
        if (weight >= onward[e->from]) {
            onward[e->from] = weight;
            next[e->from] = map->order[i];
        }
        if (map->vertices[e->from].inlets == 0 && own[e->from] + weight >= best) {
            best = own[e->from] + weight;
            x = e->from;
        }
    }
    if (best <= wanted)
        die(EXIT_INPUT, "--path %s: no path with a vessel on it passes all of these; name fewer",
            s->path);
    for (; map->vertices[x].outlets > 0; x = map->edges[next[x]].to)
        r->edges[r->count++] = next[x];
    void *owned[] = {of_edges, own, onward, next};
    for (size_t i = 0; i < COUNT_OF(owned); i++)
        free(owned[i]);
}

static route find_route(plot_source *s)
{
    route r = {must_allocate(s->map.edge_count, sizeof(size_t)), 0,
               must_allocate(s->lymphangions, sizeof(double)), 0};
    find_edges(s, &r);
    for (size_t i = 0; i < r.count; i++) {
        const map_edge *e = &s->map.edges[r.edges[i]];
        for (size_t l = e->first; l < e->first + e->lymphangions; l++)
            r.ends[l] = r.length +=
                value_at_lymphangion(s, s->member, "length", l) * chosen_factor("mm");
    }
    return r;
}

typedef struct {
    const char *dataset;
    const double *time;
    size_t times, every, place;
    range values;
} panel;

/* Adds the rows of the picture that lie in this lymphangion. Without fields, it is all like its
 * centre. */
static void put_lymphangion(figure *f, const plot_source *s, const route *r, size_t l, double start,
                            panel *p)
{
    const size_t cells = s->cells ? s->cells : 1;
    double *values = NULL;
    for (double at;
         p->place < PLACES && (at = ((double)p->place + 0.5) * r->length / PLACES) < r->ends[l];
         p->place++) {
        if (!values)
            values =
                read_part(s->result, p->dataset, s->cells ? 4 : 3, (size_t[]){s->trace, 0, l, 0},
                          (size_t[]){1, p->times, 1, cells}, (size_t[]){1, p->every, 1, 1});
        const size_t cell =
            (size_t)fmin((double)cells - 1, (at - start) / (r->ends[l] - start) * (double)cells);
        for (size_t t = 0; t < p->times; t++) {
            ROW(f, p->time[t * p->every], at, values[t * cells + cell]);
            widen(&p->values, values[t * cells + cell]);
        }
    }
    free(values);
}

static void name_vessel(figure *f, const char *name, double from, double to)
{
    say(f, "set label ");
    say_text(f, name);
    say(f, " at graph 1.01, first %.6g left font ',9'\n", 0.5 * (from + to));
    if (from > 0)
        say(f,
            "set arrow from graph 0, first %.6g to graph 1, first %.6g nohead front lc 'white'\n",
            from, from);
}

static void draw_panel(figure *f, const plot_source *s, const route *r, panel *p)
{
    double start = 0;
    for (size_t i = 0; i < r->count; i++) {
        const map_edge *e = &s->map.edges[r->edges[i]];
        const double before = start;
        for (size_t l = e->first; l < e->first + e->lymphangions; start = r->ends[l++])
            put_lymphangion(f, s, r, l, start, p);
        if (r->count > 1 && start - before > r->length / (2 * MOST_NAMED))
            name_vessel(f, e->name, before, start);
    }
    set_axis(f, "cb", padded(p->values, 0), 4);
    set_text(f, "title", dataset_label(s, p->dataset));
    draw(f, end_block(f), NULL, "%s", p->times > 1 ? "with image" : "with points palette");
    end_panel(f);
    say(f, "unset arrow\n");
}

void picture_path(figure *f, plot_source *s)
{
    static const char *const datasets[][2] = {{"traces/diameter", "traces/diameter_field"},
                                              {"traces/pressure", "traces/pressure_field"}};
    const route r = find_route(s);
    const size_t reached = samples_reached(s), every = reached / MOST_TIMES + 1,
                 times = (reached + every - 1) / every;
    double *time = read_all(s->result, "traces/time"), names = 0;
    for (size_t i = 0; i < r.count && r.count > 1; i++)
        names = fmax(names, text_width(s->map.edges[r.edges[i]].name));
    f->right = 125 + names;
    f->gap_y = 72;
    begin_page(f, COUNT_OF(datasets), 1, 800, 270);
    name_traced_member(f, s, false);
    footnote(f, "   From %s, at the bottom, to %s.",
             s->map.vertices[s->map.edges[*r.edges].from].name,
             s->map.vertices[s->map.edges[r.edges[r.count - 1]].to].name);
    say(f, "set border 15\nset title offset 0,-0.7\n");
    set_axis(f, "x", padded((range){0, time[(times - 1) * every]}, 0), 8);
    set_axis(f, "y", (range){0, r.length}, 5);
    set_label(f, "y", with_unit("position", "mm"));
    for (size_t k = 0; k < COUNT_OF(datasets); k++) {
        next_panel(f);
        say(f, "set colorbox user origin graph %.4f, 0 size graph 0.025, 1\n",
            1.03 + names / f->panel_width);
        set_text(f, "xlabel", k + 1 == COUNT_OF(datasets) ? with_unit("time", "s") : "");
        draw_panel(f, s, &r,
                   &(panel){datasets[k][s->cells > 0], time, times, every, 0, empty_range()});
    }
    free(time);
    free(r.edges);
    free(r.ends);
}
