/* Snapshots that an earlier release stored. */
#ifndef LYMPHCL_ENGINE_UPGRADE_H
#define LYMPHCL_ENGINE_UPGRADE_H

#include "model/spec.h"
#include "store/snapshots.h"

/* Brings every snapshot to RECORD_VERSION. One that does not fit the ensemble is dropped. */
lymphcl_code upgrade_snapshots(const spec *s, snapshots *set);

#endif
