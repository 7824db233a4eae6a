/* The whole contractions in a stretch of a recording. */
#ifndef LYMPHCL_RECORDING_CONTRACTIONS_H
#define LYMPHCL_RECORDING_CONTRACTIONS_H

#include "analysis/statistics.h"
#include "recording/rhythm.h"

typedef struct {
    moments diameter;       /* without the spikes */
    double frame_interval;  /* longer than that of the samples, if they repeat frames */
    double least_amplitude; /* that it could have told from the noise */
    size_t gaps;            /* of a second or more without a diameter */
    bool is_slight;         /* the beats are, beside the diameter */
    bool lacks_tips;        /* of many beats, whose frames were lost there */
    rhythm_report rhythm;
} search_report;

typedef struct {
    buffer contractions, rejected;
} findings_in_trace;

/* Appends to `found`. `least_amplitude` is NaN to let the trace decide. */
lymphcl_code find_contractions(const sample *samples, size_t count, double interval,
                               double least_amplitude, findings_in_trace *found,
                               search_report *report);

#endif
