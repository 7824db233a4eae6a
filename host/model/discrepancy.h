/* How far apart two solutions of one member have ended. */
#ifndef LYMPHCL_MODEL_DISCREPANCY_H
#define LYMPHCL_MODEL_DISCREPANCY_H

#include "model/spec.h"

typedef struct {
    double share; /* of the quantity's own scale; infinite where one of them is no number */
    const char *quantity;
    int lymphangion;
} discrepancy;

/* The largest between the records `got` and `wanted`, which both began as `start`. */
discrepancy records_compare(const spec *s, const double *start, const double *wanted,
                            const double *got);

#endif
