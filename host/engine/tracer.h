/* Turns the rows that a kernel writes around each sample time into evenly spaced samples. */
#ifndef LYMPHCL_ENGINE_TRACER_H
#define LYMPHCL_ENGINE_TRACER_H

#include "model/spec.h"

typedef struct {
    const spec *spec;
    size_t member;
    buffer memory;  /* which a snapshot carries; store/frame.h lays it out */
    buffer samples; /* not yet sent, in the run's precision */
} tracer;

size_t tracer_memory_bytes(const spec *s);
lymphcl_code tracer_create(const spec *s, size_t member, tracer **out);
void tracer_free(tracer *t);
/* Takes the memory of a snapshot, unless it makes no sense. */
bool tracer_restore(tracer *t, const void *memory);

/* Takes the rows of one slice, `stride` bytes apart, and the record after it. Frames go to `out` as
 * they fill. */
lymphcl_code tracer_take(tracer *t, const void *rows, size_t count, size_t stride,
                         const double *record, buffer *out);
void tracer_flush(tracer *t, buffer *out);

#endif
