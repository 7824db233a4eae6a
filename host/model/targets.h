/* The names that reach a part of a vessel: "E_max.2" in a chain; "E_max.trunk", "E_max.trunk.1" and
 * "p_in.a" in a network. A protocol's number may follow, as in "p_e.trunk.phase". */
#ifndef LYMPHCL_MODEL_TARGETS_H
#define LYMPHCL_MODEL_TARGETS_H

#include "model/parameters.h"

typedef struct {
    int first, count;
} item_range;

item_range target_items(const topology *vessel, target t);
/* The target of the whole edge that an item lies in, or else that of all items. */
target wider_target(const topology *vessel, target t);

/* Whether it is meant as a parameter here, even if it has no such part. */
bool names_parameter(const char *name, const topology *vessel);
lymphcl_code target_parse(const char *name, const topology *vessel, target *t);
short_text target_name(const topology *vessel, target t);
/* What follows the parameter in that name: "2" or "trunk.1", or nothing. */
short_text item_name(const topology *vessel, target t);

/* `bare` says that the user gave no unit, so that a value which looks like SI gets a hint. */
lymphcl_code parameter_check(const topology *vessel, target t, double value, bool bare);

#endif
