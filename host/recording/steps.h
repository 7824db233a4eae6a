/* A recording's pressure steps, each with the indexes of its contractions. */
#ifndef LYMPHCL_RECORDING_STEPS_H
#define LYMPHCL_RECORDING_STEPS_H

#include "analysis/statistics.h"
#include "recording/contractions.h"
#include "recording/reader.h"

enum {
    MEASURED_FREQUENCY,
    MEASURED_EDD,
    MEASURED_ESD,
    MEASURED_AMP,
    MEASURED_EF,
    MEASURED_FPF,
    MEASURED_COUNT
};

typedef struct {
    double start, settled, end, pressure;
    size_t first_beat, beats, first_rejected, rejected;
    const char *quality;
    moments indexes[MEASURED_COUNT];
} pressure_step;

/* In default units. NaN leaves one to the recording. */
typedef struct {
    double shortest_step, settle, least_amplitude;
} measuring;

typedef struct {
    buffer steps;
    findings_in_trace found;
} measured;

/* Free it whatever this returns. */
lymphcl_code measure_steps(const recorded *r, measuring how, buffer *warnings, measured *out);
void measured_free(measured *m);
/* The EDD of a passive recording's steps at this pressure, or between the two nearest; else NaN. */
double passive_diameter(const measured *passive, double pressure);

#endif
