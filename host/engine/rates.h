/* How fast each device was when it was last kept full, which ranks devices and serves estimates. */
#ifndef LYMPHCL_ENGINE_RATES_H
#define LYMPHCL_ENGINE_RATES_H

#include "engine/devices.h"
#include "store/frame.h"

/* Finds the devices, with the rates that the cache holds. */
lymphcl_code devices_find_rated(buffer *all);
/* Only SLIC's rate on small vessels, since devices are compared by it. */
void rate_remember(const device *d, const spec *s, const effort *while_full);

#endif
