#include "analysis/risk.h"

#include "base/random.h"
#include "design/design.h"
#include "model/lymphangion.h"

#include <math.h>
#include <stdlib.h>

/* Each kind of risk names its next member in turn. */
enum {
    RISK_STEEP,    /* friction makes the area change much from cell to cell */
    RISK_FRICTION, /* a wave dies within a few cells */
    RISK_RINGING,  /* a wave hardly dies */
    RISK_CHANCE,
    RISK_KINDS
};

typedef struct {
    bool is_dear;
    double risk;
    size_t member;
} candidate;

typedef struct {
    const spec *spec;
    size_t count;
    double *values, all_updates;
    buffer lists[RISK_KINDS];
} search;

static int compare_candidates(const void *a, const void *b)
{
    const candidate *x = a, *y = b;
    if (x->is_dear != y->is_dear)
        return x->is_dear ? 1 : -1;
    if (x->risk != y->risk)
        return x->risk > y->risk ? -1 : 1;
    return (x->member > y->member) - (x->member < y->member);
}

static void keep_best(buffer *list, size_t count)
{
    const size_t held = ITEM_COUNT(*list, candidate);
    if (held > 0)
        qsort(list->data, held, sizeof(candidate), compare_candidates);
    buffer_truncate(list, (held < count ? held : count) * sizeof(candidate));
}

static void add_risks(const search *r, const outcome *o, int l, double *risks)
{
    const spec *s = r->spec;
    const double *index = o->lymphangions[l].values;
    const lymphangion own = lymphangion_make(s, r->values, l);
    /* In diastole, when waves are slowest. One that never beats is taken at A0. */
    const double area = isnan(index[INDEX_EDD]) ? 1 : pow(0.5e-6 * index[INDEX_EDD] / own.r0, 2);
    const double wave = sqrt(tube_at(own.law, own.k_min / own.rho, area).c2);
    const double damping = own.friction / area * own.length / wave;
    const double mean_speed = fabs(index[INDEX_Q_MEAN]) / TO_UL_PER_H / (own.area0 * area);
    const double speed = fmax(1e-3 * index[INDEX_U_PEAK], mean_speed);
    risks[RISK_STEEP] = fmax(risks[RISK_STEEP], damping * damping * speed / wave);
    risks[RISK_FRICTION] = fmax(risks[RISK_FRICTION], speed > 1e-4 ? damping : 0);
    risks[RISK_RINGING] = fmax(risks[RISK_RINGING], speed > 1e-4 ? 1 / (1 + damping) : 0);
}

/* The fine solutions share vectors, so the longest of them sets the time of all. Beside SLIC none
 * is long. A member that is not periodic could only be found sensitive. */
static bool is_dear(const search *r, const outcome *o)
{
    const double mean = r->all_updates / (double)r->spec->design.members;
    return o->facts[FACT_STATUS] == LYMPHCL_NOT_PERIODIC ||
           (r->spec->scheme == SCHEME_IMPLICIT &&
            o->facts[FACT_CELL_UPDATES] > fmax(1.25 * mean, r->all_updates / 800));
}

static lymphcl_code add_updates(size_t member, const outcome *o, void *user)
{
    (void)member;
    ((search *)user)->all_updates += o->facts[FACT_CELL_UPDATES];
    return LYMPHCL_OK;
}

static lymphcl_code consider(size_t member, const outcome *o, void *user)
{
    search *r = user;
    if (o->facts[FACT_STATUS] >= LYMPHCL_FAILED)
        return LYMPHCL_OK;
    double risks[RISK_KINDS] = {[RISK_CHANCE] = random_unit(0, member)};
    design_values(r->spec, member, r->values);
    for (int l = 0; l < r->spec->lymphangions; l++)
        add_risks(r, o, l, risks);
    for (int kind = 0; kind < RISK_KINDS; kind++) {
        buffer *list = &r->lists[kind];
        buffer_add(list, &(candidate){is_dear(r, o), risks[kind], member}, sizeof(candidate));
        TRY(buffer_check(list));
        if (ITEM_COUNT(*list, candidate) > 2 * r->count)
            keep_best(list, r->count);
    }
    return LYMPHCL_OK;
}

static lymphcl_code take_turns(search *r, buffer *chosen)
{
    const size_t members = r->spec->design.members;
    bool *is_chosen = calloc(members, sizeof *is_chosen);
    if (!is_chosen)
        return out_of_memory();
    for (int kind = 0; kind < RISK_KINDS; kind++)
        keep_best(&r->lists[kind], r->count);
    const size_t turns = RISK_KINDS * ITEM_COUNT(r->lists[0], candidate);
    for (size_t turn = 0, taken = 0; turn < turns && taken < r->count; turn++) {
        const size_t member =
            ITEMS(r->lists[turn % RISK_KINDS], candidate)[turn / RISK_KINDS].member;
        taken += !is_chosen[member];
        is_chosen[member] = true;
    }
    for (size_t member = 0; member < members; member++)
        if (is_chosen[member])
            buffer_add(chosen, &member, sizeof member);
    free(is_chosen);
    return buffer_check(chosen);
}

lymphcl_code choose_members_at_risk(const spec *s, const outcome_source *results, size_t count,
                                    buffer *chosen)
{
    search r = {.spec = s, .count = count, .values = calloc(value_count(s), sizeof(double))};
    lymphcl_code code =
        r.values ? results->each(results->from, s, add_updates, &r) : out_of_memory();
    if (code == LYMPHCL_OK)
        code = results->each(results->from, s, consider, &r);
    if (code == LYMPHCL_OK)
        code = take_turns(&r, chosen);
    for (int kind = 0; kind < RISK_KINDS; kind++)
        buffer_free(&r.lists[kind]);
    free(r.values);
    return code;
}
