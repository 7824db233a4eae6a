/* The slots of one device, and the kernels that fill, advance and empty them. Records here are in
 * the run's precision. */
#ifndef LYMPHCL_ENGINE_POOL_H
#define LYMPHCL_ENGINE_POOL_H

#include "engine/plan.h"
#include "engine/program.h"

typedef struct {
    uint64_t key; /* of its build options */
    program program;
    cl_kernel advance, transfer;
    bool is_tested;
} built_kernels;

/* Whole epochs, or some steps of one. */
typedef struct {
    size_t first_group, groups;
    int epochs, first_step, last_step;
} launch;

/* In the order of the kernels' arguments. */
enum {
    BUFFER_RECORDS,
    BUFFER_WORK,
    BUFFER_WAVEFORMS,
    BUFFER_GRAPH,
    BUFFER_TRACES,
    BUFFER_REPORT,
    BUFFER_PLAIN,
    BUFFER_SLOTS,
    BUFFER_COUNT
};
enum { KEPT_KERNELS = 8 };

/* Zero-initialise it. */
typedef struct {
    plan plan;
    size_t record_bytes;
    size_t trace_buffers, trace_rows, trace_width; /* the width is in values */
    launch launched;
    cl_event running;
    double kernel_seconds; /* of the last launch, by the device's clock; 0 if it does not tell */
    buffer last_report;
    /* Kept from one ensemble to the next */
    cl_context context;
    cl_command_queue queue;
    built_kernels kernels[KEPT_KERNELS]; /* the latest first, which is in use */
    cl_mem buffers[BUFFER_COUNT];
    size_t buffer_bytes[BUFFER_COUNT];
    buffer in_flight[BUFFER_COUNT]; /* copies that the queue may still be writing from */
} pool;

/* Gives it empty slots for an ensemble, with whatever it has that still serves. After a failure it
 * can only be closed. */
lymphcl_code pool_prepare(pool *p, const device *d, const spec *s, const plan *layout);
/* Leaves it as if zero-initialised. */
void pool_close(pool *p);

lymphcl_code pool_put(pool *p, size_t count, const int *slots, const void *records);
/* Replaces the contents of `records`. */
lymphcl_code pool_get(pool *p, size_t count, const int *slots, bool vacate, buffer *records);
lymphcl_code pool_move(pool *p, size_t count, const int *from, const int *to);
/* The first row of every buffer, then the second, and so on. */
lymphcl_code pool_get_traces(pool *p, size_t rows, buffer *values);

/* Returns at once. */
lymphcl_code pool_launch(pool *p, launch what);
lymphcl_code pool_wait(pool *p);
double pool_reported(const pool *p, size_t slot, int field);

#endif
