/* Solving some of a result's members again, finely and with the implicit scheme. */
#ifndef LYMPHCL_ENGINE_VERIFY_H
#define LYMPHCL_ENGINE_VERIFY_H

#include "analysis/accuracy.h"
#include "engine/observer.h"
#include "engine/worker.h"

typedef struct {
    const spec *spec; /* of the result; it must have no open end */
    outcome_source results;
    size_t count;
    lymphcl_solver *solver;
    const worker_options *options;
    observer observer;
    bool may_grow; /* the count, where many members are at risk */
} verification;

/* Adds to `found`. */
lymphcl_code verify(const verification *v, accuracy *found);

#endif
