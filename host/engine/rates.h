/* How fast each device was when a run last filled it, kept in the cache for estimates. */
#ifndef LYMPHCL_ENGINE_RATES_H
#define LYMPHCL_ENGINE_RATES_H

#include "engine/devices.h"

/* Cell updates a second; NaN if there is no measurement. */
double rate_recall(const device *d, bool fp64);
void rate_remember(const device *d, bool fp64, double rate);

#endif
