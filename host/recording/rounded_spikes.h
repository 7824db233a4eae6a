/* Spikes that only the outline and the judged dips give away. */
#ifndef LYMPHCL_RECORDING_ROUNDED_SPIKES_H
#define LYMPHCL_RECORDING_ROUNDED_SPIKES_H

#include "recording/search.h"

/* Sets their frames' diameters to NaN. `scratch` has room for each point of the outline. */
void drop_rounded_spikes(search *h, double *scratch, buffer *rejected);

#endif
