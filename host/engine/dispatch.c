#include "engine/dispatch.h"

#include "engine/cluster.h"
#include "engine/meter.h"
#include "engine/program.h"
#include "engine/queue.h"
#include "model/outcome.h"

#include <math.h>
#include <string.h>

#define PROGRESS_SECONDS 0.05

/* A worker, as the dispatcher sees it. */
typedef struct {
    int rank;
    uint32_t number, device; /* on its rank, and in the journal */
    bool is_gone, is_yielding, was_stopped;
    size_t wanted, held;
    size_t lockstep; /* members that it advances in no more time than one */
    double best_rate, under_way;
} peer;

typedef struct {
    const job *job;
    member_queue queue;
    meter meter;
    buffer peers, first_peers; /* the second: by rank, where its peers begin */
    size_t running, ranks_awaited;
    buffer in, out;
    effort unsaved;
    double last_sync, next_sync, next_progress;
    bool is_stopping, cannot_store;
    lymphcl_code code; /* the first reason to stop */
    char reason[4096];
} dispatcher;

void tell(const observer *o, const char *format, ...)
{
    char message[4096];
    va_list arguments;
    va_start(arguments, format);
    format_list(message, sizeof message, format, arguments);
    va_end(arguments);
    if (o->on_message)
        o->on_message(message, o->message_user);
}

void tell_all(const observer *o, buffer *warnings)
{
    for (size_t at = 0; at < warnings->size; at += strlen(warnings->data + at) + 1)
        tell(o, "warning: %s", warnings->data + at);
    buffer_truncate(warnings, 0);
}

static peer *peer_at(const dispatcher *d, size_t i)
{
    return &ITEMS(d->peers, peer)[i];
}

static size_t peer_count(const dispatcher *d)
{
    return ITEM_COUNT(d->peers, peer);
}

/* The run goes on only to let the workers end in order. */
static void give_up(dispatcher *d, lymphcl_code code)
{
    if (code != LYMPHCL_OK && d->code == LYMPHCL_OK) {
        d->code = code;
        format_text(d->reason, sizeof d->reason, "%s", lymphcl_last_error());
    }
    d->is_stopping |= code != LYMPHCL_OK;
}

/* After a failed write the journal's tail is torn, and nothing more may follow it. */
static void check_storing(dispatcher *d, lymphcl_code code)
{
    d->cannot_store |= code != LYMPHCL_OK;
    give_up(d, code);
}

static void store(dispatcher *d, const frame *f)
{
    if (!d->cannot_store)
        check_storing(d, queue_record(&d->queue, f));
}

static void store_new(dispatcher *d, uint32_t source, frame_kind kind, const void *payload,
                      size_t size)
{
    buffer bytes = {0};
    if (frame_add(&bytes, kind, 0, payload, size)) {
        ITEMS(bytes, frame)->source = source;
        store(d, ITEMS(bytes, frame));
    }
    give_up(d, buffer_check(&bytes));
    buffer_free(&bytes);
}

static lymphcl_code send_to(dispatcher *d, const peer *p)
{
    size_t offset = 0;
    for (frame *f; (f = frame_next(&d->out, &offset));)
        f->source = p->number;
    if (p->rank > 0)
        return cluster_send(d->job->cluster, p->rank, &d->out);
    workers_post(d->job->workers, p->number, &d->out);
    return buffer_check(&d->out);
}

static lymphcl_code add_peers(dispatcher *d, int rank, size_t count)
{
    if (peer_count(d) + count > MOST_DEVICES)
        return bad_input("more than the limit of %d devices; use fewer ranks", MOST_DEVICES);
    ITEMS(d->first_peers, size_t)[rank] = peer_count(d);
    for (uint32_t i = 0; i < count; i++)
        buffer_add(&d->peers, &(peer){.rank = rank, .number = i}, sizeof(peer));
    d->running += count;
    return buffer_check(&d->peers);
}

static short_text rank_prefix(const dispatcher *d, const peer *p)
{
    short_text out = {{0}};
    if (d->job->cluster)
        format_text(out.text, sizeof out.text, "rank %d, ", p->rank);
    return out;
}

static void register_device(dispatcher *d, peer *p, const frame *f)
{
    char text[1200];
    format_text(text, sizeof text, "%s%s", rank_prefix(d, p).text, frame_text(f));
    p->device = (uint32_t)d->queue.devices;
    store_new(d, p->device, FRAME_DEVICE, text, strlen(text) + 1);
    tell(&d->job->observer, "using %s", text);
}

static void retire_peer(dispatcher *d, peer *p, const frame *f)
{
    *p = (peer){.rank = p->rank, .is_gone = true};
    d->running--;
    if (f->code == LYMPHCL_OK || d->is_stopping)
        return;
    queue_take_back_all(&d->queue, (size_t)(p - peer_at(d, 0)));
    if (f->code == LYMPHCL_BAD_INPUT || d->running + d->ranks_awaited == 0)
        give_up(d, failure((lymphcl_code)f->code, "%s%s", rank_prefix(d, p).text, frame_text(f)));
    else
        tell(&d->job->observer, "warning: %s%s\nthe other devices take over its members",
             rank_prefix(d, p).text, frame_text(f));
}

