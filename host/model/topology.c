#include "model/topology.h"

#include "base/text.h"

topology topology_chain(int lymphangions)
{
    return (topology){.lymphangions = lymphangions,
                      .valves = lymphangions + 1,
                      .true_valves = lymphangions + 1,
                      .sources = 1,
                      .sinks = 1};
}

void topology_free(topology *t)
{
    buffer *owned[] = {&t->edges, &t->names, &t->order, &t->edge_of, &t->graph};
    for (size_t i = 0; i < COUNT_OF(owned); i++)
        buffer_free(owned[i]);
    *t = (topology){0};
}

int valve_at(const topology *t, int l, int side)
{
    return is_network(t) ? ITEMS(t->graph, int)[l * SIDES + side] : l + side;
}

int neighbour_of(const topology *t, int j, int side)
{
    if (is_network(t))
        return valve_row(t, j)[side];
    return j == (side == UPSTREAM ? 0 : t->lymphangions) ? OF_VERTEX(side) : j + side - 1;
}

bool opens_out(const topology *t, int j, int side)
{
    const int x = OF_VERTEX(neighbour_of(t, j, side));
    return x >= 0 && !(is_network(t) && vertex_row(t, x)[G_IS_FREE]);
}

int find_edge(const topology *t, const char *name)
{
    int e = edge_count(t) - 1;
    while (e >= 0 && !same_word(edge_at(t, e)->name.text, name))
        e--;
    return e;
}

int find_vertex(const topology *t, const char *name)
{
    int x = (int)ITEM_COUNT(t->names, place_name) - 1;
    while (x >= 0 && !same_word(vertex_name(t, x), name))
        x--;
    return x;
}
