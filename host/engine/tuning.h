/* The layouts that tuning chose: a file in the cache for each device, driver and structure.
 * docs/devices.md gives its format. */
#ifndef LYMPHCL_ENGINE_TUNING_H
#define LYMPHCL_ENGINE_TUNING_H

#include "base/system.h"
#include "engine/plan.h"

#define TUNING_PREFIX "tuning-"

/* The scheme, precision, vessel and kind of pressures, in words. */
short_text structure_text(const spec *s);
path_text tuning_path(const device *d, const spec *s);
/* Leaves `request` alone if there is no such file, and fails if it is damaged. */
lymphcl_code tuning_read(const char *path, plan_request *request);
/* `batch` is 0 to leave that to each run. */
lymphcl_code tuning_write(const device *d, const spec *s, const plan *best, int batch);

#endif
