/* Spearman's rank correlation, for the designs that were not made for sensitivity. */
#include "analysis/sensitivity.h"
#include "base/random.h"
#include "design/design.h"

#include <math.h>
#include <stdlib.h>

enum { SPEARMAN, USED, MEASURES };
/* Larger ensembles are thinned to about this many values, which still gives two decimals. */
enum { MOST_VALUES = 2000000, THINNING_SEED = 1 };

typedef struct {
    double value;
    size_t pick;
} entry;

static size_t picks_of(const design *d)
{
    size_t most = MOST_VALUES / (design_width(d) + 10);
    return d->members < most ? d->members : most;
}

/* One member at random from each equal stretch, since a fixed stride could follow a grid line. */
static size_t member_of(const design *d, size_t pick)
{
    size_t first = pick * d->members / picks_of(d), end = (pick + 1) * d->members / picks_of(d);
    return first + (size_t)(random_unit(THINNING_SEED, pick) * (double)(end - first));
}

static int by_value(const void *a, const void *b)
{
    double x = ((const entry *)a)->value, y = ((const entry *)b)->value;
    return (x > y) - (x < y);
}

/* Sorts the picks by each parameter once, for all outputs. */
static lymphcl_code prepare(sensitivity *study)
{
    const design *d = study->design;
    size_t width = design_width(d), picks = picks_of(d);
    entry *sorted = buffer_grow(&study->prepared, width * picks * sizeof *sorted);
    if (!sorted)
        return out_of_memory();
    double row[MOST_VARIED] = {0};
    for (size_t i = 0; i < picks; i++) {
        design_row(d, member_of(d, i), row);
        for (size_t k = 0; k < width; k++)
            sorted[k * picks + i] = (entry){row[k], i};
    }
    for (size_t k = 0; k < width; k++)
        qsort(sorted + k * picks, picks, sizeof *sorted, by_value);
    return LYMPHCL_OK;
}

/* Gives each pick its rank less the middle rank, with ties averaged. Returns the sum of squares. */
static double centred_ranks(const entry *sorted, size_t count, double *ranks)
{
    double squares = 0;
    for (size_t first = 0, end = 0; first < count; first = end) {
        while (end < count && sorted[end].value == sorted[first].value)
            end++;
        double rank = 0.5 * ((double)(first + end) - (double)count);
        for (size_t i = first; i < end; i++)
            ranks[sorted[i].pick] = rank;
        squares += (double)(end - first) * rank * rank;
    }
    return squares;
}

static void correlate(const sensitivity *study, const double *outputs, entry *kept, double *ranks,
                      double *estimates)
{
    const design *d = study->design;
    size_t width = design_width(d), picks = picks_of(d), count = 0;
    double *output_ranks = ranks + picks;
    for (size_t i = 0; i < picks; i++) {
        kept[count] = (entry){outputs[member_of(d, i)], i};
        count += isnan(kept[count].value) ? 0U : 1U;
        output_ranks[i] = NAN;
    }
    qsort(kept, count, sizeof *kept, by_value);
    double output_squares = centred_ranks(kept, count, output_ranks);
    for (size_t k = 0; k < width; k++) {
        const entry *sorted = ITEMS(study->prepared, entry) + k * picks;
        for (size_t i = 0, next = 0; i < picks; i++)
            if (!isnan(output_ranks[sorted[i].pick]))
                kept[next++] = sorted[i];
        double squares = output_squares * centred_ranks(kept, count, ranks), products = 0;
        for (size_t i = 0; i < count; i++)
            products += ranks[kept[i].pick] * output_ranks[kept[i].pick];
        estimates[SPEARMAN * width + k] = squares > 0 && count > 2 ? products / sqrt(squares) : NAN;
        estimates[USED * width + k] = (double)count;
    }
}

static lymphcl_code estimate(sensitivity *study, const double *outputs, double *estimates)
{
    size_t picks = picks_of(study->design);
    entry *kept = calloc(picks, sizeof *kept);
    double *ranks = calloc(2 * picks, sizeof *ranks);
    bool allocated = kept && ranks;
    if (allocated)
        correlate(study, outputs, kept, ranks, estimates);
    free(kept);
    free(ranks);
    return allocated ? LYMPHCL_OK : out_of_memory();
}

const sensitivity_method rank_method = {
    "rank correlation",
    "spearman",
    "a member is left out of an index if it has no value for it",
    prepare,
    estimate,
    MEASURES,
    {{"spearman", "1", "Spearman rank correlation"}, SAMPLES_USED}};
