/* The members that one device holds: waiting, or in its slots. All that leaves them is frames. */
#ifndef LYMPHCL_ENGINE_RESIDENTS_H
#define LYMPHCL_ENGINE_RESIDENTS_H

#include "engine/pool.h"
#include "engine/tracer.h"
#include "store/frame.h"

typedef struct {
    bool is_used;
    size_t member;
    tracer *tracer;      /* NULL unless it is traced */
    size_t trace_buffer; /* while it is in a slot */
    double since, steps; /* when it came in, and its step counter as last seen */
} resident;

typedef struct {
    const spec *spec;
    pool pool;
    resident *slots;
    size_t running, groups; /* those running lie in the first `groups` work-groups */
    buffer waiting, waiting_records;
    buffer free_traces;
    buffer *out;
    double *values, *record; /* one member's, as doubles */
    buffer first_slots, second_slots, records, rows;
} residents;

/* Close it whatever this returns. */
lymphcl_code residents_open(residents *r, const device *d, const spec *s, const plan *layout,
                            buffer *out);
void residents_close(residents *r);

static inline size_t residents_waiting(const residents *r)
{
    return ITEM_COUNT(r->waiting, resident);
}

/* Adds a member to those waiting. `snapshot` may be NULL, and is ignored if it does not fit. */
lymphcl_code residents_admit(residents *r, size_t member, const frame *snapshot);
/* Fills free slots, and packs the members into as few work-groups as will hold them. */
lymphcl_code residents_arrange(residents *r);
/* After a launch: sends on traces and outcomes, and adds to the effort. */
lymphcl_code residents_collect(residents *r, effort *spent, int *most_epochs);
/* Sends snapshots of the members that came in before a given time. */
lymphcl_code residents_snapshot(residents *r, double before);
/* Gives back up to `count` members, first those that have not started. */
lymphcl_code residents_yield(residents *r, size_t count);

#endif
