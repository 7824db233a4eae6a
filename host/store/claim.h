/* What keeps two runs from one output on a file system without locks: a file that names its owner,
 * who touches it every second. An owner on this machine is asked after, and any other is watched
 * for a few seconds, which needs no common clock. */
#ifndef LYMPHCL_STORE_CLAIM_H
#define LYMPHCL_STORE_CLAIM_H

#include "base/system.h"

#include <pthread.h>

typedef struct {
    bool is_held;
    path_text path;
    int file, stop[2];
    pthread_t thread;
} claim;

/* Sets `is_held` unless a living process has the claim. */
lymphcl_code claim_take(claim *c, const char *path);
void claim_release(claim *c);

#endif
