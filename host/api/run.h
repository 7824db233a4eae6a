#ifndef LYMPHCL_API_RUN_H
#define LYMPHCL_API_RUN_H

#include "base/system.h"
#include "engine/observer.h"
#include "engine/startup.h"
#include "input/resolved.h"

struct lymphcl_run {
    resolved *ensemble;
    path_text output, reuse;
    int resume, force, verify;
    worker_options options;
    const device *served_by; /* in this execution, and NULL if none of this process did */
    observer observer;
    lymphcl_cluster *cluster;
    lymphcl_solver *solver;
};

#endif
