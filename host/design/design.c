#include "design/design.h"

#include "base/random.h"
#include "design/distribution.h"
#include "design/sobol_sequence.h"
#include "model/protocol.h"

#include <math.h>
#include <string.h>

enum { STREAM_VALUES, STREAM_ORDER, STREAM_LEVELS };

size_t design_block(const design *d)
{
    size_t width = design_width(d);
    switch (d->kind) {
    case DESIGN_SOBOL:
        return width + 2;
    case DESIGN_MORRIS:
        return width + 1;
    case DESIGN_LOCAL:
        return 2 * width + 1;
    default:
        return 1;
    }
}

static uint64_t stream(const design *d, uint64_t purpose, size_t which)
{
    return random_key(random_key((uint64_t)d->seed, purpose), which);
}

/* Where i goes in a random permutation of count things: a Feistel network on the next even number
 * of bits, applied until it lands inside. */
static size_t permuted(uint64_t key, size_t i, size_t count)
{
    int half = 2;
    while ((size_t)1 << 2 * half < count)
        half++;
    size_t low_bits = ((size_t)1 << half) - 1;
    do {
        for (uint64_t round = 0; round < 8; round++) {
            size_t low = i & low_bits;
            i = low << half | ((i >> half ^ random_key(key + round, low)) & low_bits);
        }
    } while (i >= count);
    return i;
}

morris_move design_morris_move(const design *d, size_t sample, size_t k)
{
    int levels = (int)d->levels, jump = levels / 2;
    int from = (int)(random_unit(stream(d, STREAM_LEVELS, k), sample) * levels);
    int to = from < jump ? from + jump : from - jump;
    size_t turn = permuted(stream(d, STREAM_ORDER, sample), k, design_width(d));
    return (morris_move){turn + 1, from, to, (double)(to - from) / (levels - 1)};
}

static double morris_share(const design *d, size_t sample, size_t position, size_t k)
{
    morris_move move = design_morris_move(d, sample, k);
    int level = position >= move.after ? move.to_level : move.from_level;
    /* An unbounded distribution has no ends, so its levels are the middles of equal shares. */
    if (distribution_is_bounded(&design_varied(d, k)->distribution))
        return level / (d->levels - 1);
    return (level + 0.5) / d->levels;
}

static double sampled_share(const design *d, size_t sample, size_t position, size_t k)
{
    size_t width = design_width(d);
    if (d->kind == DESIGN_SOBOL) {
        bool from_b = position == k + 1 || position == width + 1;
        return sobol_coordinate((uint64_t)d->seed, (uint32_t)sample, from_b ? width + k : k);
    }
    if (d->kind == DESIGN_MORRIS)
        return morris_share(d, sample, position, k);
    double u = random_unit(stream(d, STREAM_VALUES, k), sample);
    if (d->kind == DESIGN_LHS)
        return ((double)permuted(stream(d, STREAM_ORDER, k), sample, d->members) + u) / d->samples;
    return u;
}

double design_local_neighbour(const design *d, size_t k, double base, bool raised)
{
    const distribution *law = &design_varied(d, k)->distribution;
    return fmin(law->most, fmax(law->least, base * (raised ? 1 + d->step : 1 - d->step)));
}

static void sampled_row(const design *d, size_t member, double *row)
{
    size_t sample = member / design_block(d), position = member % design_block(d);
    for (size_t k = 0; k < design_width(d); k++) {
        const distribution *law = &design_varied(d, k)->distribution;
        row[k] = distribution_quantile(law, sampled_share(d, sample, position, k));
        if (d->kind == DESIGN_LOCAL && position > 0 && (position - 1) / 2 == k)
            row[k] = design_local_neighbour(d, k, row[k], position % 2);
    }
}

static void grid_row(const design *d, size_t member, double *row)
{
    for (size_t k = design_width(d); k-- > 0;) {
        const varied *v = design_varied(d, k);
        size_t count = ITEM_COUNT(v->levels, double);
        row[k] = ITEMS(v->levels, double)[member % count];
        if (!v->joined)
            member /= count;
    }
}

void design_row(const design *d, size_t member, double *row)
{
    if (d->kind == DESIGN_TABLE)
        memcpy(row, ITEMS(d->rows, double) + member * design_width(d),
               design_width(d) * sizeof *row);
    else if (d->kind == DESIGN_GRID)
        grid_row(d, member, row);
    else
        sampled_row(d, member, row);
}

void design_values(const spec *s, size_t member, double *values)
{
    if (s->design.whole_members) {
        memcpy(values, s->design.whole_members + member * value_count(s),
               value_count(s) * sizeof *values);
        return;
    }
    double row[MOST_VARIED] = {0};
    design_row(&s->design, member, row);
    memcpy(values, s->base, value_count(s) * sizeof *values);
    for (size_t k = 0; k < design_width(&s->design); k++)
        spec_apply(s, design_varied(&s->design, k)->target, row[k], values);
    protocols_start(s, values);
}
