/* Tempered sequential Monte Carlo. Populations go from the prior to the posterior through targets
 * prior x likelihood^beta. The sampler knows nothing of vessels: in each round it asks for the
 * likelihoods of many points at once. */
#ifndef LYMPHCL_FIT_SAMPLER_H
#define LYMPHCL_FIT_SAMPLER_H

#include "fit/particles.h"

enum { MOST_POPULATIONS = 64 };

/* Free it whatever this returns. The caller may then set `temper`. */
lymphcl_code sampler_create(sampler *s, prior from, size_t populations, size_t size, size_t extras,
                            uint64_t seed);
/* Readies it for more draws than it was first asked for. `size` is no less than it was. */
lymphcl_code sampler_extend(sampler *s, size_t size);
void sampler_free(sampler *s);

/* Sets `asked` and `points`, and changes no state, so a round may be given up. Once all populations
 * have arrived, further rounds mix them more. */
lymphcl_code sampler_ask(sampler *s);
/* Once `log_likelihoods` and `answers` are filled in. A point that fails has -infinity. */
lymphcl_code sampler_tell(sampler *s);

/* The point with which a particle began. */
void sampler_prior_draw(const sampler *s, size_t particle, double *x);
/* Whether a population has given up looking for a point with any likelihood. */
bool sampler_is_lost(const sampler *s);
/* Whether the particles are worth judging. If they fall short, ask again. */
bool sampler_may_end(const sampler *s);
/* Whether more rounds would no longer help. */
bool sampler_is_stuck(const sampler *s);
/* Whether the populations have given up their independence. */
bool sampler_has_shared(const sampler *s);
double sampler_least_beta(const sampler *s);
/* A guess at the share of the work that is done. */
double sampler_progress(const sampler *s);

typedef struct {
    double value, standard_error;
} estimate;

estimate sampler_log_evidence(const sampler *s);

#endif
