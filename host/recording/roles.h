/* What a heading says that its column holds. A fit's table goes by the same words. */
#ifndef LYMPHCL_RECORDING_ROLES_H
#define LYMPHCL_RECORDING_ROLES_H

#include "input/heading.h"

/* The pressure is one column, or the mean of that and the outlet's. An inlet beside them shows that
 * the first is the rig's own mean. The set pressure stands in if nothing was measured. */
typedef enum {
    ROLE_TIME,
    ROLE_DIAMETER,
    ROLE_PRESSURE,
    ROLE_OUTLET,
    ROLE_INLET,
    ROLE_SET_PRESSURE,
    ROLES
} role;
enum { NAMED_ROLES = ROLE_PRESSURE + 1 };
extern const char *const role_names[], *const role_units[ROLES];

/* The fits for ROLE_PRESSURE, and the one for ROLE_DIAMETER that rests on no word for it. */
enum { FIT_OF_OUTLET = 1, FIT_OF_INLET, FIT_OF_PLAIN_PRESSURE, FIT_OF_MEAN_PRESSURE };
enum { FIT_OF_GUESSED_DIAMETER = 1 };

/* How strongly a heading speaks for a role; 0 if not at all. */
int fit_for(const heading *h, role which);
/* Whether a word of it names a pressure, and the others only say which. */
bool is_only_a_pressure(const heading *h);
/* The words that tell its vessel from others, such as "b" in "Diameter B". */
short_text words_beside_role(const heading *h);
bool has_unit_of(const heading *h, role which);
bool counts_frames(const heading *h);
/* "pixels" or "volts", or NULL. */
const char *uncalibrated_unit(const heading *h);

/* Whether it has a word such as "vessel" or "mouse". */
bool speaks_of_vessel(const char *text);

/* The second is of the parts of one vessel's recording. */
typedef enum { NAMES_NO_VESSEL, NAMES_PARTS, MAY_NAME_VESSELS, NAMES_VESSELS } vessel_hint;
vessel_hint hint_of_vessels(const heading *h);

#endif
