#include "engine/self_test.h"

#include "engine/cache.h"
#include "engine/pool.h"
#include "engine/program.h"
#include "input/read.h"
#include "model/member.h"
#include "model/outcome.h"
#include "model/outputs.h"

#include <math.h>
#include <stdlib.h>

const known_answer known_answers[KNOWN_ANSWERS] = {{INDEX_FREQUENCY, 17.620},
                                                   {INDEX_EF, 0.5921},
                                                   {INDEX_ESD, 165.19},
                                                   {INDEX_ESP, 7.248},
                                                   {INDEX_Q_MEAN, 48.27}};

#define TOLERANCE 0.003
enum { EPOCHS_PER_LAUNCH = 4, MOST_LAUNCHES = 2000 };

typedef struct {
    pool pool;
    buffer record, scalars, outcome;
} trial;

static lymphcl_code run_member(trial *t, const spec *s)
{
    pool *p = &t->pool;
    double *record = buffer_grow(&t->record, record_length(s) * sizeof *record);
    if (!record || !buffer_grow(&t->scalars, p->record_bytes) ||
        !buffer_grow(&t->outcome, outcome_size(s)))
        return out_of_memory();
    const int slot = (int)p->plan.group_members - 1;
    member_start(s, s->base, record);
    to_scalars(p->plan.scalar_size, record, record_length(s), t->scalars.data);
    TRY(pool_put(p, 1, &slot, t->scalars.data));
    for (int launch = 0;
         launch < MOST_LAUNCHES && pool_reported(p, (size_t)slot, REPORT_PHASE) < PHASE_PERIODIC;
         launch++) {
        TRY(pool_launch(p, 1, EPOCHS_PER_LAUNCH));
        TRY(pool_wait(p));
    }
    TRY(pool_get(p, 1, &slot, true, &t->scalars));
    from_scalars(p->plan.scalar_size, t->scalars.data, record_length(s), record);
    member_outcome(s, record, ITEMS(t->outcome, outcome));
    for (const known_answer *known = known_answers; known < known_answers + KNOWN_ANSWERS;
         known++) {
        double got = ITEMS(t->outcome, outcome)->lymphangions[0].values[known->index];
        if (!(fabs(got / known->value - 1) < TOLERANCE))
            return machine_error("it failed the known-answer test (%s is %g and should be %g), so "
                                 "its results cannot be "
                                 "trusted; update its driver, or use another --device",
                                 indexes[known->index].name, got, known->value);
    }
    return LYMPHCL_OK;
}

static lymphcl_code test_once(const device *d, const spec *s, const plan *layout, uint64_t key)
{
    buffer mark = {0};
    trial t = {0};
    lymphcl_code code = LYMPHCL_OK;
    int lock = cache_lock(key);
    if (!cache_get(key, &mark)) {
        code = pool_prepare(&t.pool, d, s, layout);
        if (code == LYMPHCL_OK)
            code = run_member(&t, s);
        if (code == LYMPHCL_OK)
            cache_put(key, "passed", 6);
        pool_close(&t.pool);
    }
    cache_unlock(lock);
    buffer *owned[] = {&mark, &t.record, &t.scalars, &t.outcome};
    for (size_t i = 0; i < COUNT_OF(owned); i++)
        buffer_free(owned[i]);
    return code;
}

static lymphcl_code test_unless_passed(const device *d, const plan *layout, uint64_t key,
                                       self_test_memory *memory)
{
    for (size_t i = 0; i < ITEM_COUNT(memory->passed, uint64_t); i++)
        if (ITEMS(memory->passed, uint64_t)[i] == key)
            return LYMPHCL_OK;
    TRY(test_once(d, memory->spec, layout, key));
    buffer_add(&memory->passed, &key, sizeof key);
    return buffer_check(&memory->passed);
}

lymphcl_code self_test(const device *d, const spec *run, const plan_request *request,
                       self_test_memory *memory)
{
    const char *setting = getenv("LYMPHCL_SELF_TEST");
    if (setting && same_word(setting, "off"))
        return LYMPHCL_OK;
    /* With one of the usual meshes, its kernel is often the run's own. */
    const int cells = run->scheme == SCHEME_SLIC       ? USUAL_SLIC_CELLS
                      : run->cells == USUAL_FINE_CELLS ? run->cells
                                                       : USUAL_IMPLICIT_CELLS;
    if (!memory->spec || memory->spec->scheme != run->scheme) {
        char yaml[128];
        format_text(yaml, sizeof yaml,
                    "{parameters: {p_in: 6, p_out: 7}, run: {stop: time, t_end: 4, scheme: %s}}",
                    scheme_names[run->scheme]);
        spec_free(memory->spec);
        TRY(read_resolved_ensemble(yaml, "self-test", &memory->spec));
    }
    memory->spec->fp64 = run->fp64;
    memory->spec->cells = cells;
    plan layout;
    plan_request alone = *request;
    alone.batch = 1;
    TRY(plan_make(d, memory->spec, run->design.members, &alone, &layout));
    buffer options = {0};
    plan_build_options(&layout, memory->spec, &options);
    lymphcl_code code = options.failed
                            ? out_of_memory()
                            : test_unless_passed(d, &layout, ~program_key(d, options.data), memory);
    buffer_free(&options);
    return code;
}

void self_test_forget(self_test_memory *memory)
{
    spec_free(memory->spec);
    buffer_free(&memory->passed);
    *memory = (self_test_memory){0};
}
