/* The best layout so far meets each of its neighbours in a duel of short turns. A neighbour that
 * wins takes its place, until none does or the time is up. */
#include "engine/tuner.h"

#include "base/table.h"
#include "engine/moves.h"
#include "engine/rates.h"
#include "engine/trial.h"
#include "engine/tuning.h"

#include <math.h>
#include <string.h>

#define TURN_SECONDS 0.1
/* A winner is quicker by this share, and by this many standard errors: chance gives that once in
 * 160 duels. */
#define LEAST_GAIN 0.02
#define STANDARD_ERRORS 3.0
enum { FEWEST_PAIRS = 3, MOST_PAIRS = 12 };

typedef struct {
    trial trial;
    int batch; /* as it was asked for */
    effort spent;
} contender;

typedef struct {
    const tuning_job *job;
    lymphcl_table *rows;
    contender both[2], *best, *rival;
    buffer tried; /* a line for each */
    size_t count;
    double began, longest_try;
    double gain, gain_variance; /* of the logarithm of the best's rate over the start's */
} search;

/* The logarithm of the rival's rate over the best's. */
typedef struct {
    double mean, error;
} lead;

static lymphcl_code show_progress(const search *s)
{
    const observer *o = &s->job->observer;
    const double seconds = seconds_now() - s->began;
    const effort *spent = &s->best->spent;
    const lymphcl_progress progress = {
        .members = s->count + 1,
        .finished = s->count,
        .fraction = fmin(1, seconds / s->job->seconds),
        .seconds = seconds,
        .seconds_left = fmax(0, s->job->seconds - seconds),
        .cell_updates_per_second = spent->seconds > 0 ? spent->cell_updates / spent->seconds : 0};
    return o->on_progress && o->on_progress(&progress, o->progress_user)
               ? failure(LYMPHCL_CANCELLED, "interrupted; the tuning is as it was")
               : LYMPHCL_OK;
}

static short_text layout_text(const plan *p)
{
    short_text out;
    format_text(out.text, sizeof out.text, "%s, batch %zu", plan_text(p).text, p->capacity);
    return out;
}

static void add_row(search *s, const plan *p, const char *verdict, const effort *spent, lead over)
{
    lymphcl_table *t = s->rows;
    table_add_row(t);
    table_put_number(t, "device", (double)s->job->device->number);
    table_put_text(t, "layout", layout_text(p).text);
    table_put_text(t, "verdict", verdict);
    table_put_number(t, "rate", spent ? spent->cell_updates / spent->seconds : NAN);
    table_put_number(t, "ratio", exp(over.mean));
    table_put_number(t, "ratio_error", exp(over.mean) * over.error);
}

static lymphcl_code take_turn(contender *c, double *log_rate)
{
    effort spent = {0};
    TRY(trial_turn(&c->trial, TURN_SECONDS, &spent));
    effort_add(&c->spent, &spent);
    *log_rate = log(fmax(1, spent.cell_updates) / spent.seconds);
    return LYMPHCL_OK;
}

/* They go first in turn, so that a drift of the machine favours neither. A clear loss ends it. */
static lymphcl_code duel(search *s, lead *found)
{
    double sum = 0, squares = 0;
    for (int n = 1; n <= MOST_PAIRS; n++) {
        double rates[2];
        for (int k = n; k < n + 2; k++)
            TRY(take_turn(k % 2 ? s->rival : s->best, &rates[k % 2]));
        sum += rates[1] - rates[0];
        squares += (rates[1] - rates[0]) * (rates[1] - rates[0]);
        *found = (lead){sum / n,
                        n > 1 ? sqrt(fmax(0, squares - sum * sum / n) / (n * (n - 1))) : INFINITY};
        TRY(show_progress(s));
        if (n >= FEWEST_PAIRS && found->mean + STANDARD_ERRORS * found->error < -0.1)
            break;
    }
    return LYMPHCL_OK;
}

static lymphcl_code enter(search *s, contender *c, const plan_request *request)
{
    c->batch = request->batch;
    c->spent = (effort){0};
    return trial_open(&c->trial, s->job->device, s->job->spec, request);
}

