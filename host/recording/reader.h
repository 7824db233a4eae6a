/* Reads a recording of any layout into samples. */
#ifndef LYMPHCL_RECORDING_READER_H
#define LYMPHCL_RECORDING_READER_H

#include "recording/columns.h"
#include "recording/samples.h"

typedef struct {
    buffer samples;
    double interval; /* the usual time between two */
    bool has_pressure;
    buffer sources; /* in words: the columns that were taken */
} recorded;

/* Free it whatever this returns. */
lymphcl_code read_recording(const char *text, const char *name, const column_choice *choice,
                            buffer *warnings, recorded *out);
void recorded_free(recorded *r);

#endif
