#ifndef LYMPHCL_API_RUN_H
#define LYMPHCL_API_RUN_H

#include "base/system.h"
#include "engine/observer.h"
#include "engine/startup.h"
#include "fit/likelihood.h"

struct lymphcl_run {
    resolved *ensemble;
    problem *problem; /* of a fit, or NULL */
    path_text output, reuse;
    int resume, force, verify;
    bool is_too_large_to_verify, may_verify_more;
    worker_options options;
    const device *served_by; /* in this execution, and NULL if none of this process did */
    observer observer;
    lymphcl_cluster *cluster;
    lymphcl_solver *solver;
};

lymphcl_code run_create(resolved *ensemble, lymphcl_run **run);
/* Passes if it has none. */
lymphcl_code run_check_cluster(const lymphcl_run *run);
/* Of a fit. */
evaluator run_evaluator(const lymphcl_run *run);

#endif
