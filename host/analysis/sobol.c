/* Sobol indexes: Saltelli's (2010) estimator of the first order and Jansen's of the total, with 95
 * % percentile bootstrap intervals. */
#include "analysis/bootstrap.h"
#include "analysis/sensitivity.h"

#include <math.h>
#include <stdlib.h>

enum { S1, S1_LOW, S1_HIGH, S1_CONF, ST, ST_LOW, ST_HIGH, ST_CONF, USED, MEASURES };

typedef struct {
    size_t width, count;
    double *blocks; /* the complete ones, less their common mean */
    double *sums;   /* S1 then ST, by parameter */
} sobol_sample;

static void keep_complete_blocks(sobol_sample *s, const double *outputs, size_t samples)
{
    size_t block = s->width + 2;
    for (size_t i = 0; i < samples; i++) {
        if (moments_of(outputs + i * block, block, 1).count < block)
            continue;
        for (size_t j = 0; j < block; j++)
            s->blocks[s->count * block + j] = outputs[i * block + j];
        s->count++;
    }
    double mean = moments_of(s->blocks, s->count * block, 1).mean;
    for (size_t i = 0; i < s->count * block; i++)
        s->blocks[i] -= mean;
}

/* Resample 0 is the sample itself. */
static void estimate_once(sobol_sample *s, size_t resample)
{
    double sum = 0, squares = 0, count = (double)s->count;
    for (size_t k = 0; k < 2 * s->width; k++)
        s->sums[k] = 0;
    for (size_t i = 0; i < s->count; i++) {
        const double *y =
            s->blocks + (resample ? bootstrap_pick(resample, i, s->count) : i) * (s->width + 2);
        double a = y[0], b = y[s->width + 1];
        sum += a + b;
        squares += a * a + b * b;
        for (size_t k = 0; k < s->width; k++) {
            s->sums[k] += b * (y[k + 1] - a);
            s->sums[s->width + k] += 0.5 * (y[k + 1] - a) * (y[k + 1] - a);
        }
    }
    double spread = s->count > 1 ? 0.5 * (squares - sum * sum / (2 * count)) : 0;
    for (size_t k = 0; k < 2 * s->width; k++)
        s->sums[k] = spread > 0 ? s->sums[k] / spread : NAN;
}

static void estimate_with_intervals(sobol_sample *s, size_t resamples, double *draws,
                                    double *estimates)
{
    size_t width = s->width;
    for (size_t r = 0; r < resamples; r++) {
        estimate_once(s, r + 1);
        for (size_t k = 0; k < 2 * width; k++)
            draws[k * resamples + r] = s->sums[k];
    }
    estimate_once(s, 0);
    for (size_t k = 0; k < 2 * width; k++) {
        size_t parameter = k < width ? k : k - width;
        double *own = draws + k * resamples,
               *out = estimates + (k < width ? S1 : ST) * width + parameter;
        size_t known = sort_known(own, resamples);
        out[S1 * width] = s->sums[k];
        out[S1_LOW * width] = percentile(own, known, 2.5);
        out[S1_HIGH * width] = percentile(own, known, 97.5);
        out[S1_CONF * width] = 1.959964 * moments_of(own, known, 1).sd;
        estimates[USED * width + parameter] = (double)s->count;
    }
}

static lymphcl_code estimate(sensitivity *study, const double *outputs, double *estimates)
{
    const design *d = study->design;
    size_t width = design_width(d), resamples = bootstrap_resamples(d->members);
    sobol_sample s = {width, 0, calloc(d->members, sizeof(double)),
                      calloc(2 * width, sizeof(double))};
    double *draws = calloc(2 * width * resamples, sizeof *draws);
    bool allocated = s.blocks && s.sums && draws;
    if (allocated) {
        keep_complete_blocks(&s, outputs, (size_t)d->samples);
        estimate_with_intervals(&s, resamples, draws, estimates);
    }
    free(s.blocks);
    free(s.sums);
    free(draws);
    return allocated ? LYMPHCL_OK : out_of_memory();
}

const sensitivity_method sobol_method = {
    "sobol",
    "ST",
    "a sample is left out of an index if any of its members has no value for it",
    NULL,
    estimate,
    MEASURES,
    {{"S1", "1", "first-order Sobol index"},
     {"S1_low", "1", "lower end of the 95 % interval of S1"},
     {"S1_high", "1", "upper end of the 95 % interval of S1"},
     {"S1_conf", "1", "1.96 bootstrap SD of S1"},
     {"ST", "1", "total Sobol index"},
     {"ST_low", "1", "lower end of the 95 % interval of ST"},
     {"ST_high", "1", "upper end of the 95 % interval of ST"},
     {"ST_conf", "1", "1.96 bootstrap SD of ST"},
     SAMPLES_USED}};
