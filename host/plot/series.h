/* Traces, as pictures read them. */
#ifndef LYMPHCL_PLOT_SERIES_H
#define LYMPHCL_PLOT_SERIES_H

#include "plot/groups.h"

typedef struct {
    double *values; /* which the caller frees */
    size_t count;   /* up to where the member ended */
} series;

/* `name` is that of the time, or of a series with or without an axis of items. */
series read_series(const plot_source *s, const char *name, size_t trace, size_t item);

/* Of the chosen member: up to where it ended. */
size_t samples_reached(const plot_source *s);

/* Leaves each group with one member that is traced, the chosen one if it is, and drops the groups
 * that have none. */
void keep_traced(plot_groups *groups);
/* Its position among the traced members. */
size_t trace_of(const plot_group *g);

#endif
