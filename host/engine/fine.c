#include "engine/fine.h"

#include "base/system.h"
#include "engine/dispatch.h"
#include "store/outcomes.h"

#include <math.h>
#include <string.h>

/* The implicit scheme is of second order, so cells and steps two fifths as long leave a sixth of
 * its error. With these, it is also far closer than SLIC is at any usual mesh. */
refinement refinement_for(const spec *s, double most_updates)
{
    const bool is_slic = s->scheme == SCHEME_SLIC;
    const double steps = most_updates / s->lymphangions / s->cells;
    const double cells =
        fmax(USUAL_FINE_CELLS, is_slic ? fmin(s->cells, 96) : floor(2.5 * s->cells));
    const double tolerance =
        is_slic ? USUAL_STEP_TOLERANCE / 10 : fmin(USUAL_STEP_TOLERANCE, s->tolerance) / 6;
    return (refinement){
        (int)fmin(cells, fmin(MOST_CELLS, (double)MOST_CELLS_IN_VESSEL / s->lymphangions)),
        tolerance, 1e5 + (is_slic ? 1 : 100) * steps};
}

/* It shares all that the result's spec points to. */
static spec fine_spec(const spec *s, refinement r, const buffer *values)
{
    spec fine = *s;
    fine.scheme = SCHEME_IMPLICIT;
    fine.cells = r.cells;
    fine.tolerance = fmax(r.tolerance, s->fp64 ? 0 : LEAST_STEP_TOLERANCE);
    fine.most_steps = r.most_steps;
    fine.min_step = 1e-9;
    fine.periodic_tolerance = fmin(s->periodic_tolerance, USUAL_PERIODIC_TOLERANCE);
    /* SLIC's means run to t_end. */
    fine.mean_tolerance = s->scheme == SCHEME_SLIC ? 0 : s->mean_tolerance;
    fine.traces = (trace_request){0};
    fine.design.whole_members = ITEMS(*values, double);
    fine.design.members = ITEM_COUNT(*values, double) / value_count(s);
    return fine;
}

/* One device in its usual layout, so that no tuning changes a bit. */
static worker_options fine_options(const worker_options *given)
{
    worker_options options = {.ignores_tuning = true, .checkpoint_seconds = INFINITY};
    if (!same_word(given->device, "all"))
        format_text(options.device, sizeof options.device, "%.*s", (int)strcspn(given->device, ","),
                    given->device);
    return options;
}

static int pass_progress(const lymphcl_progress *progress, void *user)
{
    const observer *o = user;
    lymphcl_progress marked = *progress;
    marked.is_verifying = 1;
    return o->on_progress ? o->on_progress(&marked, o->progress_user) : 0;
}

typedef struct {
    const spec *spec;
    buffer *outcomes;
} collection;

static lymphcl_code collect(size_t member, const outcome *o, void *user)
{
    const collection *c = user;
    memcpy(outcome_in(c->outcomes, c->spec, member), o, outcome_size(c->spec));
    return LYMPHCL_OK;
}

lymphcl_code solve_finely(const verification *v, refinement r, const buffer *values,
                          buffer *outcomes)
{
    TRY(buffer_check(values));
    const spec fine = fine_spec(v->spec, r, values);
    buffer_truncate(outcomes, 0);
    if (fine.design.members == 0)
        return LYMPHCL_OK;
    if (!buffer_grow(outcomes, fine.design.members * outcome_size(&fine)))
        return out_of_memory();
    const worker_options options = fine_options(v->options);
    const observer watcher = {.on_progress = pass_progress, .progress_user = (void *)&v->observer};
    memory_sink memory = memory_sink_make();
    worker_set workers;
    lymphcl_code code = workers_create(&workers, v->solver, &fine, &options, 0, 1);
    if (code == LYMPHCL_OK)
        code = dispatch(&(job){.workers = &workers, .observer = watcher, .began = seconds_now()},
                        &memory.base);
    workers_free(&workers);
    const outcome_source solved = outcomes_of_sink(&memory.base);
    if (code == LYMPHCL_OK)
        code = solved.each(solved.from, &fine, collect, &(collection){&fine, outcomes});
    memory_sink_free(&memory);
    return code;
}
