#include "engine/worker.h"

#include "base/system.h"
#include "engine/batch.h"
#include "engine/rates.h"
#include "model/scheme.h"

#include <math.h>

/* Launches stay below the first, for display watchdogs. They are cut down as far as the second to
 * last only the scheme's steps_per_launch. */
#define LONGEST_LAUNCH 0.1
#define SHORTEST_LAUNCH 0.01
enum { MOST_IDLE_LAUNCHES = 100 };

typedef struct {
    worker_task *task;
    device_state *on;
    member_batch batch;
    buffer in, out;
    size_t to_yield, finished_lately;
    bool is_asking;
    double epoch_seconds, next_snapshot; /* the first for `timed_groups` work-groups */
    size_t timed_groups;
    int most_epochs, idle_launches;
    double under_way;
    effort while_full; /* of the launches that had work for every compute unit */
} worker;

static void post(worker *w)
{
    size_t offset = 0;
    for (frame *f; (f = frame_next(&w->out, &offset));)
        f->source = w->task->number;
    mailbox_post(w->task->outbox, &w->out);
}

/* Touches no slot, so it may overlap a launch. */
static lymphcl_code read_mail(worker *w, double seconds)
{
    mailbox_take(w->task->inbox, seconds, &w->in);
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
            w->task->must_stop = true;
    }
    return LYMPHCL_OK;
}

/* Keeps enough members ready to fill the slots that the next launch is likely to free. */
static void ask_for_members(worker *w)
{
    const member_batch *b = &w->batch;
    size_t reserve = 2 * w->finished_lately + w->task->plan.group_members;
    size_t wanted = w->task->plan.capacity +
                    (reserve < w->task->plan.capacity ? reserve : w->task->plan.capacity);
    size_t held = b->running + batch_waiting(b);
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
    double epochs =
        fmin(LONGEST_LAUNCH / each,
             fmax((double)scheme_of(w->task->spec)->steps_per_launch / w->task->plan.epoch,
                  SHORTEST_LAUNCH / each));
    /* A launch whose members all ended early says little about a longer one. */
    return (int)fmax(1, fmin(fmin(epochs, 4.0 * w->most_epochs + 4), w->task->plan.most_epochs));
}

/* While the device computes, the host sends on the last results and prepares the next members. */
static lymphcl_code run_slice(worker *w)
{
    member_batch *b = &w->batch;
    int epochs = choose_epochs(w, b->groups);
    double began = seconds_now();
    TRY(pool_launch(b->pool, b->groups, epochs));
    ask_for_members(w);
    post(w);
    TRY(read_mail(w, w->is_asking ? fmin(0.003, 0.25 * w->epoch_seconds * epochs) : 0));
    TRY(pool_wait(b->pool));
    double seconds = seconds_now() - began;
    effort spent = {.device_seconds = seconds, .longest_launch = seconds};
    size_t before = b->running;
    TRY(batch_collect(b, &spent, &w->most_epochs));
    w->finished_lately = before - b->running;
    if (b->groups >= w->on->device.units * (w->on->device.is_gpu ? 2 : 1))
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
    w->timed_groups = b->groups;
    const launch_report report = {spent,
                                  (uint64_t)w->on->device.units * w->task->plan.group_members};
    frame_add(&w->out, FRAME_LAUNCH, 0, &report, sizeof report);
    return buffer_check(&w->out);
}

/* Members that end within the interval are cheaper to compute again than to save. */
static lymphcl_code snapshot_if_due(worker *w)
{
    double now = seconds_now(), interval = w->task->options->checkpoint_seconds;
    if (now < w->next_snapshot)
        return LYMPHCL_OK;
    TRY(batch_snapshot(&w->batch, now - interval));
    w->next_snapshot = now + fmax(interval, 20 * (seconds_now() - now));
    return LYMPHCL_OK;
}

static lymphcl_code work(worker *w)
{
    member_batch *b = &w->batch;
    TRY(self_test(&w->on->device, w->task->spec, &w->task->options->plan, &w->on->tests));
    TRY(pool_prepare(&w->on->pool, &w->on->device, w->task->spec, &w->task->plan));
    TRY(batch_open(b, &w->on->pool, w->task->spec, &w->out));
    char text[1024];
    format_text(text, sizeof text, "device %zu: %s (%s %s; %s)", w->on->device.number,
                w->on->device.name, w->on->device.platform, w->on->device.driver,
                plan_text(&w->task->plan).text);
    frame_add_text(&w->out, FRAME_DEVICE, 0, text);
    while (!w->task->must_stop) {
        if (w->to_yield > 0) {
            TRY(batch_yield(b, w->to_yield));
            frame_add(&w->out, FRAME_YIELDED, 0, NULL, 0);
            w->to_yield = 0;
        }
        TRY(batch_arrange(b));
        if (b->running > 0) {
            TRY(run_slice(w));
            TRY(snapshot_if_due(w));
        } else {
            ask_for_members(w);
            post(w);
        }
        TRY(read_mail(w, b->running + batch_waiting(b) > 0 || w->out.size > 0 ||
                                 w->task->must_stop || w->to_yield
                             ? 0
                             : 0.1));
    }
    if (w->while_full.device_seconds > 1 && w->task->spec->scheme == SCHEME_SLIC)
        rate_remember(&w->on->device, w->task->spec->fp64,
                      w->while_full.lane_updates / w->while_full.device_seconds);
    return batch_snapshot(b, INFINITY);
}

void worker_run(worker_task *task, device_state *on)
{
    worker w = {.task = task, .on = on};
    char text[3072] = "";
    const lymphcl_code code = work(&w);
    if (code != LYMPHCL_OK)
        format_text(text, sizeof text, "device %zu (%s): %s", on->device.number, on->device.name,
                    lymphcl_last_error());
    frame_add_text(&w.out, FRAME_GONE, code, text);
    post(&w);
    batch_close(&w.batch);
    buffer_free(&w.in);
    buffer_free(&w.out);
    /* A device that has failed is opened anew for the next run. */
    if (code != LYMPHCL_OK)
        pool_close(&on->pool);
}
