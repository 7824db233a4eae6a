/* A run in memory of members that are given by their values, under other numerical settings. */
#ifndef LYMPHCL_ENGINE_FINE_H
#define LYMPHCL_ENGINE_FINE_H

#include "engine/verify.h"

typedef struct {
    int cells;
    double tolerance, most_steps;
} refinement;

/* Of a result's ensemble. `most_updates` are those of its longest member that will be solved. */
refinement refinement_for(const spec *s, double most_updates);
/* `values` holds doubles, member by member. Replaces `outcomes`. */
lymphcl_code solve_finely(const verification *v, refinement r, const buffer *values,
                          buffer *outcomes);

#endif
