#include "plot/series.h"

#include <math.h>
#include <stdlib.h>

enum { MOST_READ = 200000 };

series read_series(const plot_source *s, const char *name, size_t trace, size_t item)
{
    size_t stride = s->samples / MOST_READ + 1, count = (s->samples + stride - 1) / stride;
    series out = {NULL, count};
    if (lymphcl_result_extent(s->result, name, 1) == 0)
        out.values = read_part(s->result, name, 1, &(size_t){0}, &count, &stride);
    else
        out.values = read_part(s->result, name, lymphcl_result_extent(s->result, name, 2) ? 3 : 2,
                               (size_t[]){trace, 0, item}, (size_t[]){1, count, 1},
                               (size_t[]){1, stride, 1});
    while (out.count > 0 && isnan(out.values[out.count - 1]))
        out.count--;
    return out;
}

void keep_traced(plot_groups *groups)
{
    size_t kept = 0;
    for (plot_group *g = groups->all; g < groups->all + groups->count; g++) {
        size_t found = SIZE_MAX;
        for (size_t i = 0; i < g->count; i++)
            if (trace_position(g->source, g->members[i]) < g->source->traced &&
                (found == SIZE_MAX || g->members[i] == g->source->member))
                found = g->members[i];
        if (found == SIZE_MAX) {
            free(g->members);
            free(g->name);
            continue;
        }
        g->members[0] = found;
        g->count = 1;
        groups->all[kept++] = *g;
    }
    groups->count = kept;
}

size_t trace_of(const plot_group *g)
{
    return trace_position(g->source, *g->members);
}

size_t samples_reached(const plot_source *s)
{
    size_t low = 1, high = s->samples;
    while (low < high) {
        size_t middle = (low + high) / 2;
        double value;
        must(lymphcl_result_read_block(s->result, "traces/pressure", 3,
                                       (size_t[]){s->trace, middle, 0}, (size_t[]){1, 1, 1}, NULL,
                                       &value));
        if (isnan(value))
            high = middle;
        else
            low = middle + 1;
    }
    return low;
}
