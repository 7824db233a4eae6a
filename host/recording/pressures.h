/* One pressure for each sample, from the columns that a rig gives for it. */
#ifndef LYMPHCL_RECORDING_PRESSURES_H
#define LYMPHCL_RECORDING_PRESSURES_H

#include "recording/columns.h"
#include "recording/samples.h"

/* A column's value for each sample, with NaN where it has none. It is empty if there is no column.
 */
typedef struct {
    buffer values;
    size_t lost, first_lost_line;
} pressure_series;

/* `series` is by role. Returns whether there is any pressure. It adds to the words of `sources`. */
bool settle_pressures(pressure_series *series, buffer *samples, const char *name, buffer *sources,
                      buffer *warnings);

#endif
