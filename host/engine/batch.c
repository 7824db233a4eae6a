#include "engine/batch.h"

#include "base/system.h"
#include "design/design.h"
#include "model/member.h"
#include "model/outcome.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static size_t slot_count(const member_batch *b)
{
    return b->pool->plan.groups * b->pool->plan.group_members;
}

lymphcl_code batch_open(member_batch *b, pool *prepared, const spec *s, buffer *out)
{
    *b = (member_batch){.spec = s, .pool = prepared, .out = out};
    b->slots = calloc(slot_count(b), sizeof *b->slots);
    b->values = calloc(value_count(s), sizeof *b->values);
    b->record = calloc(record_length(s), sizeof *b->record);
    for (size_t i = 0; i < b->pool->trace_buffers; i++)
        buffer_add(&b->free_traces, &i, sizeof i);
    bool allocated = b->slots && b->values && b->record &&
                     buffer_grow(&b->first_slots, slot_count(b) * sizeof(int)) &&
                     buffer_grow(&b->second_slots, slot_count(b) * sizeof(int));
    return allocated ? buffer_check(&b->free_traces) : out_of_memory();
}

void batch_close(member_batch *b)
{
    for (size_t i = 0; b->slots && i < slot_count(b); i++)
        tracer_free(b->slots[i].tracer);
    for (size_t i = 0; i < batch_waiting(b); i++)
        tracer_free(ITEMS(b->waiting, held_member)[i].tracer);
    buffer *owned[] = {&b->waiting,      &b->waiting_records, &b->free_traces, &b->first_slots,
                       &b->second_slots, &b->records,         &b->rows};
    for (size_t i = 0; i < COUNT_OF(owned); i++)
        buffer_free(owned[i]);
    free(b->slots);
    free(b->values);
    free(b->record);
}

static void unpack(member_batch *b, const void *scalars)
{
    from_scalars(b->pool->plan.scalar_size, scalars, record_length(b->spec), b->record);
}

static void send_outcome(member_batch *b, size_t member)
{
    outcome *result = frame_add(b->out, FRAME_OUTCOME, member, NULL, outcome_size(b->spec));
    if (result)
        member_outcome(b->spec, b->record, result);
}

/* A snapshot is the record, then the tracer's memory. */
static bool restore(member_batch *b, const frame *snapshot, held_member *who)
{
    const char *bytes = frame_payload(snapshot);
    if (snapshot->size != b->pool->record_bytes + (who->tracer ? who->tracer->memory.size : 0))
        return false;
    unpack(b, bytes);
    return member_can_resume(b->spec, b->record) &&
           (!who->tracer || tracer_restore(who->tracer, bytes + b->pool->record_bytes));
}

static void send_snapshot(member_batch *b, const held_member *who, const void *record)
{
    size_t extra = who->tracer ? who->tracer->memory.size : 0;
    if (who->tracer)
        tracer_flush(who->tracer, b->out);
    char *bytes =
        frame_add(b->out, FRAME_SNAPSHOT, who->member, NULL, b->pool->record_bytes + extra);
    if (bytes)
        memcpy(bytes, record, b->pool->record_bytes);
    if (bytes && who->tracer)
        memcpy(bytes + b->pool->record_bytes, who->tracer->memory.data, extra);
}

