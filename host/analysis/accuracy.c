#include "analysis/accuracy.h"

#include "model/outputs.h"

#include <math.h>

const double nudges[NUDGES] = {0.005, -0.005, 0.015, -0.015};

/* Where all is smooth, no index follows a nudge with this many times its size. */
#define SMOOTH_RESPONSE 3
/* A sensitive member's few solutions show only a part of its scatter. */
#define SCATTER_MARGIN 3
/* An index that scatters by this much hangs on chance meetings of beats, and may have any value. */
#define WILD_SCATTER 0.25
/* What a mend aims at. */
#define HARMLESS_ERROR (WORST_SOUND_ERROR / 3)

accuracy accuracy_make(void)
{
    accuracy a = {0};
    for (int k = 0; k < INDEX_COUNT; k++)
        a.largest[k] = (finding){.error = NAN, .index = k};
    return a;
}

void accuracy_free(accuracy *a)
{
    buffer_free(&a->judgements);
    buffer_free(&a->differences);
    *a = accuracy_make();
}

double index_error(const outcome *got, const outcome *fine, int lymphangion, int index)
{
    if (indexes[index].traits & OF_PHASE)
        return 0;
    const double *wanted = fine->lymphangions[lymphangion].values;
    const double difference = got->lymphangions[lymphangion].values[index] - wanted[index];
    double least = indexes[index].floor;
    /* CPFI is a quotient of two that may both be next to nothing. */
    if (index == INDEX_CPFI)
        least = wanted[index] * (indexes[INDEX_SV].floor / wanted[INDEX_SV] +
                                 indexes[INDEX_Q_MEAN].floor / fabs(wanted[INDEX_Q_MEAN]));
    return fabs(difference) > least ? (fabs(difference) - least) / fmax(fabs(wanted[index]), least)
                                    : 0;
}

static double largest_error(const spec *s, const outcome *got, const outcome *fine, int index)
{
    double largest = 0;
    for (int l = 0; l < s->lymphangions; l++)
        largest = fmax(largest, index_error(got, fine, l, index));
    return largest;
}

static bool has_status(const outcome *o, lymphcl_status status)
{
    return o->facts[FACT_STATUS] == (int)status;
}

/* One gives the last beat and the other a mean, or their means hold different parts of a slow
 * approach. */
static bool ended_apart(const outcome *a, const outcome *b)
{
    const double cycles = a->lymphangions[0].cycles;
    return a->facts[FACT_STATUS] != b->facts[FACT_STATUS] ||
           (has_status(a, LYMPHCL_NOT_PERIODIC) &&
            fabs(cycles - b->lymphangions[0].cycles) > 1 + 0.05 * cycles);
}

bool drifts(const spec *s, const outcome *o)
{
    bool differ = false;
    for (int l = 1; l < s->lymphangions; l++)
        differ |= fabs(o->lymphangions[l].values[INDEX_FREQUENCY] /
                           o->lymphangions[l - 1].values[INDEX_FREQUENCY] -
                       1) > nudges[0];
    return differ;
}

/* Gives the error that each index of a sensitive member may have besides. */
static bool is_sensitive(const spec *s, const comparison *c, double *allowed)
{
    const bool is_apart = ended_apart(c->result, c->fine);
    bool sensitive = is_apart || has_status(c->result, LYMPHCL_NOT_PERIODIC) ||
                     (c->unnudged && drifts(s, c->fine));
    for (int k = 0; k < INDEX_COUNT; k++) {
        double scatter = c->rougher ? largest_error(s, c->rougher, c->fine, k) : 0;
        sensitive |= scatter > WORST_SOUND_ERROR;
        for (int i = 0; i < NUDGES && c->unnudged; i++) {
            const double response = largest_error(s, c->nudged[i], c->unnudged, k);
            sensitive |= response > SMOOTH_RESPONSE * fabs(nudges[i]);
            scatter = fmax(scatter, response - fabs(nudges[i]));
        }
        allowed[k] = is_apart || scatter > WILD_SCATTER ? INFINITY : SCATTER_MARGIN * scatter;
    }
    /* One beat with next to no flow can give a mean CPFI any value. */
    if (!has_status(c->result, LYMPHCL_PERIODIC))
        allowed[INDEX_CPFI] = INFINITY;
    return sensitive;
}

static void keep_larger(finding *kept, finding f)
{
    if (!(kept->error >= f.error))
        *kept = f;
}

