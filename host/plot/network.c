/* A network as a diagram, with each lymphangion in the colour of an index. Lymph runs from left to
 * right, and a lymphangion or a node is at least one unit long. */
#include "plot/pictures.h"

#include <math.h>
#include <stdlib.h>

enum { MOST_NAMED_EDGES = 24, MOST_NAMED_ENDS = 32, POINTS_A_PIECE = 6 };

typedef struct {
    double x, y;
} spot;

typedef struct {
    const network_map *map;
    spot *vertices;
    double *lanes; /* by edge: its height between its bends */
    double lane_count, width;
} diagram;

static double edge_units(const map_edge *e)
{
    return e->lymphangions ? (double)e->lymphangions : 1;
}

/* An edge carries on the lane of what it drains. One that leaves a source, or a fork that has been
 * placed, gets a new lane. */
static void place_upstream(diagram *d, size_t x)
{
    const network_map *map = d->map;
    range lanes = empty_range();
    for (size_t e = 0; e < map->edge_count; e++) {
        const size_t from = map->edges[e].from;
        if (map->edges[e].to != x)
            continue;
        const bool is_new = isnan(d->vertices[from].y);
        if (is_new)
            place_upstream(d, from);
        d->lanes[e] = is_new ? d->vertices[from].y : d->lane_count++;
        widen(&lanes, d->lanes[e]);
    }
    d->vertices[x].y = map->vertices[x].inlets ? 0.5 * (lanes.low + lanes.high) : d->lane_count++;
}

static diagram lay_out(const network_map *map)
{
    diagram d = {map, must_allocate(map->vertex_count, sizeof(spot)),
                 must_allocate(map->edge_count, sizeof(double)), 0, 0};
    for (size_t i = map->edge_count; i-- > 0;) {
        const map_edge *e = &map->edges[map->order[i]];
        d.vertices[e->from].x = fmin(d.vertices[e->from].x, d.vertices[e->to].x - edge_units(e));
        d.width = fmax(d.width, -d.vertices[e->from].x);
    }
    for (size_t x = 0; x < map->vertex_count; x++)
        d.vertices[x].y = NAN;
    for (size_t x = 0; x < map->vertex_count; x++)
        if (map->vertices[x].outlets == 0)
            place_upstream(&d, x);
    return d;
}

static double bend_share(double distance, double length)
{
    const double u = fmin(1, distance / length);
    return 1 - u * u * (3 - 2 * u);
}

/* At this share of the edge's length. */
static spot spot_on(const diagram *d, size_t e, double share)
{
    const spot from = d->vertices[d->map->edges[e].from], to = d->vertices[d->map->edges[e].to];
    const double length = to.x - from.x, lane = d->lanes[e];
    const double bend = fmin(from.y == lane ? length : 0.5 * length, fmax(1, d->width / 10));
    return (spot){from.x + share * length,
                  lane + (from.y - lane) * bend_share(share * length, bend) +
                      (to.y - lane) * bend_share((1 - share) * length, bend)};
}

/* A gap stands for each valve. */
static void put_piece(figure *f, const diagram *d, size_t e, size_t piece, double value)
{
    const double gap = d->map->edges[e].lymphangions && d->width < 100 ? 0.05 : 0;
    for (int k = 0; k <= POINTS_A_PIECE; k++) {
        const double along = (double)piece + (1 - gap) * k / POINTS_A_PIECE;
        const spot at = spot_on(d, e, along / edge_units(&d->map->edges[e]));
        ROW(f, at.x, at.y, value);
    }
    ROW(f, NAN, NAN, NAN);
}

static void put_label(figure *f, const char *text, spot at, const char *placing)
{
    say(f, "set label ");
    say_text(f, text);
    say(f, " at %.6g, %.6g %s front font ',9'\n", at.x, at.y, placing);
}

