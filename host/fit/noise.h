/* Which measurements count, and the SD of each. */
#ifndef LYMPHCL_FIT_NOISE_H
#define LYMPHCL_FIT_NOISE_H

#include "fit/problem.h"

/* After the data. `section` may be NULL. It drops series that say nothing new, and adds an unknown
 * for each SD that is estimated. */
lymphcl_code read_noise(const node *section, problem *p, buffer *warnings);
void write_noise(const problem *p, buffer *out);
/* The mean size of its values, and never 0. */
double series_size(const problem *p, const series *m);

#endif
