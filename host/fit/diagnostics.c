#include "fit/diagnostics.h"

#include "analysis/statistics.h"
#include "design/distribution.h"
#include "fit/sampler.h"

#include <stdlib.h>
#include <string.h>

static size_t count_below(const double *sorted, size_t count, double value)
{
    size_t low = 0;
    while (low < count) {
        const size_t middle = (low + count) / 2;
        if (sorted[middle] < value)
            low = middle + 1;
        else
            count = middle;
    }
    return low;
}

lymphcl_code to_normal_scores(double *values, size_t count)
{
    double *sorted = calloc(count, sizeof *sorted);
    if (!sorted)
        return out_of_memory();
    sort_known(memcpy(sorted, values, count * sizeof *sorted), count);
    for (size_t i = 0; i < count; i++) {
        const size_t below = count_below(sorted, count, values[i]),
                     up_to = count_below(sorted, count, nextafter(values[i], INFINITY));
        const double rank = 0.5 * (double)(below + up_to + 1);
        values[i] = normal_score((rank - 0.375) / ((double)count + 0.25));
    }
    free(sorted);
    return LYMPHCL_OK;
}

/* Each chain counts as two. */
typedef struct {
    const double *values;
    size_t count, length;
    double means[2 * MOST_POPULATIONS];
    double within, overall; /* variances */
} halves;

static halves split(const double *values, size_t chains, size_t length)
{
    halves h = {.values = values, .count = 2 * chains, .length = length / 2};
    for (size_t k = 0; k < h.count; k++) {
        const moments own = moments_of(values + k * h.length, h.length, 1);
        h.means[k] = own.mean;
        h.within += own.sd * own.sd / (double)h.count;
    }
    const double between = moments_of(h.means, h.count, 1).sd;
    h.overall = h.within * (1 - 1 / (double)h.length) + between * between;
    return h;
}

static double autocorrelation(const halves *h, size_t lag)
{
    double sum = 0;
    for (size_t k = 0; k < h->count; k++) {
        const double *x = h->values + k * h->length;
        for (size_t i = lag; i < h->length; i++)
            sum += (x[i] - h->means[k]) * (x[i - lag] - h->means[k]);
    }
    return lag ? 1 - (h->within - sum / (double)(h->count * h->length)) / h->overall : 1;
}

/* By Geyer's initial monotone sequence. Particles are never better than independent. */
static double effective_size(const halves *h)
{
    double time = -1, last = INFINITY;
    for (size_t lag = 0; lag + 3 < h->length; lag += 2) {
        const double even = autocorrelation(h, lag), pair = even + autocorrelation(h, lag + 1);
        if (!(pair > 0)) {
            time += fmax(even, 0);
            break;
        }
        last = fmin(last, pair);
        time += 2 * last;
    }
    return h->overall > 0 ? (double)(h->count * h->length) / fmax(time, 1) : 1;
}

static double r_hat_of(const halves *h)
{
    return h->within > 0 ? sqrt(h->overall / h->within) : INFINITY;
}

static lymphcl_code diagnose_in(double *work, const double *draws, size_t chains, size_t length,
                                diagnosis *out)
{
    const size_t count = chains * length;
    TRY(to_normal_scores(memcpy(work, draws, count * sizeof *work), count));
    const halves bulk = split(work, chains, length);
    *out = (diagnosis){effective_size(&bulk), r_hat_of(&bulk)};
    sort_known(memcpy(work, draws, count * sizeof *work), count);
    const double median = percentile(work, count, 50);
    for (size_t i = 0; i < count; i++)
        work[i] = fabs(draws[i] - median);
    TRY(to_normal_scores(work, count));
    const halves folded = split(work, chains, length);
    out->r_hat = fmax(out->r_hat, r_hat_of(&folded));
    return LYMPHCL_OK;
}

lymphcl_code diagnose(const double *draws, size_t chains, size_t length, diagnosis *out)
{
    double *work = calloc(chains * length, sizeof *work);
    const lymphcl_code code =
        work ? diagnose_in(work, draws, chains, length, out) : out_of_memory();
    free(work);
    return code;
}
