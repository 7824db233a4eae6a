/* One device's part in a run. A worker knows the rest of the run only through frames, so it is the
 * same to it whether the dispatcher is here or on another rank. */
#ifndef LYMPHCL_ENGINE_WORKER_H
#define LYMPHCL_ENGINE_WORKER_H

#include "engine/mailbox.h"
#include "engine/pool.h"
#include "engine/self_test.h"

#include <stdatomic.h>

typedef struct {
    char device[256];
    plan_request plan;
    double checkpoint_seconds;
} worker_options;

/* What a device keeps from one run to the next. */
typedef struct {
    device device;
    pool pool;
    self_test_memory tests;
} device_state;

typedef struct {
    const spec *spec;
    const worker_options *options;
    plan plan;
    uint32_t number; /* the `source` of its frames */
    mailbox *inbox, *outbox;
    atomic_bool must_stop;
} worker_task;

/* Works until it is told to stop, or fails. Its last frame is a FRAME_GONE. */
void worker_run(worker_task *task, device_state *on);

#endif
