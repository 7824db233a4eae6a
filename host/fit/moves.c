/* A particle leaps to a draw from a mixture that follows the population, which renews it at once.
 * Where few leaps are accepted, more particles step instead, by a share of the difference between
 * two others (ter Braak's differential evolution). Neither needs a gradient, so the likelihood's
 * small steps do no harm.
 *
 * Each half of a population takes both from the other half. A mixture that had seen the particle
 * itself would favour leaving outlying places, and shrink the posterior. Resampling keeps the
 * order, so copies of a particle lie in the same half. */
#include "fit/moves.h"

#include <stdlib.h>
#include <string.h>

#define WANTED_STEP_ACCEPTANCE 0.25

/* Drawing again cuts the mixture to the prior's bounds, whose constant cancels. */
static double leap(const sampler *s, const mixture *m, const double *from, stream *r, double *to)
{
    enum { MOST_TRIES = 20 };
    for (int tries = 0; tries < MOST_TRIES; tries++) {
        mixture_draw(m, r, to);
        if (s->prior.log_density(s->prior.user, to) > -INFINITY)
            break;
    }
    return mixture_log_density(m, from) - mixture_log_density(m, to);
}

/* The whole difference, now and then, goes from one peak to another. The jitter lets a population
 * grow from a single point. */
static void step(const sampler *s, double stride, size_t others, const double *from, stream *r,
                 double *to)
{
    const size_t half = s->size / 2, d = s->prior.dimensions;
    const size_t a = stream_below(r, half), b = (a + 1 + stream_below(r, half - 1)) % half;
    const double *head = particle_part(s, others + a, AT_PRESENT),
                 *tail = particle_part(s, others + b, AT_PRESENT);
    const double share = stream_unit(r) < 0.1
                             ? 1
                             : stride * 2.38 / sqrt(2 * (double)d) * exp(0.5 * stream_normal(r));
    const double jitter = head[0] == tail[0] ? pow(10, -1 - 3 * stream_unit(r)) : 0;
    for (size_t i = 0; i < d; i++)
        to[i] = from[i] + share * (head[i] - tail[i]) + jitter * s->scales[i] * stream_normal(r);
}

static void propose_half(sampler *s, const population *p, size_t first, size_t others,
                         const mixture *m)
{
    const double leap_share = fmin(0.95, fmax(0.25, p->leap_acceptance / 0.15));
    for (size_t n = first; n < first + s->size / 2; n++) {
        stream r = stream_for(s, FOR_MOVING, s->rounds, n);
        const double *from = particle_part(s, n, AT_PRESENT);
        double *to = s->points + s->asked * s->prior.dimensions;
        proposal next = {n, 0, m->count > 0 && stream_unit(&r) < leap_share};
        if (next.is_leap)
            next.log_odds = leap(s, m, from, &r, to);
        else
            step(s, p->stride, others, from, &r, to);
        next.log_odds +=
            s->prior.log_density(s->prior.user, to) - s->prior.log_density(s->prior.user, from);
        if (next.log_odds > -INFINITY)
            s->proposals[s->asked++] = next;
    }
}

lymphcl_code propose_moves(sampler *s, size_t which, size_t guide)
{
    enum { MOST_FOLLOWED = 512 };
    const size_t half = s->size / 2, d = s->prior.dimensions;
    const size_t followed = half < MOST_FOLLOWED ? half : MOST_FOLLOWED;
    mixture *m = malloc(sizeof *m);
    double *points = calloc(followed * d, sizeof *points);
    lymphcl_code code = m && points ? LYMPHCL_OK : out_of_memory();
    for (size_t side = 0; side < 2 && code == LYMPHCL_OK; side++) {
        const size_t first = which * s->size + side * half,
                     others = guide * s->size + (1 - side) * half;
        for (size_t n = 0; n < followed; n++)
            memcpy(points + n * d, particle_part(s, others + n * half / followed, AT_PRESENT),
                   d * sizeof *points);
        code = mixture_fit(m, points, followed, d, s->scales);
        if (code == LYMPHCL_OK)
            propose_half(s, &s->populations[which], first, others, m);
    }
    free(m);
    free(points);
    return code;
}

void take_proposal(sampler *s, size_t number)
{
    const size_t n = s->proposals[number].particle, d = s->prior.dimensions;
    *particle_at(s, n) = s->log_likelihoods[number];
    memcpy(particle_part(s, n, AT_PRESENT), s->points + number * d, d * sizeof(double));
    memcpy(particle_part(s, n, AT_EXTRAS), s->answers + number * s->extras,
           s->extras * sizeof(double));
}

void accept_moves(sampler *s, size_t which, size_t first, size_t end)
{
    population *p = &s->populations[which];
    double leaps = 0, accepted[2] = {0, 0};
    for (size_t k = first; k < end; k++) {
        const proposal *next = &s->proposals[k];
        stream r = stream_for(s, FOR_ACCEPTING, s->rounds, next->particle);
        const double gain =
            tempered(s, s->log_likelihoods[k], s->answers + k * s->extras, p->beta) -
            tempered_particle(s, next->particle, p->beta);
        leaps += next->is_leap;
        if (log(stream_unit(&r)) < next->log_odds + gain) {
            take_proposal(s, k);
            accepted[next->is_leap]++;
        }
    }
    /* The added counts keep a few moves from saying much. */
    const double steps = (double)s->size - leaps;
    p->leap_acceptance = (accepted[true] + 20 * p->leap_acceptance) / (leaps + 20);
    p->stride *= exp(2 * (accepted[false] - WANTED_STEP_ACCEPTANCE * steps) / (steps + 20));
    p->stride = fmin(2, fmax(1e-3, p->stride));
}
