/* Spikes that only the outline and the judged dips give away. */
#ifndef LYMPHCL_RECORDING_ROUNDED_SPIKES_H
#define LYMPHCL_RECORDING_ROUNDED_SPIKES_H

#include "recording/search.h"

/* Sets their frames' diameters to NaN. */
lymphcl_code drop_rounded_spikes(search *h, buffer *rejected);

#endif
