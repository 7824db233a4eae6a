/* Reads a recording of any layout into the samples of each of its vessels. */
#ifndef LYMPHCL_RECORDING_READER_H
#define LYMPHCL_RECORDING_READER_H

#include "recording/track.h"

/* Appends a `recorded` for each vessel, at least one. Free them whatever this returns. */
lymphcl_code read_recording(const char *text, const char *name, const column_choice *choice,
                            buffer *warnings, buffer *vessels);

#endif
