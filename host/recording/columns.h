/* Which columns of a recording hold its time, diameter and pressure. */
#ifndef LYMPHCL_RECORDING_COLUMNS_H
#define LYMPHCL_RECORDING_COLUMNS_H

#include "input/sheet.h"
#include "recording/roles.h"

/* docs/recordings.md states it. */
enum { MOST_VESSELS = 1000 };

/* What the user says of each named role; "" for nothing. */
typedef struct {
    char headings[NAMED_ROLES][LONGEST_HEADING + 1];
    short_text units[NAMED_ROLES];
    double rate; /* of the frames, in Hz, or 0 */
} column_choice;

#define NO_COLUMN SIZE_MAX

/* The columns of one vessel. Vessels that lie side by side may share all but the diameter. */
typedef struct {
    sheet_column columns[ROLES];
    short_text vessel; /* "" if it is the only one */
} column_set;

static inline bool has_role(const column_set *set, role which)
{
    return set->columns[which].position != NO_COLUMN;
}

/* For a sheet_kind, whose user is a column_choice. */
heading_fit judge_recording_heading(const char *cell, const void *choice);
/* Replaces `sets`. `known` has, for each role, the position that the file's layout gives it, or
 * NO_COLUMN; it may be NULL. The user's choices come first, then those, then the headings. */
lymphcl_code find_column_sets(const sheet *s, const column_choice *choice, const size_t *known,
                              bool needs_time, buffer *sets);
/* Appends words such as "time in column 1 'Time (s)', diameter in ...". */
void describe_columns(const sheet *s, const column_set *set, buffer *words);

#endif
