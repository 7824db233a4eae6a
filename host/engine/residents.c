#include "engine/residents.h"

#include "base/system.h"
#include "design/design.h"
#include "model/member.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static size_t slot_count(const residents *r)
{
    return r->pool.plan.groups * r->pool.plan.group_members;
}

lymphcl_code residents_open(residents *r, const device *d, const spec *s, const plan *layout,
                            buffer *out)
{
    *r = (residents){.spec = s, .out = out};
    TRY(pool_open(&r->pool, d, s, layout));
    r->slots = calloc(slot_count(r), sizeof *r->slots);
    r->values = calloc(value_count(s), sizeof *r->values);
    r->record = calloc(record_length(s), sizeof *r->record);
    for (size_t i = 0; i < r->pool.trace_buffers; i++)
        buffer_add(&r->free_traces, &i, sizeof i);
    bool allocated = r->slots && r->values && r->record &&
                     buffer_grow(&r->first_slots, slot_count(r) * sizeof(int)) &&
                     buffer_grow(&r->second_slots, slot_count(r) * sizeof(int));
    return allocated ? buffer_check(&r->free_traces) : out_of_memory();
}

void residents_close(residents *r)
{
    for (size_t i = 0; r->slots && i < slot_count(r); i++)
        tracer_free(r->slots[i].tracer);
    for (size_t i = 0; i < residents_waiting(r); i++)
        tracer_free(ITEMS(r->waiting, resident)[i].tracer);
    pool_close(&r->pool);
    buffer *owned[] = {&r->waiting,      &r->waiting_records, &r->free_traces, &r->first_slots,
                       &r->second_slots, &r->records,         &r->rows};
    for (size_t i = 0; i < COUNT_OF(owned); i++)
        buffer_free(owned[i]);
    free(r->slots);
    free(r->values);
    free(r->record);
}

static void unpack(residents *r, const void *scalars)
{
    from_scalars(r->pool.plan.scalar_size, scalars, record_length(r->spec), r->record);
}

static void send_outcome(residents *r, size_t member)
{
    outcome *result = frame_add(r->out, FRAME_OUTCOME, member, NULL, outcome_size(r->spec));
    if (result)
        member_outcome(r->spec, r->record, result);
}

/* A snapshot is the record, then the tracer's memory. */
static bool restore(residents *r, const frame *snapshot, resident *who)
{
    const char *bytes = frame_payload(snapshot);
    if (snapshot->size != r->pool.record_bytes + (who->tracer ? who->tracer->memory.size : 0))
        return false;
    unpack(r, bytes);
    return member_can_resume(r->spec, r->record) &&
           (!who->tracer || tracer_restore(who->tracer, bytes + r->pool.record_bytes));
}

static void send_snapshot(residents *r, const resident *who, const void *record)
{
    size_t extra = who->tracer ? who->tracer->memory.size : 0;
    if (who->tracer)
        tracer_flush(who->tracer, r->out);
    char *bytes =
        frame_add(r->out, FRAME_SNAPSHOT, who->member, NULL, r->pool.record_bytes + extra);
    if (bytes)
        memcpy(bytes, record, r->pool.record_bytes);
    if (bytes && who->tracer)
        memcpy(bytes + r->pool.record_bytes, who->tracer->memory.data, extra);
}

lymphcl_code residents_admit(residents *r, size_t member, const frame *snapshot)
{
    const spec *s = r->spec;
    resident *who = buffer_grow(&r->waiting, sizeof *who);
    if (!who)
        return out_of_memory();
    *who = (resident){.is_used = true, .member = member};
    if (spec_trace_position(s, member) != SIZE_MAX)
        TRY(tracer_create(s, member, &who->tracer));
    if (!snapshot || !restore(r, snapshot, who)) {
        design_values(s, member, r->values);
        member_start(s, r->values, r->record);
        r->record[M_TRACE_EVERY] = s->traces.every;
        if (who->tracer)
            frame_add(r->out, FRAME_TRACE_BEGIN, member, NULL, 0);
        r->record[M_TRACE_CYCLES] = who->tracer && s->traces.cycles;
    }
    r->record[M_TRACE] = 0;
    who->steps = r->record[M_STEPS];
    if (r->record[M_PHASE] == PHASE_FAILED) {
        send_outcome(r, member);
        tracer_free(who->tracer);
        buffer_truncate(&r->waiting, r->waiting.size - sizeof *who);
        return LYMPHCL_OK;
    }
    void *scalars = buffer_grow(&r->waiting_records, r->pool.record_bytes);
    if (!scalars)
        return out_of_memory();
    to_scalars(r->pool.plan.scalar_size, r->record, record_length(s), scalars);
    return LYMPHCL_OK;
}

/* How many of those waiting can come in now. The traced ones among them get their buffers. */
static size_t count_entrants(residents *r)
{
    size_t count = 0, size = r->pool.plan.scalar_size;
    for (; count < residents_waiting(r) && r->running + count < r->pool.plan.capacity; count++) {
        resident *who = &ITEMS(r->waiting, resident)[count];
        if (!who->tracer)
            continue;
        if (r->free_traces.size == 0)
            break;
        who->trace_buffer = ITEMS(r->free_traces, size_t)[ITEM_COUNT(r->free_traces, size_t) - 1];
        buffer_truncate(&r->free_traces, r->free_traces.size - sizeof(size_t));
        to_scalars(size, &(double){(double)who->trace_buffer + 1}, 1,
                   r->waiting_records.data + count * r->pool.record_bytes + M_TRACE * size);
    }
    return count;
}