static judgement judge(accuracy *a, const spec *s, size_t member, const comparison *c)
{
    double allowed[INDEX_COUNT];
    const bool sensitive = is_sensitive(s, c, allowed);
    finding worst = {.member = member}, unexplained = worst;
    for (int l = 0; l < s->lymphangions; l++) {
        for (int k = 0; k < INDEX_COUNT; k++) {
            const finding f = {index_error(c->result, c->fine, l, k), member, l, k};
            keep_larger(&worst, f);
            if (isnan(c->result->lymphangions[l].values[k] - c->fine->lymphangions[l].values[k]) ||
                (sensitive && f.error <= WORST_SOUND_ERROR + allowed[k]))
                continue;
            keep_larger(&unexplained, f);
            keep_larger(&a->largest[k], f);
        }
    }
    if (unexplained.error > WORST_SOUND_ERROR)
        return (judgement){LYMPHCL_WRONG, unexplained};
    return (judgement){sensitive ? LYMPHCL_SENSITIVE : LYMPHCL_SOUND, worst};
}

bool is_in_doubt(const spec *s, const comparison *c)
{
    if (c->unnudged) {
        accuracy trial = accuracy_make();
        return judge(&trial, s, 0, c).verdict == LYMPHCL_WRONG;
    }
    bool is_off = false;
    for (int k = 0; k < INDEX_COUNT; k++)
        is_off |= largest_error(s, c->result, c->fine, k) > WORST_SOUND_ERROR;
    return is_off && !ended_apart(c->result, c->fine);
}

lymphcl_code accuracy_add(accuracy *a, const spec *s, size_t member, const comparison *c)
{
    const judgement j = has_status(c->fine, LYMPHCL_FAILED)
                            ? (judgement){LYMPHCL_UNSOLVED, {.error = NAN, .member = member}}
                            : judge(a, s, member, c);
    buffer_add(&a->judgements, &j, sizeof j);
    for (int l = 0; l < s->lymphangions; l++) {
        for (int k = 0; k < INDEX_COUNT; k++) {
            double difference =
                c->result->lymphangions[l].values[k] - c->fine->lymphangions[l].values[k];
            buffer_add(&a->differences, &difference, sizeof difference);
        }
    }
    TRY(buffer_check(&a->judgements));
    return buffer_check(&a->differences);
}

size_t accuracy_count(const accuracy *a, lymphcl_verdict verdict)
{
    size_t count = 0;
    for (size_t i = 0; i < ITEM_COUNT(a->judgements, judgement); i++)
        count += ITEMS(a->judgements, judgement)[i].verdict == verdict;
    return count;
}

finding accuracy_worst(const accuracy *a)
{
    finding worst = a->largest[0];
    for (int k = 1; k < INDEX_COUNT; k++)
        if (!isnan(a->largest[k].error))
            keep_larger(&worst, a->largest[k]);
    return worst;
}

/* On coarse meshes SLIC converges a little slower than at second order. The implicit scheme's mesh
 * is only at fault where the area falls in a thin layer, and there it is of first order. */
static int cells_for(const spec *s, double error)
{
    const double order = s->scheme == SCHEME_SLIC ? 1.8 : 1;
    const double cells = s->cells * pow(error / HARMLESS_ERROR, 1 / order);
    return (int)fmin(MOST_CELLS, 4 * ceil(cells / 4));
}

void accuracy_find_mend(accuracy *a, const spec *s, double of_mesh, double of_step)
{
    buffer mend = {0};
    if (s->scheme == SCHEME_SLIC) {
        buffer_printf(&mend, "'scheme: implicit'%s, or 'cells: %d'",
                      s->cells < USUAL_IMPLICIT_CELLS ? " with its default cells" : "",
                      cells_for(s, accuracy_worst(a).error));
        if (s->skip_rest && s->rest_tolerance > USUAL_REST_TOLERANCE)
            buffer_printf(&mend, " and 'rest_tolerance: %g'", USUAL_REST_TOLERANCE);
    } else {
        if (of_mesh > HARMLESS_ERROR)
            buffer_printf(&mend, "'cells: %d'", cells_for(s, of_mesh));
        /* The error of the step does not fall evenly, so this leaves a margin. */
        const double tolerance = pow(10, floor(log10(s->tolerance * HARMLESS_ERROR / of_step)));
        if (!(of_step <= HARMLESS_ERROR) || mend.size == 0)
            buffer_printf(&mend, "%s'tolerance: %g'", mend.size ? " and " : "",
                          fmax(LEAST_STEP_TOLERANCE, fmin(tolerance, s->tolerance / 10)));
    }
    if (s->stop == STOP_PERIODIC && s->periodic_tolerance > USUAL_PERIODIC_TOLERANCE)
        buffer_printf(&mend, ", with 'periodic_tolerance: %g'", USUAL_PERIODIC_TOLERANCE);
    format_text(a->mend, sizeof a->mend, "%s", mend.failed ? "more cells" : buffer_text(&mend));
    buffer_free(&mend);
}
