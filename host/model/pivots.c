/* The vertex with the fewest bonds goes first, so a tree gains none and a mesh few. */
#include "model/pivots.h"

#include <stdlib.h>

/* For each solution. The largest network's lymphangions take about as long. */
enum { MOST_OPERATIONS = 1000000 };

typedef struct {
    int vertex, bond;
} link;

typedef struct {
    buffer links; /* to the vertices that are left */
    bool is_left;
} vertex;

static int degree_of(const vertex *v)
{
    return (int)ITEM_COUNT(v->links, link);
}

static int bond_between(topology *t, vertex *all, int a, int b)
{
    for (int k = 0; k < degree_of(&all[a]); k++)
        if (ITEMS(all[a].links, link)[k].vertex == b)
            return ITEMS(all[a].links, link)[k].bond;
    buffer_add(&all[a].links, &(link){b, t->bonds}, sizeof(link));
    buffer_add(&all[b].links, &(link){a, t->bonds}, sizeof(link));
    t->graph.failed |= all[a].links.failed || all[b].links.failed;
    return t->bonds++;
}

static void bond_paths(topology *t, vertex *all)
{
    for (int j = 0; j < t->valves; j++) {
        const int from = OF_VERTEX(neighbour_of(t, j, UPSTREAM));
        if (from < 0)
            continue;
        const int to = OF_VERTEX(neighbour_of(t, valve_row(t, j)[G_PATH_END], DOWNSTREAM));
        valve_row(t, j)[G_BOND] =
            all[from].is_left && all[to].is_left ? bond_between(t, all, from, to) : NO_BOND;
    }
}

static int next_pivot(const topology *t, const vertex *all)
{
    int best = -1;
    for (int x = 0; x < t->vertices; x++)
        if (all[x].is_left && (best < 0 || degree_of(&all[x]) < degree_of(&all[best])))
            best = x;
    return best;
}

static void unlink_from(vertex *v, int gone)
{
    link *links = ITEMS(v->links, link);
    for (int k = 0; k < degree_of(v); k++) {
        if (links[k].vertex == gone) {
            links[k] = links[degree_of(v) - 1];
            buffer_truncate(&v->links, v->links.size - sizeof(link));
        }
    }
}

static void eliminate(topology *t, vertex *all, int x)
{
    const int degree = degree_of(&all[x]);
    const link *links = ITEMS(all[x].links, link);
    vertex_row(t, t->vertices)[t->pivots++] = (int)ITEM_COUNT(t->graph, int);
    buffer_add(&t->graph, (int[G_BONDED]){[G_PIVOT] = x, [G_DEGREE] = degree},
               G_BONDED * sizeof(int));
    for (int a = 0; a < degree; a++) {
        buffer_add(&t->graph, (int[]){links[a].vertex, links[a].bond}, 2 * sizeof(int));
        unlink_from(&all[links[a].vertex], x);
    }
    for (int a = 0; a < degree; a++)
        for (int b = a + 1; b < degree; b++)
            buffer_add(&t->graph, &(int){bond_between(t, all, links[a].vertex, links[b].vertex)},
                       sizeof(int));
    all[x].is_left = false;
}

static lymphcl_code eliminate_all(topology *t, vertex *all)
{
    const size_t before = ITEM_COUNT(t->graph, int);
    for (int x = 0; x < t->vertices; x++)
        all[x].is_left = vertex_row(t, x)[G_IS_FREE];
    bond_paths(t, all);
    for (int x; !t->graph.failed && (x = next_pivot(t, all)) >= 0;) {
        eliminate(t, all, x);
        if (ITEM_COUNT(t->graph, int) - before > MOST_OPERATIONS)
            return bad_input("the network is so densely meshed that its junctions would take over "
                             "the limit of %d operations a solution; remove some cross-links",
                             MOST_OPERATIONS);
    }
    return buffer_check(&t->graph);
}

lymphcl_code choose_pivots(topology *t)
{
    vertex *all = calloc((size_t)t->vertices, sizeof *all);
    const lymphcl_code code = all ? eliminate_all(t, all) : out_of_memory();
    for (int x = 0; all && x < t->vertices; x++)
        buffer_free(&all[x].links);
    free(all);
    return code;
}
