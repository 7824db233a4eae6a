/* A recording's samples, in default units, on one clock that never runs backwards. */
#ifndef LYMPHCL_RECORDING_SAMPLES_H
#define LYMPHCL_RECORDING_SAMPLES_H

#include "base/buffer.h"

typedef struct {
    double time, diameter, pressure; /* the last two are NaN where they are lost */
    bool follows_break;              /* the clock restarted before it */
} sample;

enum { DOUBLES_IN_SAMPLE = sizeof(sample) / sizeof(double) };
_Static_assert(sizeof(sample) % sizeof(double) == 0, "moments_of() strides over samples");

/* It reorders the values, and is NaN without any. */
double median_of(double *values, size_t count);
/* Of the five values around one, or of as many as there are. */
double median_around(const double *values, size_t count, size_t at);

#endif
