/* Built kernels, passed self-tests and measured rates, kept between runs. Nothing depends on the
 * cache working. */
#ifndef LYMPHCL_ENGINE_CACHE_H
#define LYMPHCL_ENGINE_CACHE_H

#include "base/system.h"

/* Chooses the folder. PoCL finds no devices without a writable cache of its own, so if its usual
 * one is not, this points it at ours. Call it before OpenCL. */
void cache_prepare(void);
/* "" if there is none. `wanted` gets the one that the environment names, which may have been unfit.
 */
const char *cache_folder(const char **wanted);

/* Holds an entry against other threads and processes, so that only one of them makes it. */
int cache_lock(uint64_t key);
void cache_unlock(int lock);
/* False if there is no sound entry. */
bool cache_get(uint64_t key, buffer *bytes);
void cache_put(uint64_t key, const void *bytes, size_t size);
void cache_drop(uint64_t key);

#endif
