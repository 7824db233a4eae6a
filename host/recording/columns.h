/* Which columns of a recording hold its time, diameter and pressure. */
#ifndef LYMPHCL_RECORDING_COLUMNS_H
#define LYMPHCL_RECORDING_COLUMNS_H

#include "input/sheet.h"

/* The pressure is the mean of the first two, where a rig has one at each end and gives no mean. The
 * set pressure stands in if nothing was measured. */
typedef enum {
    ROLE_TIME,
    ROLE_DIAMETER,
    ROLE_PRESSURE,
    ROLE_OTHER_END,
    ROLE_SET_PRESSURE,
    ROLES
} role;
enum { NAMED_ROLES = ROLE_PRESSURE + 1 };
extern const char *const role_names[];

/* What the user says of each named role; "" for nothing. */
typedef struct {
    char headings[NAMED_ROLES][LONGEST_HEADING + 1];
    short_text units[NAMED_ROLES];
} column_choice;

#define NO_COLUMN SIZE_MAX

/* For a sheet_kind, whose user is a column_choice. */
heading_fit judge_recording_heading(const char *cell, const void *choice);
/* Fills in by their headings those roles that have NO_COLUMN, after the user's choices. */
lymphcl_code find_roles(const sheet *s, const column_choice *choice, size_t *positions);
lymphcl_code open_role(const sheet *s, const column_choice *choice, role which, size_t position,
                       sheet_column *c);

#endif
