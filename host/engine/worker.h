/* Workers: one thread for each device of this process. They know the rest of the run only through
 * frames, so it is the same to them whether the dispatcher is here or on another rank. */
#ifndef LYMPHCL_ENGINE_WORKER_H
#define LYMPHCL_ENGINE_WORKER_H

#include "engine/mailbox.h"
#include "engine/plan.h"

typedef struct {
    char device[256];
    plan_request plan;
    double checkpoint_seconds;
} worker_options;

typedef struct worker worker;

typedef struct {
    const spec *spec;
    worker_options options;
    mailbox outbox; /* from all of them; a frame's `source` says which */
    worker *list;
    size_t count;
} worker_set;

/* Chooses this process's devices. Free it whatever this returns. */
lymphcl_code workers_create(worker_set *workers, const spec *s, const worker_options *options,
                            int node_rank, int node_ranks);
/* Every worker ends with a FRAME_GONE, even one that could not start. */
void workers_start(worker_set *workers);
/* Empties `frames`. */
void workers_post(worker_set *workers, size_t number, buffer *frames);
/* Stops the workers that still run, and drops what they send. */
void workers_free(worker_set *workers);

#endif