static void take_effort(dispatcher *d, peer *p, const frame *f)
{
    const launch_report *report = frame_payload(f);
    const effort *spent = &report->spent;
    effort_add(&d->unsaved, spent);
    d->meter.cell_updates += spent->cell_updates;
    p->lockstep = (size_t)report->lockstep;
    p->under_way = spent->under_way;
    p->best_rate = fmax(p->best_rate, spent->cell_updates / fmax(spent->device_seconds, 1e-6));
}

static void take_member_frame(dispatcher *d, peer *p, frame *f)
{
    if (!queue_is_held_by(&d->queue, f->member, (size_t)(p - peer_at(d, 0))))
        return;
    p->held -= f->kind == FRAME_RETURN || f->kind == FRAME_OUTCOME;
    if (f->kind == FRAME_RETURN) {
        queue_take_back(&d->queue, (size_t)f->member);
        return;
    }
    f->source = p->device;
    store(d, f);
    if (f->kind == FRAME_OUTCOME && !d->cannot_store)
        d->meter.finished_time += ((const outcome *)frame_payload(f))->facts[FACT_END_TIME];
}

static lymphcl_code take_frames(dispatcher *d, int rank)
{
    TRY(buffer_check(&d->in));
    size_t offset = 0;
    for (frame *f; (f = frame_next(&d->in, &offset));) {
        if (f->kind == FRAME_RANK_READY) {
            d->ranks_awaited--;
            TRY(add_peers(d, rank, (size_t)f->count));
            continue;
        }
        peer *p = peer_at(d, ITEMS(d->first_peers, size_t)[rank] + f->source);
        if (f->kind == FRAME_DEVICE)
            register_device(d, p, f);
        else if (f->kind == FRAME_GONE)
            retire_peer(d, p, f);
        else if (f->kind == FRAME_LAUNCH)
            take_effort(d, p, f);
        else if (f->kind == FRAME_REQUEST)
            p->wanted = (size_t)f->count;
        else if (f->kind == FRAME_YIELDED)
            p->is_yielding = false;
        else
            take_member_frame(d, p, f);
    }
    return LYMPHCL_OK;
}

/* The fastest device that waits for work and has none. */
static peer *fastest_idle(const dispatcher *d)
{
    peer *idle = NULL;
    for (peer *p = peer_at(d, 0); p < peer_at(d, peer_count(d)); p++)
        if (p->held == 0 && p->wanted > 0 && !p->is_yielding &&
            (!idle || p->best_rate > idle->best_rate))
            idle = p;
    return idle;
}

/* How many of a busy device's members would be done sooner on an idle one. */
static size_t worth_moving(const peer *busy, const peer *idle)
{
    if (busy->best_rate == 0)
        return 0;
    /* So few that they take as long as one: only a device that is quicker at one member helps. */
    if (busy->held <= busy->lockstep) {
        double load = fmax((double)idle->lockstep, (double)busy->held);
        return idle->best_rate / fmax(load, 1) > 2 * busy->best_rate / (double)busy->lockstep
                   ? busy->held
                   : 0;
    }
    double share =
        idle->best_rate > 0 ? idle->best_rate / (idle->best_rate + busy->best_rate) : 0.5;
    return (size_t)(share * (double)busy->held);
}

/* With the queue empty, the fastest idle device takes its share from the one with most time left.
 */
static lymphcl_code rebalance(dispatcher *d)
{
    peer *idle = fastest_idle(d), *busy = NULL;
    for (peer *p = peer_at(d, 0); idle && p < peer_at(d, peer_count(d)); p++) {
        if (p->is_yielding)
            return LYMPHCL_OK;
        if (worth_moving(p, idle) > 0 &&
            (!busy || (double)p->held / p->best_rate > (double)busy->held / busy->best_rate))
            busy = p;
    }
    if (!idle || !busy)
        return LYMPHCL_OK;
    size_t count = worth_moving(busy, idle);
    count = count < idle->wanted ? count : idle->wanted;
    busy->is_yielding = true;
    frame_add(&d->out, FRAME_YIELD, count, NULL, 0);
    return send_to(d, busy);
}

static lymphcl_code serve(dispatcher *d, peer *p)
{
    if (d->meter.began == 0) {
        d->last_sync = d->meter.began = seconds_now();
        d->unsaved.startup_seconds = d->meter.began - d->job->began;
    }
    p->held += queue_grant(&d->queue, (size_t)(p - peer_at(d, 0)), p->wanted, &d->out);
    p->wanted = 0;
    return send_to(d, p);
}

/* Idle devices are served first, and a device that is giving members back gets none. */
static lymphcl_code hand_out(dispatcher *d)
{
    for (peer *idle; d->queue.free > 0 && (idle = fastest_idle(d));)
        TRY(serve(d, idle));
    for (peer *p = peer_at(d, 0); p < peer_at(d, peer_count(d)) && d->queue.free > 0; p++)
        if (p->wanted > 0 && !p->is_yielding)
            TRY(serve(d, p));
    return d->queue.free == 0 ? rebalance(d) : LYMPHCL_OK;
}

