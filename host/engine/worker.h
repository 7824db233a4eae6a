/* One device's part in a run. A worker knows the rest of the run only through frames, so it is the
 * same to it whether the dispatcher is here or on another rank. */
#ifndef LYMPHCL_ENGINE_WORKER_H
#define LYMPHCL_ENGINE_WORKER_H

#include "engine/mailbox.h"
#include "engine/startup.h"

typedef struct {
    roster *roster;
    device_state *on; /* a spare may take its place */
    uint32_t number;  /* the `source` of its frames */
    mailbox *inbox, *outbox;
    atomic_bool must_stop;
    bool has_served; /* it ended without a fault */
} worker_task;

/* Works until it is told to stop, or fails. Its last frame is a FRAME_GONE. */
void worker_run(worker_task *task);

#endif
