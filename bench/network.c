/* How the cost of an implicit step grows with a network. The sizes take turns. */
#include "bench.h"

enum { ROUNDS = 5, IN_A_VESSEL = 2 };

/* A binary tree, whose edge k drains into the start of edge (k - 1) / 2. */
static double seconds_an_update(const bench *b, int edges, double t_end)
{
    buffer yaml = {0};
    buffer_add_text(&yaml, "{network: {vessels: [");
    for (int k = 0; k < edges; k++)
        buffer_printf(&yaml, "{from: n%d, to: n%d, lymphangions: %d, r0: %d}, ", k + 1, (k + 1) / 2,
                      IN_A_VESSEL, 45 + k % 7);
    buffer_printf(&yaml, "]}, initial: {stagger: 1}, run: {scheme: implicit, t_end: %g}}", t_end);
    must(buffer_check(&yaml));
    const timing t = measure(b, "%s", yaml.data);
    buffer_free(&yaml);
    return t.in_launches / t.updates;
}

void part_network(bench *b)
{
    static const struct {
        int edges;
        double t_end;
    } sizes[] = {{5, 600}, {250, 3}, {1000, 0.4}};
    double costs[COUNT_OF(sizes)][ROUNDS], ratios[COUNT_OF(sizes)][ROUNDS];
    for (int round = 0; round < ROUNDS; round++) {
        for (size_t k = 0; k < COUNT_OF(sizes); k++) {
            costs[k][round] =
                1e6 * USUAL_IMPLICIT_CELLS * seconds_an_update(b, sizes[k].edges, sizes[k].t_end);
            ratios[k][round] = costs[k][round] / costs[0][round];
        }
    }
    report_spread("lymphangion_step.at_10", costs[0], ROUNDS, "us");
    for (size_t k = 1; k < COUNT_OF(sizes); k++) {
        char key[64];
        format_text(key, sizeof key, "lymphangion_step.at_%d_over_10",
                    IN_A_VESSEL * sizes[k].edges);
        report_spread(key, ratios[k], ROUNDS, "");
    }
}
