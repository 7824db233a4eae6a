/* Morris's elementary effects: the change of an output over a parameter's whole range. */
#include "analysis/bootstrap.h"
#include "analysis/sensitivity.h"
#include "design/design.h"

#include <math.h>
#include <stdlib.h>

enum { MU, MU_STAR, MU_STAR_LOW, MU_STAR_HIGH, SIGMA, USED, MEASURES };

static size_t collect_effects(const design *d, const double *outputs, size_t k, double *effects)
{
    size_t count = 0;
    for (size_t i = 0; i < (size_t)d->samples; i++) {
        morris_move move = design_morris_move(d, i, k);
        const double *after = outputs + i * design_block(d) + move.after;
        effects[count] = (after[0] - after[-1]) / move.change;
        count += isnan(effects[count]) ? 0U : 1U;
    }
    return count;
}

static lymphcl_code estimate(sensitivity *study, const double *outputs, double *estimates)
{
    const design *d = study->design;
    size_t width = design_width(d), samples = (size_t)d->samples,
           resamples = bootstrap_resamples(20 * d->members);
    double *effects = calloc(samples + resamples, sizeof *effects);
    if (!effects)
        return out_of_memory();
    double *draws = effects + samples;
    for (size_t k = 0; k < width; k++) {
        size_t count = collect_effects(d, outputs, k, effects);
        moments signed_effects = moments_of(effects, count, 1);
        for (size_t i = 0; i < count; i++)
            effects[i] = fabs(effects[i]);
        for (size_t r = 0; r < resamples; r++) {
            draws[r] = count > 1 ? 0 : NAN;
            for (size_t i = 0; i < count; i++)
                draws[r] += effects[bootstrap_pick(r, i, count)] / (double)count;
        }
        size_t known = sort_known(draws, resamples);
        estimates[MU * width + k] = signed_effects.mean;
        estimates[MU_STAR * width + k] = moments_of(effects, count, 1).mean;
        estimates[MU_STAR_LOW * width + k] = percentile(draws, known, 2.5);
        estimates[MU_STAR_HIGH * width + k] = percentile(draws, known, 97.5);
        estimates[SIGMA * width + k] = signed_effects.sd;
        estimates[USED * width + k] = (double)count;
    }
    free(effects);
    return LYMPHCL_OK;
}

const sensitivity_method morris_method = {
    "morris",
    "mu_star",
    "an elementary effect is left out if either of its two members has no value",
    NULL,
    estimate,
    MEASURES,
    {{"mu", NULL, "mean elementary effect, in the unit of the index"},
     {"mu_star", NULL, "mean absolute elementary effect"},
     {"mu_star_low", NULL, "lower end of the 95 % interval of mu_star"},
     {"mu_star_high", NULL, "upper end of the 95 % interval of mu_star"},
     {"sigma", NULL, "SD of the elementary effects"},
     SAMPLES_USED}};
