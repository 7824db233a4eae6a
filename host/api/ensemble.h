#ifndef LYMPHCL_API_ENSEMBLE_H
#define LYMPHCL_API_ENSEMBLE_H

#include "input/tree.h"
#include "model/spec.h"

#include <stdatomic.h>

/* A validated ensemble, shared by its handle and the runs made from it. */
typedef struct {
    atomic_int users;
    spec *spec;
    buffer yaml;
} resolved;

struct lymphcl_ensemble {
    node root;
    origin *origins;
    resolved *resolved; /* NULL after a change */
};

/* Sets ensemble->resolved. */
lymphcl_code ensemble_resolve(lymphcl_ensemble *ensemble);
void resolved_release(resolved *r);

#endif
