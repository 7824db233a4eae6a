/* A column's heading, as a name and a unit: "P_in (mmHg)", "Outlet pressure in mmHg", "time_ms". */
#ifndef LYMPHCL_INPUT_HEADING_H
#define LYMPHCL_INPUT_HEADING_H

#include "base/text.h"
#include "model/topology.h"

enum { LONGEST_HEADING = 250 };

typedef struct {
    char name[LONGEST_HEADING + 1]; /* all but the unit */
    short_text unit;                /* as written, so it may be unknown; "" for none */
} heading;

/* A heading that is too long is taken by its start, with no unit. */
heading heading_of(const char *typed);
/* The same, but the name of a network's place may end like a unit, as in "r0.left_m". */
heading heading_in(const topology *vessel, const char *typed);
/* "mmHg" or "(mmHg)" */
bool heading_is_only_a_unit(const char *cell);

/* What pandas, R and 'lymphcl export' put over the numbers of the rows. */
bool is_row_number_heading(const char *cell);

/* Copies the next word of the text and returns what follows it, or NULL if there is none. */
const char *next_word(const char *text, short_text *word);
/* Finds the next unit among the words from `text` to `end`, and returns what follows it, or NULL.
 * It passes over the unit of a value, as in "2 min". */
const char *next_unit(const char *text, const char *end, short_text *unit);

#endif
