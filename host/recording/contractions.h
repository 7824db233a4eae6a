/* The whole contractions in a stretch of a recording. */
#ifndef LYMPHCL_RECORDING_CONTRACTIONS_H
#define LYMPHCL_RECORDING_CONTRACTIONS_H

#include "recording/samples.h"

typedef struct {
    double time; /* at which it has fallen halfway */
    double edd_time, edd, esd_time, esd;
    double period; /* since the one before, or NaN if a break or nothing lies there */
} contraction;

typedef struct {
    double least_amplitude; /* that it could have told from the noise */
    size_t gaps;            /* of a second or more without a diameter */
} search_report;

/* `least_amplitude` is NaN to let the trace decide. */
lymphcl_code find_contractions(const sample *samples, size_t count, double interval,
                               double least_amplitude, buffer *contractions, search_report *report);

#endif
