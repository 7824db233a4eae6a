/* The stretches of a recording in which its pressure holds still. */
#ifndef LYMPHCL_RECORDING_PLATEAUS_H
#define LYMPHCL_RECORDING_PLATEAUS_H

#include "recording/samples.h"

typedef struct {
    size_t first, end; /* samples */
    double pressure;
} plateau;

/* Appends those that last at least so long, in order of time. */
lymphcl_code find_plateaus(const buffer *samples, double shortest, buffer *plateaus);
/* Whether two pressures [cmH2O] are one level, but for a rig's error. */
bool is_same_level(double a, double b);

#endif
