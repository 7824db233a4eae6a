/* The pictures of a fit. */
#ifndef LYMPHCL_PLOT_FIT_H
#define LYMPHCL_PLOT_FIT_H

#include "plot/figure.h"

typedef struct {
    lymphcl_result *result;
    const char *columns; /* the unknowns or quantities that the user chose, or NULL */
} fit_source;

/* Refuses a name that is neither. */
void check_fit_columns(const fit_source *s);
/* Both take a fit_source. */
void draw_fit(figure *f, void *source);
void draw_pairs(figure *f, void *source);

/* The datasets of a group that are no axes. Of those that the user chose, if any are among them. */
typedef struct {
    lymphcl_table *table;
    size_t rows[64], count;
} dataset_list;

dataset_list list_datasets(const fit_source *s, const char *group);
const char *listed(const dataset_list *list, size_t k, const char *column);
/* In the shown units. It must have `count` values. The caller frees it. */
double *read_in_group(const fit_source *s, const char *group, const char *name, size_t count);
size_t draw_count(const fit_source *s);
/* Of the values that are numbers, which it sorts to the front. */
double quantile_of(double *values, size_t count, double share);

#endif
