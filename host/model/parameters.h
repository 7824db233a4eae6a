/* The parameters of kernels/parameters.h, and the names that reach one lymphangion or valve. */
#ifndef LYMPHCL_MODEL_PARAMETERS_H
#define LYMPHCL_MODEL_PARAMETERS_H

#include "base/text.h"
#include "model/topology.h"
#include "record.h"

typedef enum { OF_VESSEL, OF_LYMPHANGION, OF_VALVE } scope;

#define PARAMETER_ID(name, ...) PAR_##name,
typedef enum { PARAMETERS(PARAMETER_ID) PARAMETER_COUNT } parameter_id;

enum { NO_FIELD = -1 };

typedef struct {
    const char *name;
    double standard, least, most;
    const char *unit;
    scope scope;
    int field; /* within its section of the record; NO_FIELD if it is FOLDED */
    const char *description;
} parameter;

extern const parameter parameters[PARAMETER_COUNT];

/* A parameter of one lymphangion or valve, or of all. */
enum { ALL_ITEMS = -1 };
typedef struct {
    parameter_id id;
    int item;
} target;

/* What the parameter's default unit is in SI. */
double parameter_in_si(parameter_id id);
int parameter_items(parameter_id id, const topology *vessel);
bool is_parameter_name(const char *name);
/* Offers the parameters to a suggestion, by name and by what they describe. */
void suggest_parameter(suggestion *closest);
/* Splits "name.2" into its stem and its item. */
short_text split_item(const char *name, int *item);
lymphcl_code target_parse(const char *name, const topology *vessel, target *t);
short_text target_name(target t);
/* " um", or nothing for a pure number. */
short_text unit_suffix(const char *unit);

/* `bare` says that the user gave no unit, so that a value which looks like SI gets a hint. */
lymphcl_code parameter_check(target t, double value, bool bare);
/* A valid bare value that is far from the default, but close to it if read as SI. */
bool parameter_looks_like_si(parameter_id id, double value);

#endif
