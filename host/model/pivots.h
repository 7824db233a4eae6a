/* The order in which the kernels eliminate a network's free vertices. */
#ifndef LYMPHCL_MODEL_PIVOTS_H
#define LYMPHCL_MODEL_PIVOTS_H

#include "model/topology.h"

/* Completes the graph with its bonds and pivots, once it is known which vertices are free. */
lymphcl_code choose_pivots(topology *t);

#endif
