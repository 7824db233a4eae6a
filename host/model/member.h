/* From a member's parameters to the record that the kernels advance, and from the finished record
 * to its outcome. Records are doubles here, whatever the precision of the run. */
#ifndef LYMPHCL_MODEL_MEMBER_H
#define LYMPHCL_MODEL_MEMBER_H

#include "model/spec.h"
#include "record.h"

/* Checkpoints store outcomes as they are, so a change needs a new journal version. */
typedef struct {
    double cycles;
    double values[INDEX_COUNT];
} lymphangion_outcome;

typedef struct {
    int32_t status, cause, failed_lymphangion, failed_cell;
    uint64_t cell_updates;
    double end_time, volume_error;
    lymphangion_outcome lymphangions[];
} outcome;

static inline size_t outcome_size(const spec *s)
{
    return sizeof(outcome) + (size_t)s->lymphangions * sizeof(lymphangion_outcome);
}

static inline size_t record_length(const spec *s)
{
    return (size_t)RECORD_LENGTH(s->lymphangions, s->cells);
}

static inline size_t lymphangion_at(int l)
{
    return (size_t)LYMPHANGIONS_AT + (size_t)l * LYMPHANGION_FIELDS;
}

static inline size_t cells_at(const spec *s, int l)
{
    return (size_t)CELLS_AT(s->lymphangions) +
           (size_t)l * CELL_FIELDS * (size_t)ROW_LENGTH(s->cells);
}

/* All waveforms as (time, pressure) pairs of doubles in SI, where records expect them. */
void member_waveforms(const spec *s, buffer *pairs);
/* A member that cannot start gets a record that has failed already. */
void member_start(const spec *s, const double *values, double *record);
/* Fills in what the tube law says of the cells of lymphangion l. */
void member_derive_cells(const spec *s, int l, double *record);
/* Whether a stored record is under way, and points only into this ensemble's waveforms. */
bool member_can_resume(const spec *s, double *record);
uint64_t member_cell_updates(const spec *s, const double *record);
/* The indexes in a lymphangion's L_LAST or L_MEAN fields, in default units. */
void member_indexes(const double *record, int l, int field, double *values);
void member_outcome(const spec *s, const double *record, outcome *out);
/* An outcome with no values. */
void outcome_blank(const spec *s, lymphcl_status status, outcome *out);

#endif
