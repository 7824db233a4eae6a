/* Whole beats a second under each scheme at its defaults, on members drawn from one distribution.
 * The schemes take turns, so that both meet the machine in the same state. */
#include "bench.h"

#include <math.h>

enum { ROUNDS = 5 };
#define TURN_SECONDS 1.0

static timing run_members(const bench *b, const char *scheme, int members)
{
    return measure(b, "{design: " PRESSURES ", run: {scheme: %s, stop: time, t_end: 30}}", members,
                   scheme);
}

/* Whole fillings of the device, for about one turn. */
static int members_for_a_turn(const bench *b, const char *scheme)
{
    const int filling = filling_members(b, 320);
    check_answers(b, scheme, "fp32");
    return filling * (int)fmin(1000, ceil(TURN_SECONDS / run_members(b, scheme, filling).compute));
}

void part_schemes(bench *b)
{
    const int few = members_for_a_turn(b, "slic"), many = members_for_a_turn(b, "implicit");
    double slic[ROUNDS], implicit[ROUNDS], ratios[ROUNDS];
    for (int round = 0; round < ROUNDS; round++) {
        const timing slow = run_members(b, "slic", few), quick = run_members(b, "implicit", many);
        slic[round] = slow.beats / slow.compute;
        implicit[round] = quick.beats / quick.compute;
        ratios[round] = implicit[round] / slic[round];
    }
    report_spread("beats_per_second.slic", slic, ROUNDS, "1/s");
    report_spread("beats_per_second.implicit", implicit, ROUNDS, "1/s");
    report_spread("implicit_over_slic", ratios, ROUNDS, "");
}
