/* A recording's times: as they are written, and as seconds on one clock. */
#ifndef LYMPHCL_RECORDING_CLOCK_H
#define LYMPHCL_RECORDING_CLOCK_H

#include "recording/columns.h"
#include "recording/samples.h"

#define DAY 86400.0 /* s */

/* The seconds of the day, or NaN if the cell holds no clock. A date is passed over, so the order of
 * its day and month does not matter. `is_stamp` says that it has a date, AM or PM. */
double read_time_of_day(const char *cell, bool *is_stamp);

typedef struct {
    double rate;          /* of the frames, or 0 */
    bool has_times;       /* the samples have values from a column, although some may be NaN */
    bool counts_frames;   /* by its heading */
    bool has_unit;        /* in its heading or its cells */
    bool is_unit_certain; /* the user gave it, or the times are those of a clock */
    bool are_stamps;      /* so that they count from the first */
} time_source;

/* Gives the samples times in seconds that never run backwards, and spreads out those that share a
 * rounded one. `interval` is the usual time between two. */
lymphcl_code settle_clock(buffer *samples, time_source source, const char *name, buffer *warnings,
                          double *interval);

#endif