lymphcl_code batch_admit(member_batch *b, size_t member, const frame *snapshot)
{
    const spec *s = b->spec;
    held_member *who = buffer_grow(&b->waiting, sizeof *who);
    if (!who)
        return out_of_memory();
    *who = (held_member){.is_used = true, .member = member};
    if (spec_trace_position(s, member) != SIZE_MAX)
        TRY(tracer_create(s, member, &who->tracer));
    if (!snapshot || !restore(b, snapshot, who)) {
        design_values(s, member, b->values);
        member_start(s, b->values, b->record);
        b->record[M_TRACE_EVERY] = s->traces.every;
        if (who->tracer)
            frame_add(b->out, FRAME_TRACE_BEGIN, member, NULL, 0);
        b->record[M_TRACE_CYCLES] = who->tracer && s->traces.cycles;
    }
    b->record[M_TRACE] = 0;
    who->steps = b->record[M_STEPS];
    if (b->record[M_PHASE] == PHASE_FAILED) {
        send_outcome(b, member);
        tracer_free(who->tracer);
        buffer_truncate(&b->waiting, b->waiting.size - sizeof *who);
        return LYMPHCL_OK;
    }
    void *scalars = buffer_grow(&b->waiting_records, b->pool->record_bytes);
    if (!scalars)
        return out_of_memory();
    to_scalars(b->pool->plan.scalar_size, b->record, record_length(s), scalars);
    return LYMPHCL_OK;
}

/* How many of those waiting can come in now. The traced ones among them get their buffers. */
static size_t count_entrants(member_batch *b)
{
    size_t count = 0, size = b->pool->plan.scalar_size;
    for (; count < batch_waiting(b) && b->running + count < b->pool->plan.capacity; count++) {
        held_member *who = &ITEMS(b->waiting, held_member)[count];
        if (!who->tracer)
            continue;
        if (b->free_traces.size == 0)
            break;
        who->trace_buffer = ITEMS(b->free_traces, size_t)[ITEM_COUNT(b->free_traces, size_t) - 1];
        buffer_truncate(&b->free_traces, b->free_traces.size - sizeof(size_t));
        to_scalars(size, &(double){(double)who->trace_buffer + 1}, 1,
                   b->waiting_records.data + count * b->pool->record_bytes + M_TRACE * size);
    }
    return count;
}

static int next_free_slot(const member_batch *b, size_t *cursor)
{
    while (b->slots[*cursor].is_used)
        ++*cursor;
    return (int)*cursor;
}

lymphcl_code batch_arrange(member_batch *b)
{
    int *from = ITEMS(b->first_slots, int), *to = ITEMS(b->second_slots, int);
    size_t entrants = count_entrants(b), per_group = b->pool->plan.group_members, moves = 0,
           cursor = 0;
    b->running += entrants;
    b->groups = (b->running + per_group - 1) / per_group;
    for (size_t slot = b->groups * per_group; slot < slot_count(b); slot++) {
        if (!b->slots[slot].is_used)
            continue;
        from[moves] = (int)slot;
        to[moves++] = next_free_slot(b, &cursor);
        b->slots[cursor] = b->slots[slot];
        b->slots[slot] = (held_member){0};
    }
    TRY(pool_move(b->pool, moves, from, to));
    double now = seconds_now();
    for (size_t i = 0; i < entrants; i++) {
        to[i] = next_free_slot(b, &cursor);
        b->slots[cursor] = ITEMS(b->waiting, held_member)[i];
        b->slots[cursor].since = now;
    }
    buffer_drop_front(&b->waiting, entrants * sizeof(held_member));
    TRY(pool_put(b->pool, entrants, to, b->waiting_records.data));
    buffer_drop_front(&b->waiting_records, entrants * b->pool->record_bytes);
    return LYMPHCL_OK;
}

static void release_slot(member_batch *b, held_member *who)
{
    if (who->tracer)
        buffer_add(&b->free_traces, &who->trace_buffer, sizeof who->trace_buffer);
    tracer_free(who->tracer);
    *who = (held_member){0};
    b->running--;
}

static lymphcl_code take_trace(member_batch *b, size_t slot)
{
    const pool *p = b->pool;
    const size_t rows = (size_t)fmax(0, pool_reported(p, slot, REPORT_TRACE_ROWS));
    const size_t bytes = p->trace_width * p->plan.scalar_size;
    const char *first = rows ? b->rows.data + b->slots[slot].trace_buffer * bytes : NULL;
    return tracer_take(b->slots[slot].tracer, first, rows, p->trace_buffers * bytes, b->record,
                       b->out);
}

