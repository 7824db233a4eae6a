/* The search for the quickest layout of an ensemble on one device. */
#ifndef LYMPHCL_ENGINE_TUNER_H
#define LYMPHCL_ENGINE_TUNER_H

#include "engine/observer.h"
#include "engine/plan.h"

typedef struct {
    const device *device;
    const spec *spec;
    plan_request start;
    double seconds;
    observer observer;
} tuning_job;

/* Stores its choice, and adds the rows that lymphcl_run_tune() describes. */
lymphcl_code tune_device(const tuning_job *job, lymphcl_table *rows);

#endif
