/* Resampling with replacement, the same in every run. */
#ifndef LYMPHCL_BOOTSTRAP_H
#define LYMPHCL_BOOTSTRAP_H

#include <stddef.h>

/* 1,000 resamples, or as few as 100 where each costs `work` operations and that is many. */
size_t bootstrap_resamples(size_t work);
size_t bootstrap_pick(size_t resample, size_t draw, size_t count);

#endif
