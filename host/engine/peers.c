#include "engine/peers.h"

#include <math.h>

peer *peers_fastest_idle(const buffer *peers)
{
    peer *idle = NULL;
    FOR_EACH_PEER (p, *peers)
        if (p->held == 0 && p->wanted > 0 && !p->is_yielding &&
            (!idle || p->best_rate > idle->best_rate))
            idle = p;
    return idle;
}

/* How many of a busy device's members would be done sooner on an idle one. */
static size_t worth_moving(const peer *busy, const peer *idle)
{
    if (busy->best_rate == 0)
        return 0;
    /* So few that they take as long as one: only a device that is quicker at one member helps. */
    if (busy->held <= busy->lockstep) {
        double load = fmax((double)idle->lockstep, (double)busy->held);
        return idle->best_rate / fmax(load, 1) > 2 * busy->best_rate / (double)busy->lockstep
                   ? busy->held
                   : 0;
    }
    double share =
        idle->best_rate > 0 ? idle->best_rate / (idle->best_rate + busy->best_rate) : 0.5;
    return (size_t)(share * (double)busy->held);
}

peer *peers_choose_donor(const buffer *peers, size_t *count)
{
    peer *idle = peers_fastest_idle(peers), *busy = NULL;
    if (!idle)
        return NULL;
    FOR_EACH_PEER (p, *peers) {
        if (p->is_yielding)
            return NULL;
        if (worth_moving(p, idle) > 0 &&
            (!busy || (double)p->held / p->best_rate > (double)busy->held / busy->best_rate))
            busy = p;
    }
    if (busy)
        *count = worth_moving(busy, idle) < idle->wanted ? worth_moving(busy, idle) : idle->wanted;
    return busy;
}
