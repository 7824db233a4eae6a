/* What the heading of a column of measurements says: "EDD (um)", "edd_sd", "EDD 2", "Mean EDD". */
#ifndef LYMPHCL_FIT_DATA_HEADING_H
#define LYMPHCL_FIT_DATA_HEADING_H

#include "input/heading.h"

typedef struct {
    int quantity;     /* -1 if it names none */
    bool is_spread;   /* an SD or a standard error; with no quantity, that of the column before */
    bool is_numbered; /* as a replicate */
    char label[LONGEST_HEADING + 1]; /* without any "mean +/- SD", which is no unit */
} data_heading;

/* `below` is the heading under it, or "". */
data_heading data_heading_of(const char *cell, const char *below);

#endif
