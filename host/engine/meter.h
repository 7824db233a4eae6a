/* A run's progress, rate and time left. */
#ifndef LYMPHCL_ENGINE_METER_H
#define LYMPHCL_ENGINE_METER_H

#include "model/spec.h"

typedef struct {
    const spec *spec;
    double began; /* 0 until the first member is handed out */
    size_t finished_before;
    double cell_updates, first_fraction;
    double finished_time; /* the sum of the end times of the members that this run finished */
    double shown;
} meter;

/* `under_way` is the sum of t / t_end over the members that are running. */
lymphcl_progress meter_read(meter *m, size_t finished, double under_way, size_t held);

#endif
