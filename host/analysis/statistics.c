#include "analysis/statistics.h"

#include "base/table.h"
#include "model/outputs.h"

#include <math.h>
#include <stdlib.h>

moments moments_of(const double *values, size_t count, size_t stride)
{
    size_t known = 0;
    double mean = 0, squares = 0;
    for (size_t i = 0; i < count; i++) {
        double value = values[i * stride];
        if (isnan(value))
            continue;
        double away = value - mean;
        mean += away / (double)++known;
        squares += away * (value - mean);
    }
    return (moments){known, known ? mean : NAN,
                     known > 1 ? sqrt(squares / (double)(known - 1)) : NAN};
}

bool moments_vary(moments m)
{
    return m.sd > 1e-6 * fabs(m.mean);
}

static int ascending(const void *a, const void *b)
{
    double x = *(const double *)a, y = *(const double *)b;
    return (x > y) - (x < y);
}

size_t sort_known(double *values, size_t count)
{
    size_t known = 0;
    for (size_t i = 0; i < count; i++)
        if (!isnan(values[i]))
            values[known++] = values[i];
    qsort(values, known, sizeof *values, ascending);
    return known;
}

double percentile(const double *sorted, size_t count, double percent)
{
    if (count == 0)
        return NAN;
    double place = percent / 100 * (double)(count - 1);
    size_t below = (size_t)place, above = below + (below + 1 < count);
    return sorted[below] + (place - (double)below) * (sorted[above] - sorted[below]);
}

static void put_statistics(lymphcl_table *table, double *values, size_t count)
{
    static const struct {
        const char *name;
        double percent;
    } marks[] = {{"min", 0},  {"p5", 5},   {"p25", 25}, {"median", 50},
                 {"p75", 75}, {"p95", 95}, {"max", 100}};
    size_t known = sort_known(values, count);
    moments m = moments_of(values, known, 1);
    table_put_number(table, "count", (double)known);
    table_put_number(table, "mean", m.mean);
    table_put_number(table, "sd", m.sd);
    for (size_t i = 0; i < COUNT_OF(marks); i++)
        table_put_number(table, marks[i].name, percentile(values, known, marks[i].percent));
}

lymphcl_code lymphcl_result_statistics(lymphcl_result *result, lymphcl_table **out)
{
    size_t members = lymphcl_result_members(result), n = lymphcl_result_lymphangions(result);
    double *values = calloc(members, sizeof *values);
    lymphcl_table *table = table_new();
    lymphcl_code code = values ? LYMPHCL_OK : out_of_memory();
    for (size_t i = 0; i < INDEX_COUNT * n && code == LYMPHCL_OK; i++) {
        size_t l = i / INDEX_COUNT;
        const output *index = &indexes[i % INDEX_COUNT];
        code = lymphcl_result_read_block(result, index->name, 2, (size_t[]){0, l},
                                         (size_t[]){members, 1}, NULL, values);
        table_add_row(table);
        table_put_text(table, "name", index->name);
        table_put_text(table, "unit", index->unit);
        table_put_number(table, "lymphangion", (double)l);
        put_statistics(table, values, members);
    }
    free(values);
    return table_finish(table, code, out);
}
