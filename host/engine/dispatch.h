/* The dispatcher: hands members to the workers of every rank, and stores what they send back. */
#ifndef LYMPHCL_ENGINE_DISPATCH_H
#define LYMPHCL_ENGINE_DISPATCH_H

#include "engine/observer.h"
#include "engine/solver.h"
#include "input/resolved.h"
#include "store/sink.h"

typedef struct {
    resolved *ensemble;       /* only a cluster needs it */
    worker_set *workers;      /* not yet started */
    lymphcl_cluster *cluster; /* or NULL */
    observer observer;
    double began;
    const char *reused; /* the path of an earlier result, or NULL */
    bool is_round;      /* one of many: the workers' spec is the ensemble's, with another table */
} job;

/* Returns LYMPHCL_OK once the sink holds every member. */
lymphcl_code dispatch(const job *j, sink *k);

#endif
