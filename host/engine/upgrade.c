#include "engine/upgrade.h"

#include "engine/pool.h"
#include "model/member.h"

#include <stdlib.h>
#include <string.h>

_Static_assert(RECORD_VERSION == 3, "a new record needs its upgrade here");

/* Versions 1 and 2 end each lymphangion at its means. In version 1, the area, its carry and the
 * flow of the cells are followed by two rows that can be derived. */
enum { KEPT_FIELDS = C_FLOW + 1, CELL_FIELDS_1 = KEPT_FIELDS + 2 };

static size_t stored_length(const spec *s, uint32_t version)
{
    const int n = s->lymphangions;
    return (size_t)(CELLS_AT(n) - n * (LYMPHANGION_FIELDS - L_ANCHOR)) +
           (size_t)n * (version == 1 ? CELL_FIELDS_1 : CELL_FIELDS) * (size_t)ROW_LENGTH(s->cells);
}

static const char *take(size_t scalar_size, const char *stored, size_t count, double *values)
{
    from_scalars(scalar_size, stored, count, values);
    return stored + count * scalar_size;
}

static void read_record(const spec *s, uint32_t version, size_t size, const char *stored,
                        double *record)
{
    const int n = s->lymphangions;
    const size_t row = (size_t)ROW_LENGTH(s->cells);
    stored = take(size, stored, MEMBER_FIELDS, record);
    for (int l = 0; l < n; l++)
        stored = take(size, stored, L_ANCHOR, record + lymphangion_at(l));
    stored = take(size, stored, (size_t)(CELLS_AT(n) - VALVES_AT(n)), record + VALVES_AT(n));
    for (int l = 0; l < n; l++) {
        stored = take(size, stored, (version == 1 ? CELL_FIELDS_1 : CELL_FIELDS) * row,
                      record + cells_at(s, l));
        if (version == 1)
            member_derive_cells(s, l, record);
    }
}

/* What follows the record in a snapshot is the same in every version. */
static lymphcl_code upgrade_one(const spec *s, const frame *old, double *record, snapshots *set)
{
    const size_t scalar_size = s->fp64 ? sizeof(double) : sizeof(float);
    const size_t old_bytes = stored_length(s, set->version) * scalar_size,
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
        read_record(s, set->version, scalar_size, stored, record);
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
