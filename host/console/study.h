/* A result's sensitivity group, as summary and plot use it. */
#ifndef LYMPHCL_CONSOLE_STUDY_H
#define LYMPHCL_CONSOLE_STUDY_H

#include "console/report.h"

typedef struct {
    size_t parameters, indexes;
    lymphcl_table *parameter_names, *index_names;
    char *method, *measure, *description;
    /* Each is parameter x index, and all but `values` and `used` may be NULL. `second` is S1 beside
     * ST, or sigma beside mu_star. */
    double *values, *low, *high, *second, *used;
    const char *second_name;
} study;

/* False if the result has no such group. */
bool study_read(lymphcl_result *result, study *s);
void study_free(study *s);
/* Fills `order` with the parameters by falling size of effect, and returns how many are defined. */
size_t study_rank(const study *s, size_t index, size_t *order);

#endif