static lymphcl_code collect_slots(member_batch *b, size_t count, const int *slots, bool finished)
{
    TRY(pool_get(b->pool, count, slots, finished, &b->records));
    for (size_t i = 0; i < count; i++) {
        held_member *who = &b->slots[slots[i]];
        unpack(b, b->records.data + i * b->pool->record_bytes);
        if (who->tracer)
            TRY(take_trace(b, (size_t)slots[i]));
        if (!finished)
            continue;
        if (who->tracer)
            tracer_flush(who->tracer, b->out);
        send_outcome(b, who->member);
        release_slot(b, who);
    }
    return LYMPHCL_OK;
}

lymphcl_code batch_collect(member_batch *b, effort *spent)
{
    const pool *p = b->pool;
    int *finished = ITEMS(b->first_slots, int), *traced = ITEMS(b->second_slots, int);
    size_t finished_count = 0, traced_count = 0;
    double cells = (double)b->spec->lymphangions * b->spec->cells, trace_rows = 0;
    for (size_t slot = 0; slot < b->groups * p->plan.group_members; slot++) {
        held_member *who = &b->slots[slot];
        double epochs = pool_reported(p, slot, REPORT_EPOCHS),
               phase = pool_reported(p, slot, REPORT_PHASE);
        spent->lane_updates += epochs * p->plan.epoch * cells;
        if (!who->is_used)
            continue;
        if (!(phase >= PHASE_FLOWING && phase <= PHASE_FAILED))
            return machine_error(
                "the device lost a member (its phase reads %g); try another --device", phase);
        double steps = pool_reported(p, slot, REPORT_STEPS);
        spent->cell_updates += (steps - who->steps + (steps < who->steps ? MEGASTEP : 0)) * cells;
        who->steps = steps;
        if (who->tracer)
            trace_rows = fmax(trace_rows, pool_reported(p, slot, REPORT_TRACE_ROWS));
        if (phase >= PHASE_PERIODIC) {
            finished[finished_count++] = (int)slot;
            continue;
        }
        spent->under_way += pool_reported(p, slot, REPORT_PROGRESS);
        if (who->tracer)
            traced[traced_count++] = (int)slot;
    }
    TRY(pool_get_traces(b->pool, (size_t)fmin(trace_rows, 1e9), &b->rows));
    TRY(collect_slots(b, traced_count, traced, false));
    return collect_slots(b, finished_count, finished, true);
}

static lymphcl_code snapshot_slots(member_batch *b, size_t most, double before, bool leave)
{
    int *slots = ITEMS(b->first_slots, int);
    size_t count = 0;
    for (size_t slot = slot_count(b); slot-- > 0 && count < most;)
        if (b->slots[slot].is_used && b->slots[slot].since <= before)
            slots[count++] = (int)slot;
    TRY(pool_get(b->pool, count, slots, leave, &b->records));
    for (size_t i = 0; i < count; i++) {
        held_member *who = &b->slots[slots[i]];
        send_snapshot(b, who, b->records.data + i * b->pool->record_bytes);
        if (leave) {
            frame_add(b->out, FRAME_RETURN, who->member, NULL, 0);
            release_slot(b, who);
        }
    }
    return LYMPHCL_OK;
}

lymphcl_code batch_snapshot(member_batch *b, double before)
{
    return snapshot_slots(b, SIZE_MAX, before, false);
}

lymphcl_code batch_yield(member_batch *b, size_t count)
{
    for (; count > 0 && batch_waiting(b) > 0; count--) {
        held_member *last = &ITEMS(b->waiting, held_member)[batch_waiting(b) - 1];
        frame_add(b->out, FRAME_RETURN, last->member, NULL, 0);
        tracer_free(last->tracer);
        buffer_truncate(&b->waiting, b->waiting.size - sizeof *last);
        buffer_truncate(&b->waiting_records, b->waiting_records.size - b->pool->record_bytes);
    }
    return snapshot_slots(b, count, INFINITY, true);
}
