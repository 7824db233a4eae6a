/* The workers of every rank as the dispatcher sees them, and which of them should get members. */
#ifndef LYMPHCL_ENGINE_PEERS_H
#define LYMPHCL_ENGINE_PEERS_H

#include "base/buffer.h"

#include <stdint.h>

typedef struct {
    int rank;
    uint32_t number, device; /* on its rank, and in the journal */
    bool is_gone, is_yielding, was_stopped;
    size_t wanted, held;
    size_t lockstep; /* members that it advances in no more time than one */
    double best_rate, under_way;
} peer;

/* These take a buffer of peers. */

/* The fastest device that waits for work and has none; or NULL. */
peer *peers_fastest_idle(const buffer *peers);
/* With the queue empty, the fastest idle device takes its share from the one with most time left.
 * Returns that one, or NULL, and how many members it is to give back. */
peer *peers_choose_donor(const buffer *peers, size_t *count);

// NOLINTBEGIN(bugprone-macro-parentheses): p is the name that the loop declares
#define FOR_EACH_PEER(p, peers)                                                                    \
    for (peer *p = ITEMS(peers, peer); p < ITEMS(peers, peer) + ITEM_COUNT(peers, peer); p++)
// NOLINTEND(bugprone-macro-parentheses)

#endif