static void put_names(figure *f, const diagram *d)
{
    const network_map *map = d->map;
    for (size_t e = 0; e < map->edge_count && map->edge_count <= MOST_NAMED_EDGES; e++)
        put_label(f, map->edges[e].name, spot_on(d, e, map->edges[e].lymphangions ? 0.35 : 0.5),
                  "center offset 0,0.8 textcolor '#555555'");
    for (size_t x = 0; x < map->vertex_count; x++) {
        if (map->vertices[x].outlets == 0)
            put_label(f, map->vertices[x].name, d->vertices[x], "left offset 0.5,0");
        else if (map->vertices[x].inlets == 0 && d->lane_count <= MOST_NAMED_ENDS)
            put_label(f, map->vertices[x].name, d->vertices[x], "right offset -0.5,0");
    }
}

static void draw_diagram(figure *f, const diagram *d, const double *values)
{
    const network_map *map = d->map;
    const double thickness = d->lane_count > MOST_NAMED_ENDS ? 3 : 6;
    for (size_t e = 0; e < map->edge_count; e++)
        for (size_t k = 0; k < (size_t)edge_units(&map->edges[e]); k++)
            put_piece(f, d, e, k, 0);
    draw(f, end_block(f), NULL, "using 1:2 with lines lw 1 lc '#999999'");
    for (size_t e = 0; e < map->edge_count; e++)
        for (size_t k = 0; k < map->edges[e].lymphangions; k++)
            if (!isnan(values[map->edges[e].first + k]))
                put_piece(f, d, e, k, values[map->edges[e].first + k]);
    draw(f, end_block(f), NULL, "with lines lw %g lc palette", thickness);
    for (size_t e = 0; e < map->edge_count; e++)
        if (map->edges[e].lymphangions == 0)
            ROW(f, spot_on(d, e, 0.5).x, spot_on(d, e, 0.5).y);
    draw(f, end_block(f), NULL, "with points pt 7 ps %g lc '#8c564b'", thickness / 4);
}

static double end_margin(const network_map *map, bool of_sinks)
{
    double widest = 0;
    for (const map_vertex *v = map->vertices; v < map->vertices + map->vertex_count; v++)
        if ((of_sinks ? v->outlets : v->inlets) == 0)
            widest = fmax(widest, text_width(v->name));
    return widest + 16;
}

void picture_network(figure *f, plot_source *s)
{
    diagram d = lay_out(&s->map);
    const double before = end_margin(&s->map, false), after = end_margin(&s->map, true),
                 drawn = 440;
    const int columns = s->index_count > 1 ? 2 : 1;
    f->left = 20;
    f->right = f->gap_x = 110;
    f->gap_y = f->bottom = 50;
    begin_page(f, ((int)s->index_count + columns - 1) / columns, columns, before + drawn + after,
               fmax(150, fmin(520, 42 * d.lane_count)));
    name_traced_member(f, s, false);
    footnote(f, "   Lymph runs from left to right. Dots: lymph nodes. Grey: no value.");
    say(f,
        "unset border; unset xtics; unset ytics\nset title offset 0,-0.6\nset xrange [%.6g:%.6g]; "
        "set yrange [%.6g:-0.7]\n",
        -d.width * (1 + before / drawn), d.width * after / drawn, d.lane_count - 0.5);
    for (size_t k = 0; k < s->index_count; k++) {
        double *values = read_part(s->result, s->indexes[k], 2, (size_t[]){s->member, 0},
                                   (size_t[]){1, s->lymphangions}, NULL);
        range r = empty_range();
        widen_all(&r, values, s->lymphangions);
        next_panel(f);
        set_axis(f, "cb", index_range(s->indexes[k], r, 0), 4);
        set_text(f, "title", dataset_label(s, s->indexes[k]));
        put_names(f, &d);
        draw_diagram(f, &d, values);
        end_panel(f);
        free(values);
    }
    free(d.vertices);
    free(d.lanes);
}
