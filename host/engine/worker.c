#include "engine/worker.h"

#include "base/system.h"
#include "engine/batch.h"
#include "engine/rates.h"
#include "engine/self_test.h"

#include <math.h>
#include <stdatomic.h>
#include <stdlib.h>

/* Launches stay below the first, for display watchdogs. They are cut down as far as the second to
 * last only STEPS_PER_LAUNCH, since a member that ends early idles for the rest of its launch. */
#define LONGEST_LAUNCH 0.1
#define SHORTEST_LAUNCH 0.01
enum { STEPS_PER_LAUNCH = 2048, MOST_IDLE_LAUNCHES = 100, OUTBOX_BYTES = 16 << 20 };

struct worker {
    worker_set *workers;
    device device;
    plan plan;
    pthread_t thread;
    mailbox inbox;
    bool has_thread;
    atomic_bool must_stop, has_ended;
    /* The thread's own */
    member_batch batch;
    buffer in, out;
    size_t to_yield, finished_lately;
    bool is_asking;
    double epoch_seconds, next_snapshot; /* the first for `timed_groups` work-groups */
    size_t timed_groups;
    int most_epochs, idle_launches;
    double under_way;
    effort while_full; /* of the launches that had work for every compute unit */
};

static void post(worker *w)
{
    size_t offset = 0;
    for (frame *f; (f = frame_next(&w->out, &offset));)
        f->source = (uint32_t)(w - w->workers->list);
    mailbox_post(&w->workers->outbox, &w->out);
}

/* Touches no slot, so it may overlap a launch. */
static lymphcl_code read_mail(worker *w, double seconds)
{
    mailbox_take(&w->inbox, seconds, &w->in);
    TRY(buffer_check(&w->in));
    size_t offset = 0;
    for (const frame *f; (f = frame_next(&w->in, &offset));) {
        const uint64_t *members = frame_payload(f);
        if (f->kind == FRAME_SNAPSHOT)
            TRY(batch_admit(&w->batch, (size_t)f->member, f));
        for (size_t i = 0; f->kind == FRAME_GRANT && i < f->size / sizeof *members; i++)
            TRY(batch_admit(&w->batch, (size_t)members[i], NULL));
        w->is_asking &= f->kind != FRAME_GRANT;
        if (f->kind == FRAME_YIELD)
            w->to_yield = (size_t)f->count;
        if (f->kind == FRAME_STOP)
            w->must_stop = true;
    }
    return LYMPHCL_OK;
}

/* Keeps enough members ready to fill the slots that the next launch is likely to free. */
static void ask_for_members(worker *w)
{
    const member_batch *r = &w->batch;
    size_t reserve = 2 * w->finished_lately + w->plan.group_members;
    size_t wanted = w->plan.capacity + (reserve < w->plan.capacity ? reserve : w->plan.capacity);
    size_t held = r->running + batch_waiting(r);
    if (!w->is_asking && held < wanted) {
        frame_add(&w->out, FRAME_REQUEST, wanted - held, NULL, 0);
        w->is_asking = true;
    }
}

static int choose_epochs(const worker *w, size_t groups)
{
    if (w->timed_groups == 0)
        return 1;
    double each = w->epoch_seconds * fmax(1, (double)groups / (double)w->timed_groups);
    double epochs = fmin(LONGEST_LAUNCH / each,
                         fmax((double)STEPS_PER_LAUNCH / w->plan.epoch, SHORTEST_LAUNCH / each));
    /* A launch whose members all ended early says little about a longer one. */
    return (int)fmax(1, fmin(fmin(epochs, 4.0 * w->most_epochs + 4), w->plan.most_epochs));
}

/* While the device computes, the host sends on the last results and prepares the next members. */
static lymphcl_code run_slice(worker *w)
{
    member_batch *r = &w->batch;
    int epochs = choose_epochs(w, r->groups);
    double began = seconds_now();
    TRY(pool_launch(&r->pool, r->groups, epochs));
    ask_for_members(w);
    post(w);
    TRY(read_mail(w, w->is_asking ? fmin(0.003, 0.25 * w->epoch_seconds * epochs) : 0));
    TRY(pool_wait(&r->pool));
    double seconds = seconds_now() - began;
    effort spent = {.device_seconds = seconds, .longest_launch = seconds};
    size_t before = r->running;
    TRY(batch_collect(r, &spent, &w->most_epochs));
    w->finished_lately = before - r->running;
    if (r->groups >= w->device.units * (w->device.is_gpu ? 2 : 1))
        effort_add(&w->while_full, &spent);
    bool moved =
        w->finished_lately > 0 || spent.cell_updates > 0 || spent.under_way != w->under_way;
    w->under_way = spent.under_way;
    w->idle_launches = moved ? 0 : w->idle_launches + 1;
    if (w->idle_launches > MOST_IDLE_LAUNCHES)
        return machine_error(
            "its kernel runs but gets nowhere; update the driver, or try another --device");
    w->epoch_seconds =
        seconds / (w->most_epochs < epochs ? fmax(w->most_epochs, 0.5 * epochs) : epochs);
    w->timed_groups = r->groups;
    const launch_report report = {spent, (uint64_t)w->device.units * w->plan.group_members};
    frame_add(&w->out, FRAME_LAUNCH, 0, &report, sizeof report);
    return buffer_check(&w->out);
}

