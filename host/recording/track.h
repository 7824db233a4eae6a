/* One vessel's samples, as they are gathered from the rows of a recording. */
#ifndef LYMPHCL_RECORDING_TRACK_H
#define LYMPHCL_RECORDING_TRACK_H

#include "recording/clock.h"
#include "recording/pressures.h"

typedef struct {
    short_text vessel; /* "" unless the file names it */
    buffer place;      /* for messages: the file, and the vessel if there are several */
    buffer samples;
    double interval; /* the usual time between two */
    bool has_pressure;
    buffer sources; /* in words: the columns that were taken */
} recorded;

void recorded_free(recorded *r);

typedef struct {
    size_t count, first_line;
} row_tally;

/* Zero-initialise it. */
typedef struct {
    recorded out;
    pressure_series pressures[ROLES];
    row_tally lost_times, lost_diameters;
    size_t unfilled; /* samples at the end whose cell for the diameter is empty */
    bool is_new_block, has_clock, has_stamps, has_time_units;
    short_text date;       /* of the last stamp */
    double days;           /* in seconds: those by which it has changed */
    char first_fault[512]; /* of a diameter */
} track;

/* `interval` stands in where the set has no time, and may be NaN if the choice has a rate. */
void track_add_row(track *t, sheet *s, const sheet_row *row, column_set *set,
                   const column_choice *choice, double interval);
/* After the last row. `out.place` must be set. */
lymphcl_code track_finish(track *t, const sheet *s, const column_set *set,
                          const column_choice *choice);
/* All but `out`. */
void track_free(track *t);

#endif
