/* Taking the members that an earlier result has in common with a run. */
#ifndef LYMPHCL_ENGINE_REUSE_H
#define LYMPHCL_ENGINE_REUSE_H

#include "engine/observer.h"
#include "engine/recorder.h"

/* Refuses what is no result, and one that a later correction has outdated. */
lymphcl_code check_reusable(const char *path);
/* Records those of the queue's free members that it has, and the devices that computed them. */
lymphcl_code reuse_members(const char *path, recorder *into, const observer *o);

#endif
