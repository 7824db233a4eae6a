#include "engine/upgrade.h"

#include "engine/pool.h"
#include "model/member.h"

#include <stdlib.h>
#include <string.h>

_Static_assert(RECORD_VERSION == 2, "a new record needs its upgrade here");

/* Version 1 differs in its cells alone: the area, its carry and the flow are followed by two rows
 * that can be derived. */
enum { KEPT_FIELDS = C_FLOW + 1, CELL_FIELDS_1 = KEPT_FIELDS + 2 };

static size_t record_length_1(const spec *s)
{
    return (size_t)CELLS_AT(s->lymphangions) +
           (size_t)s->lymphangions * CELL_FIELDS_1 * (size_t)ROW_LENGTH(s->cells);
}

static void read_record_1(const spec *s, size_t scalar_size, const char *stored, double *record)
{
    const size_t head = (size_t)CELLS_AT(s->lymphangions), row = (size_t)ROW_LENGTH(s->cells);
    from_scalars(scalar_size, stored, head, record);
    for (int l = 0; l < s->lymphangions; l++) {
        from_scalars(scalar_size, stored + (head + (size_t)l * CELL_FIELDS_1 * row) * scalar_size,
                     KEPT_FIELDS * row, record + cells_at(s, l));
        member_derive_cells(s, l, record);
    }
}

/* What follows the record in a snapshot is the same in every version. */
static lymphcl_code upgrade_one(const spec *s, const frame *old, double *record, snapshots *set)
{
    const size_t scalar_size = s->fp64 ? sizeof(double) : sizeof(float);
    const size_t old_bytes = record_length_1(s) * scalar_size,
                 new_bytes = record_length(s) * scalar_size;
    if (old->size < old_bytes) {
        snapshots_drop(set, (size_t)old->member);
        return LYMPHCL_OK;
    }
    const char *stored = frame_payload(old);
    const size_t rest = (size_t)old->size - old_bytes;
    buffer upgraded = {0};
    char *bytes = frame_add(&upgraded, FRAME_SNAPSHOT, old->member, NULL, new_bytes + rest);
    if (bytes) {
        read_record_1(s, scalar_size, stored, record);
        to_scalars(scalar_size, record, record_length(s), bytes);
        memcpy(bytes + new_bytes, stored + old_bytes, rest);
    }
    lymphcl_code code = bytes ? snapshots_put(set, ITEMS(upgraded, frame)) : out_of_memory();
    buffer_free(&upgraded);
    return code;
}

lymphcl_code upgrade_snapshots(const spec *s, snapshots *set)
{
    if (set->version == RECORD_VERSION)
        return LYMPHCL_OK;
    double *record = calloc(record_length(s), sizeof *record);
    lymphcl_code code = record ? LYMPHCL_OK : out_of_memory();
    for (size_t member = 0; member < set->members && code == LYMPHCL_OK; member++) {
        const frame *old = snapshots_get(set, member);
        if (old)
            code = upgrade_one(s, old, record, set);
    }
    free(record);
    if (code == LYMPHCL_OK)
        set->version = RECORD_VERSION;
    return code;
}