static int next_free_slot(const residents *r, size_t *cursor)
{
    while (r->slots[*cursor].is_used)
        ++*cursor;
    return (int)*cursor;
}

lymphcl_code residents_arrange(residents *r)
{
    int *from = ITEMS(r->first_slots, int), *to = ITEMS(r->second_slots, int);
    size_t entrants = count_entrants(r), per_group = r->pool.plan.group_members, moves = 0,
           cursor = 0;
    r->running += entrants;
    r->groups = (r->running + per_group - 1) / per_group;
    for (size_t slot = r->groups * per_group; slot < slot_count(r); slot++) {
        if (!r->slots[slot].is_used)
            continue;
        from[moves] = (int)slot;
        to[moves++] = next_free_slot(r, &cursor);
        r->slots[cursor] = r->slots[slot];
        r->slots[slot] = (resident){0};
    }
    TRY(pool_move(&r->pool, moves, from, to));
    double now = seconds_now();
    for (size_t i = 0; i < entrants; i++) {
        to[i] = next_free_slot(r, &cursor);
        r->slots[cursor] = ITEMS(r->waiting, resident)[i];
        r->slots[cursor].since = now;
    }
    buffer_drop_front(&r->waiting, entrants * sizeof(resident));
    TRY(pool_put(&r->pool, entrants, to, r->waiting_records.data));
    buffer_drop_front(&r->waiting_records, entrants * r->pool.record_bytes);
    return LYMPHCL_OK;
}

static void release_slot(residents *r, resident *who)
{
    if (who->tracer)
        buffer_add(&r->free_traces, &who->trace_buffer, sizeof who->trace_buffer);
    tracer_free(who->tracer);
    *who = (resident){0};
    r->running--;
}

static lymphcl_code collect_slots(residents *r, size_t count, const int *slots, bool finished)
{
    TRY(pool_get(&r->pool, count, slots, finished, &r->records));
    for (size_t i = 0; i < count; i++) {
        resident *who = &r->slots[slots[i]];
        unpack(r, r->records.data + i * r->pool.record_bytes);
        if (who->tracer) {
            size_t rows = (size_t)r->record[M_TRACE_ROWS];
            TRY(pool_get_trace(&r->pool, who->trace_buffer, rows, &r->rows));
            TRY(tracer_take(who->tracer, r->rows.data, rows, r->record, r->out));
        }
        if (!finished)
            continue;
        if (who->tracer)
            tracer_flush(who->tracer, r->out);
        send_outcome(r, who->member);
        release_slot(r, who);
    }
    return LYMPHCL_OK;
}

lymphcl_code residents_collect(residents *r, effort *spent, int *most_epochs)
{
    const pool *p = &r->pool;
    int *finished = ITEMS(r->first_slots, int), *traced = ITEMS(r->second_slots, int);
    size_t finished_count = 0, traced_count = 0;
    double cells = (double)r->spec->lymphangions * r->spec->cells, most = 0;
    for (size_t slot = 0; slot < r->groups * p->plan.group_members; slot++) {
        resident *who = &r->slots[slot];
        double epochs = pool_reported(p, slot, REPORT_EPOCHS),
               phase = pool_reported(p, slot, REPORT_PHASE);
        spent->lane_updates += epochs * p->plan.epoch * cells;
        most = fmax(most, epochs);
        if (!who->is_used)
            continue;
        if (!(phase >= PHASE_FLOWING && phase <= PHASE_FAILED))
            return machine_error(
                "the device lost a member (its phase reads %g); try another --device", phase);
        double steps = pool_reported(p, slot, REPORT_STEPS);
        spent->cell_updates += (steps - who->steps + (steps < who->steps ? MEGASTEP : 0)) * cells;
        who->steps = steps;
        if (phase >= PHASE_PERIODIC) {
            finished[finished_count++] = (int)slot;
            continue;
        }
        spent->under_way += pool_reported(p, slot, REPORT_PROGRESS);
        if (who->tracer)
            traced[traced_count++] = (int)slot;
    }
    *most_epochs = (int)fmin(most, 1e6);
    TRY(collect_slots(r, traced_count, traced, false));
    return collect_slots(r, finished_count, finished, true);
}

static lymphcl_code snapshot_slots(residents *r, size_t most, double before, bool leave)
{
    int *slots = ITEMS(r->first_slots, int);
    size_t count = 0;
    for (size_t slot = slot_count(r); slot-- > 0 && count < most;)
        if (r->slots[slot].is_used && r->slots[slot].since <= before)
            slots[count++] = (int)slot;
    TRY(pool_get(&r->pool, count, slots, leave, &r->records));
    for (size_t i = 0; i < count; i++) {
        resident *who = &r->slots[slots[i]];
        send_snapshot(r, who, r->records.data + i * r->pool.record_bytes);
        if (leave) {
            frame_add(r->out, FRAME_RETURN, who->member, NULL, 0);
            release_slot(r, who);
        }
    }
    return LYMPHCL_OK;
}

lymphcl_code residents_snapshot(residents *r, double before)
{
    return snapshot_slots(r, SIZE_MAX, before, false);
}

lymphcl_code residents_yield(residents *r, size_t count)
{
    for (; count > 0 && residents_waiting(r) > 0; count--) {
        resident *last = &ITEMS(r->waiting, resident)[residents_waiting(r) - 1];
        frame_add(r->out, FRAME_RETURN, last->member, NULL, 0);
        tracer_free(last->tracer);
        buffer_truncate(&r->waiting, r->waiting.size - sizeof *last);
        buffer_truncate(&r->waiting_records, r->waiting_records.size - r->pool.record_bytes);
    }
    return snapshot_slots(r, count, INFINITY, true);
}
