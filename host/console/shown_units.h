/* The units in which a command shows its numbers, as --units chooses them. */
#ifndef LYMPHCL_CONSOLE_SHOWN_UNITS_H
#define LYMPHCL_CONSOLE_SHOWN_UNITS_H

#include "console/console.h"

const struct poptOption *units_option(void);
/* After the options are parsed. Returns whether any were asked for. */
bool choose_units(void);

/* What takes the place of one of the library's units, and the factor for its numbers. A pure
 * number has the unit "". */
const char *shown_unit(const char *unit);
double chosen_factor(const char *unit);
/* Drops the binary noise of the product. */
double converted(double value, double factor);

#endif
