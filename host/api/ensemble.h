#ifndef LYMPHCL_API_ENSEMBLE_H
#define LYMPHCL_API_ENSEMBLE_H

#include "input/resolved.h"
#include "input/tree.h"

struct lymphcl_ensemble {
    node root;
    origin *origins;
    resolved *resolved; /* NULL after a change */
};

/* Sets ensemble->resolved. */
lymphcl_code ensemble_resolve(lymphcl_ensemble *ensemble);

#endif
