/* The paper's method: S = |x / P| dP/dx in per cent, by central differences at every base point,
 * then its mean and SD between the 3rd and the 97th percentile. */
#include "analysis/sensitivity.h"
#include "design/design.h"

#include <math.h>
#include <stdlib.h>

enum { MEAN, SD, USED, MEASURES };

/* Stores (x+ - x-) / |x| for every base point and parameter. The valid range may shorten a step. */
static lymphcl_code prepare(sensitivity *study)
{
    const design *d = study->design;
    size_t width = design_width(d);
    double *spans = buffer_grow(&study->prepared, (size_t)d->samples * width * sizeof *spans);
    if (!spans)
        return out_of_memory();
    for (size_t i = 0; i < (size_t)d->samples; i++) {
        double *row = spans + i * width;
        design_row(d, i * design_block(d), row);
        for (size_t k = 0; k < width; k++) {
            double span = design_local_neighbour(d, k, row[k], true) -
                          design_local_neighbour(d, k, row[k], false);
            row[k] = span != 0 ? span / fabs(row[k]) : NAN;
        }
    }
    return LYMPHCL_OK;
}

static moments trimmed(const double *sorted, size_t count)
{
    double low = percentile(sorted, count, 3), high = percentile(sorted, count, 97);
    size_t first = 0, end = count;
    /* Two values would both be trimmed. */
    while (count > 2 && sorted[first] < low)
        first++;
    while (count > 2 && sorted[end - 1] > high)
        end--;
    moments m = moments_of(sorted + first, end - first, 1);
    /* The paper's SD divides by the count. */
    m.sd *= m.count ? sqrt(1 - 1 / (double)m.count) : NAN;
    return m;
}

static lymphcl_code estimate(sensitivity *study, const double *outputs, double *estimates)
{
    const design *d = study->design;
    size_t width = design_width(d), samples = (size_t)d->samples;
    double *slopes = calloc(samples, sizeof *slopes);
    if (!slopes)
        return out_of_memory();
    for (size_t k = 0; k < width; k++) {
        for (size_t i = 0; i < samples; i++) {
            const double *y = outputs + i * design_block(d);
            double span = ITEMS(study->prepared, double)[i * width + k];
            slopes[i] = y[0] != 0 ? 100 * (y[2 * k + 1] - y[2 * k + 2]) / (fabs(y[0]) * span) : NAN;
        }
        size_t known = sort_known(slopes, samples);
        moments m = trimmed(slopes, known);
        estimates[MEAN * width + k] = m.mean;
        estimates[SD * width + k] = m.sd;
        estimates[USED * width + k] = (double)known;
    }
    free(slopes);
    return LYMPHCL_OK;
}

const sensitivity_method local_method = {
    "local",
    "mean",
    "a base point is left out for a parameter if it or a neighbour has no value, or its value is 0",
    prepare,
    estimate,
    MEASURES,
    {{"mean", "%", "trimmed mean of the local sensitivity"},
     {"sd", "%", "trimmed SD of the local sensitivity"},
     SAMPLES_USED}};
