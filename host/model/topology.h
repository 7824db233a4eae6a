/* Which valve lies between which lymphangions. kernels/topology.cl answers the same questions. */
#ifndef LYMPHCL_MODEL_TOPOLOGY_H
#define LYMPHCL_MODEL_TOPOLOGY_H

#include "base/error.h"
#include "record.h"

#include <stdbool.h>

typedef struct {
    int at[SIDES];
} pair;

typedef struct {
    int lymphangions, valves;
    pair *valves_of;     /* by lymphangion */
    pair *neighbours_of; /* by valve: lymphangions, or OUTSIDE */
    bool is_chain;       /* numbered from the inlet, so that kernels need no table */
} topology;

static inline int chain_valves(int lymphangions)
{
    return lymphangions + 1;
}

/* Free it whatever these return. Every lymphangion must be a neighbour once on either side. */
lymphcl_code topology_from_valves(topology *t, int lymphangions, int valves,
                                  const pair *neighbours);
lymphcl_code topology_chain(topology *t, int lymphangions);
void topology_free(topology *t);

static inline int valve_at(const topology *t, int l, int side)
{
    return t->valves_of[l].at[side];
}

static inline int neighbour_of(const topology *t, int j, int side)
{
    return t->neighbours_of[j].at[side];
}

#endif