/* A rival that fails is out, and the search goes on. */
static lymphcl_code challenge(search *s, const plan_request *request, const plan *layout,
                              bool *wins)
{
    lead over = {0};
    lymphcl_code code = enter(s, s->rival, request);
    if (code == LYMPHCL_OK)
        code = duel(s, &over);
    *wins = code == LYMPHCL_OK && over.mean > fmax(log1p(LEAST_GAIN), STANDARD_ERRORS * over.error);
    if (code == LYMPHCL_OK) {
        const bool loses = over.mean < -STANDARD_ERRORS * over.error;
        add_row(s, layout,
                *wins   ? "quicker"
                : loses ? "slower"
                        : "no different",
                &s->rival->spent, over);
    } else if (code != LYMPHCL_CANCELLED) {
        tell(&s->job->observer, "warning: %s is left out: %s", layout_text(layout).text,
             lymphcl_last_error());
        add_row(s, layout, "failed", NULL, (lead){NAN, NAN});
    }
    if (*wins) {
        contender *beaten = s->best;
        s->best = s->rival;
        s->rival = beaten;
        s->gain += over.mean;
        s->gain_variance += over.error * over.error;
    }
    trial_close(&s->rival->trial);
    return code == LYMPHCL_CANCELLED ? code : LYMPHCL_OK;
}

static bool is_new(search *s, const plan *layout)
{
    char line[128];
    format_text(line, sizeof line, "%s\n", layout_text(layout).text);
    if (strstr(buffer_text(&s->tried), line))
        return false;
    buffer_add_text(&s->tried, line);
    s->count++;
    return true;
}

/* The records of a batch that is asked for are not limited by plan_make(). */
static bool has_room(const search *s, const plan *layout)
{
    const double bytes = (double)layout->capacity * (double)s->best->trial.pool.record_bytes;
    return bytes <= fmin(256e6, (double)s->job->device->memory / 16);
}

static lymphcl_code try_move(search *s, move which, bool *wins)
{
    const tuning_job *job = s->job;
    const double began = seconds_now();
    plan_request request;
    plan layout;
    *wins = false;
    if (!make_move(job->device, &s->best->trial.pool.plan, s->best->batch, which, &request) ||
        plan_make(job->device, job->spec, MOST_MEMBERS, &request, &layout) != LYMPHCL_OK ||
        (request.batch && !has_room(s, &layout)) || !is_new(s, &layout))
        return LYMPHCL_OK;
    TRY(challenge(s, &request, &layout, wins));
    s->longest_try = fmax(s->longest_try, seconds_now() - began);
    return buffer_check(&s->tried);
}

/* A move that wins is made again. The default is always tried, so nothing slower is ever kept. */
static lymphcl_code climb(search *s)
{
    move which = MOVE_TO_DEFAULT;
    for (int without_a_win = 0; without_a_win < MOVE_COUNT;) {
        bool wins;
        TRY(try_move(s, which, &wins));
        without_a_win = wins ? 0 : without_a_win + 1;
        which = wins ? which : (which + 1) % MOVE_COUNT;
        if (seconds_now() + 0.5 * s->longest_try > s->began + s->job->seconds)
            break;
    }
    return LYMPHCL_OK;
}

static lymphcl_code tune(search *s)
{
    const tuning_job *job = s->job;
    const device *d = job->device;
    tell(&job->observer, "tuning device %zu: %s (%s %s) for %s", d->number, d->name, d->platform,
         d->driver, structure_text(job->spec).text);
    TRY(show_progress(s));
    TRY(enter(s, s->best, &job->start));
    TRY(take_turn(s->best, &(double){0}));
    is_new(s, &s->best->trial.pool.plan);
    add_row(s, &s->best->trial.pool.plan, "start", &s->best->spent, (lead){0, 0});
    TRY(climb(s));
    const contender *best = s->best;
    TRY(tuning_write(d, job->spec, &best->trial.pool.plan, best->batch));
    add_row(s, &best->trial.pool.plan, "kept", &best->spent,
            (lead){s->gain, sqrt(s->gain_variance)});
    table_put_text(s->rows, "file", tuning_path(d, job->spec).text);
    rate_remember(d, job->spec, &best->spent);
    return LYMPHCL_OK;
}

lymphcl_code tune_device(const tuning_job *job, lymphcl_table *rows)
{
    search s = {.job = job, .rows = rows, .began = seconds_now()};
    s.best = &s.both[0];
    s.rival = &s.both[1];
    const lymphcl_code code = tune(&s);
    trial_close(&s.best->trial);
    buffer_free(&s.tried);
    return code;
}
