/* A validated ensemble, shared by its handle, its runs and their results. */
#ifndef LYMPHCL_INPUT_RESOLVED_H
#define LYMPHCL_INPUT_RESOLVED_H

#include "model/spec.h"

#include <pthread.h>
#include <stdatomic.h>

typedef struct {
    spec *spec;
    atomic_int users;
    pthread_mutex_t lock;
    buffer yaml; /* empty until it is asked for, since a run in memory needs none */
} resolved;

/* Takes the spec over, even if it fails. */
lymphcl_code resolved_create(spec *s, resolved **out);
resolved *resolved_share(resolved *r);
void resolved_release(resolved *r);
/* As write_ensemble() gives it. It lives as long as `r`. */
lymphcl_code resolved_text(resolved *r, const char **yaml);

#endif
