#include "model/topology.h"

#include <stdlib.h>
#include <string.h>

static pair in_chain(int j, int lymphangions)
{
    return (pair){{j > 0 ? j - 1 : OUTSIDE, j < lymphangions ? j : OUTSIDE}};
}

lymphcl_code topology_from_valves(topology *t, int lymphangions, int valves, const pair *neighbours)
{
    *t = (topology){lymphangions, valves, calloc((size_t)lymphangions, sizeof(pair)),
                    calloc((size_t)valves, sizeof(pair)), valves == chain_valves(lymphangions)};
    if (!t->valves_of || !t->neighbours_of)
        return out_of_memory();
    memcpy(t->neighbours_of, neighbours, (size_t)valves * sizeof(pair));
    for (int j = 0; j < valves; j++) {
        for (int side = UPSTREAM; side < SIDES; side++) {
            int l = neighbours[j].at[side];
            t->is_chain &= l == in_chain(j, lymphangions).at[side];
            if (l != OUTSIDE)
                t->valves_of[l].at[side == UPSTREAM ? DOWNSTREAM : UPSTREAM] = j;
        }
    }
    return LYMPHCL_OK;
}

lymphcl_code topology_chain(topology *t, int lymphangions)
{
    *t = (topology){0};
    const int valves = chain_valves(lymphangions);
    pair *neighbours = calloc((size_t)valves, sizeof *neighbours);
    if (!neighbours)
        return out_of_memory();
    for (int j = 0; j < valves; j++)
        neighbours[j] = in_chain(j, lymphangions);
    lymphcl_code code = topology_from_valves(t, lymphangions, valves, neighbours);
    free(neighbours);
    return code;
}

void topology_free(topology *t)
{
    free(t->valves_of);
    free(t->neighbours_of);
    *t = (topology){0};
}
