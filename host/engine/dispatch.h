/* The dispatcher: hands members to the workers of every rank, and stores what they send back. */
#ifndef LYMPHCL_ENGINE_DISPATCH_H
#define LYMPHCL_ENGINE_DISPATCH_H

#include "engine/worker.h"
#include "store/checkpoint.h"

typedef struct {
    lymphcl_progress_callback on_progress;
    lymphcl_message_callback on_message;
    void *progress_user, *message_user;
} observer;

typedef struct {
    const char *yaml;
    worker_set *workers;      /* not yet started */
    lymphcl_cluster *cluster; /* or NULL */
    observer observer;
    double began;
} job;

void tell(const observer *o, const char *format, ...) PRINTF_LIKE(2);
/* Empties `warnings`. */
void tell_all(const observer *o, buffer *warnings);
/* Returns LYMPHCL_OK once the journal holds every member. */
lymphcl_code dispatch(const job *j, checkpoint *c);

#endif