static lymphcl_code stop_peers(dispatcher *d)
{
    for (peer *p = peer_at(d, 0); p < peer_at(d, peer_count(d)); p++) {
        if (p->is_gone || p->was_stopped)
            continue;
        p->was_stopped = true;
        frame_add(&d->out, FRAME_STOP, 0, NULL, 0);
        TRY(send_to(d, p));
    }
    return LYMPHCL_OK;
}

static void save(dispatcher *d)
{
    double now = seconds_now();
    d->unsaved.seconds = d->meter.began > 0 ? now - d->last_sync : 0;
    store_new(d, 0, FRAME_EFFORT, &d->unsaved, sizeof d->unsaved);
    d->unsaved = (effort){0};
    d->last_sync = now;
    if (!d->cannot_store)
        check_storing(d, queue_sync(&d->queue));
    d->next_sync = seconds_now() +
                   fmax(d->job->workers->options.checkpoint_seconds, 4 * (seconds_now() - now));
}

static void report_progress(dispatcher *d)
{
    const observer *o = &d->job->observer;
    double under_way = 0;
    size_t held = 0;
    for (size_t i = 0; i < peer_count(d); i++) {
        under_way += peer_at(d, i)->under_way;
        held += peer_at(d, i)->held;
    }
    lymphcl_progress progress = meter_read(&d->meter, d->queue.finished, under_way, held);
    if (o->on_progress && o->on_progress(&progress, o->progress_user) != 0 &&
        progress.finished < progress.members)
        give_up(d, failure(LYMPHCL_CANCELLED, "interrupted"));
    d->next_progress = seconds_now() + PROGRESS_SECONDS;
}

static lymphcl_code call_ranks(dispatcher *d)
{
    lymphcl_cluster *c = d->job->cluster;
    const worker_options *options = &d->job->workers->options;
    if (!buffer_grow(&d->first_peers, (size_t)(c ? c->ranks : 1) * sizeof(size_t)))
        return out_of_memory();
    for (int rank = 1; c && rank < c->ranks; rank++) {
        size_t size = strlen(d->job->yaml) + 1;
        char *bytes =
            frame_add(&d->out, FRAME_JOB, program_identity(), NULL, sizeof *options + size);
        if (!bytes)
            return out_of_memory();
        memcpy(bytes, options, sizeof *options);
        memcpy(bytes + sizeof *options, d->job->yaml, size);
        c->is_spent = true;
        TRY(cluster_send(c, rank, &d->out));
        d->ranks_awaited++;
    }
    return add_peers(d, 0, d->job->workers->count);
}

static lymphcl_code take_mail(dispatcher *d)
{
    const lymphcl_cluster *c = d->job->cluster;
    bool heard = false;
    for (int turn = 0; c && turn < 2 * c->ranks && (turn == 0 || d->in.size > 0); turn++) {
        int rank = 0;
        TRY(cluster_receive(c, &rank, &d->in));
        heard |= d->in.size > 0;
        TRY(take_frames(d, rank));
    }
    mailbox_take(&d->job->workers->outbox, heard ? 0 : c ? POLL_SECONDS : PROGRESS_SECONDS, &d->in);
    return take_frames(d, 0);
}

/* It fails only if workers can no longer be reached. */
static lymphcl_code run_workers(dispatcher *d)
{
    TRY(call_ranks(d));
    workers_start(d->job->workers);
    while (d->running + d->ranks_awaited > 0) {
        TRY(take_mail(d));
        d->is_stopping |= d->queue.finished == d->queue.spec->design.members;
        TRY(d->is_stopping ? stop_peers(d) : hand_out(d));
        if (seconds_now() >= d->next_sync)
            save(d);
        if (seconds_now() >= d->next_progress && !d->is_stopping)
            report_progress(d);
    }
    return LYMPHCL_OK;
}

lymphcl_code dispatch(const job *j, checkpoint *c)
{
    const spec *s = j->workers->spec;
    dispatcher d = {.job = j, .next_sync = seconds_now() + j->workers->options.checkpoint_seconds};
    give_up(&d, queue_open(&d.queue, s, c));
    d.meter = (meter){.spec = s, .finished_before = d.queue.finished};
    tell_all(&j->observer, &c->notes);
    if (d.code == LYMPHCL_OK && c->holds_work)
        tell(&j->observer, "resuming: %zu of %zu members are finished, and %zu are under way",
             d.queue.finished, s->design.members, ITEM_COUNT(d.queue.snapshots.entries, buffer));
    if (d.code == LYMPHCL_OK && d.queue.free > 0) {
        give_up(&d, run_workers(&d));
        save(&d);
    }
    if (d.code == LYMPHCL_OK)
        report_progress(&d);
    else
        set_error("%s", d.reason);
    queue_free(&d.queue);
    buffer *owned[] = {&d.peers, &d.first_peers, &d.in, &d.out};
    for (size_t i = 0; i < COUNT_OF(owned); i++)
        buffer_free(owned[i]);
    return d.code;
}
