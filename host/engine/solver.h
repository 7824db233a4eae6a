/* A solver keeps this process's devices, each with its thread, its buffers and its built kernels. A
 * worker set is its part in one run. */
#ifndef LYMPHCL_ENGINE_SOLVER_H
#define LYMPHCL_ENGINE_SOLVER_H

#include "engine/worker.h"

typedef struct device_thread device_thread;

typedef struct {
    lymphcl_solver *solver; /* NULL until this set has it to itself */
    const spec *spec;
    worker_options options;
    mailbox *outbox; /* from all of them; a frame's `source` says which */
    buffer threads;  /* device_thread *, by worker */
    size_t count;
    bool is_started;
} worker_set;

/* Chooses the devices and their layouts. Free it whatever this returns. */
lymphcl_code workers_create(worker_set *workers, lymphcl_solver *solver, const spec *s,
                            const worker_options *options, int node_rank, int node_ranks);
/* Every worker ends with a FRAME_GONE. */
void workers_start(worker_set *workers);
/* Empties `frames`. */
void workers_post(worker_set *workers, size_t number, buffer *frames);
/* Stops the workers that still run, and drops what they send. */
void workers_free(worker_set *workers);

#endif
