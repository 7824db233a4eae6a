/* A dip's EDD and ESD, from the frames. */
#ifndef LYMPHCL_RECORDING_EXTREMES_H
#define LYMPHCL_RECORDING_EXTREMES_H

#include "recording/search.h"

contraction measure_beat(const search *h, const dip *d);

#endif