/* Members that end within the interval are cheaper to compute again than to save. */
static lymphcl_code snapshot_if_due(worker *w)
{
    double now = seconds_now(), interval = w->workers->options.checkpoint_seconds;
    if (now < w->next_snapshot)
        return LYMPHCL_OK;
    TRY(batch_snapshot(&w->batch, now - interval));
    w->next_snapshot = now + fmax(interval, 20 * (seconds_now() - now));
    return LYMPHCL_OK;
}

static lymphcl_code work(worker *w)
{
    const worker_set *workers = w->workers;
    member_batch *r = &w->batch;
    TRY(self_test(&w->device, workers->spec, &workers->options.plan));
    TRY(batch_open(r, &w->device, workers->spec, &w->plan, &w->out));
    char text[1024];
    format_text(text, sizeof text, "device %zu: %s (%s %s; %s)", w->device.number, w->device.name,
                w->device.platform, w->device.driver, plan_text(&w->plan).text);
    frame_add_text(&w->out, FRAME_DEVICE, 0, text);
    while (!w->must_stop) {
        if (w->to_yield > 0) {
            TRY(batch_yield(r, w->to_yield));
            frame_add(&w->out, FRAME_YIELDED, 0, NULL, 0);
            w->to_yield = 0;
        }
        TRY(batch_arrange(r));
        if (r->running > 0) {
            TRY(run_slice(w));
            TRY(snapshot_if_due(w));
        } else {
            ask_for_members(w);
            post(w);
        }
        TRY(read_mail(w, r->running + batch_waiting(r) > 0 || w->out.size > 0 || w->must_stop ||
                                 w->to_yield
                             ? 0
                             : 0.1));
    }
    if (w->while_full.device_seconds > 1)
        rate_remember(&w->device, workers->spec->fp64,
                      w->while_full.lane_updates / w->while_full.device_seconds);
    return batch_snapshot(r, INFINITY);
}

static void say_gone(worker *w, lymphcl_code code)
{
    char text[3072] = "";
    if (code != LYMPHCL_OK)
        format_text(text, sizeof text, "device %zu (%s): %s", w->device.number, w->device.name,
                    lymphcl_last_error());
    frame_add_text(&w->out, FRAME_GONE, code, text);
    post(w);
    w->has_ended = true;
}

static void *run_worker(void *argument)
{
    worker *w = argument;
    say_gone(w, work(w));
    batch_close(&w->batch);
    return NULL;
}

static lymphcl_code add_workers(worker_set *workers, const buffer *devices)
{
    workers->list = calloc(ITEM_COUNT(*devices, device), sizeof *workers->list);
    if (!workers->list)
        return out_of_memory();
    for (size_t i = 0; i < ITEM_COUNT(*devices, device); i++) {
        worker *w = &workers->list[i];
        w->workers = workers;
        w->device = ITEMS(*devices, device)[i];
        TRY(plan_make(&w->device, workers->spec, workers->spec->design.members,
                      &workers->options.plan, &w->plan));
        TRY(mailbox_create(&w->inbox, 0));
        workers->count++;
    }
    return LYMPHCL_OK;
}

lymphcl_code workers_create(worker_set *workers, const spec *s, const worker_options *options,
                            int node_rank, int node_ranks)
{
    *workers = (worker_set){.options = *options};
    TRY(mailbox_create(&workers->outbox, OUTBOX_BYTES));
    workers->spec = s;
    buffer all = {0}, chosen = {0};
    lymphcl_code code = devices_find(&all);
    if (code == LYMPHCL_OK)
        code = devices_choose(&all, options->device, s->fp64, node_rank, node_ranks, &chosen);
    if (code == LYMPHCL_OK)
        code = add_workers(workers, &chosen);
    buffer_free(&all);
    buffer_free(&chosen);
    return code;
}

void workers_start(worker_set *workers)
{
    /* Drivers compile on the calling thread, and need more stack than some systems give. */
    pthread_attr_t attributes;
    bool has_attributes = pthread_attr_init(&attributes) == 0;
    bool is_roomy = has_attributes && pthread_attr_setstacksize(&attributes, 16 << 20) == 0;
    for (worker *w = workers->list; w < workers->list + workers->count; w++) {
        w->has_thread =
            pthread_create(&w->thread, is_roomy ? &attributes : NULL, run_worker, w) == 0;
        if (!w->has_thread)
            say_gone(
                w, machine_error("cannot start a thread; raise the limit on processes or memory"));
    }
    if (has_attributes)
        pthread_attr_destroy(&attributes);
}

void workers_post(worker_set *workers, size_t number, buffer *frames)
{
    mailbox_post(&workers->list[number].inbox, frames);
}

void workers_free(worker_set *workers)
{
    buffer dropped = {0};
    for (size_t i = 0; i < workers->count; i++)
        workers->list[i].must_stop = true;
    for (size_t i = 0; i < workers->count; i++) {
        worker *w = &workers->list[i];
        while (w->has_thread && !w->has_ended)
            mailbox_take(&workers->outbox, 0.001, &dropped);
        if (w->has_thread)
            pthread_join(w->thread, NULL);
        mailbox_free(&w->inbox);
        buffer_free(&w->in);
        buffer_free(&w->out);
    }
    buffer_free(&dropped);
    free(workers->list);
    if (workers->spec)
        mailbox_free(&workers->outbox);
    *workers = (worker_set){0};
}
