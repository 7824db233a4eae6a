/* From a list of edges to the graph that the kernels take. */
#ifndef LYMPHCL_MODEL_NETWORK_H
#define LYMPHCL_MODEL_NETWORK_H

#include "model/topology.h"

/* Given the edges with their names, ends and lymphangions, and the names of the vertices in any
 * order, numbers everything and fills in the graph but for its pivots. Every junction is free. It
 * refuses a loop, and gives one of its edges in `culprit`. */
lymphcl_code network_join(topology *t, int *culprit);

#endif
