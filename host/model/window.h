/* The spans of time over which a member's indexes are also given. */
#ifndef LYMPHCL_MODEL_WINDOW_H
#define LYMPHCL_MODEL_WINDOW_H

#include "model/spec.h"

typedef struct {
    double start, end;
    double risen; /* whole beats count from here */
    double calm;  /* and have settled from here */
} window;

window window_of(const spec *s, const double *values, int number);
/* Refuses steps that mark no windows, and names a number of them in `culprit`. */
lymphcl_code windows_check(const spec *s, const double *values, target *culprit);

#endif
