/* The layouts that lie one change away from another, for the search that tunes. */
#ifndef LYMPHCL_ENGINE_MOVES_H
#define LYMPHCL_ENGINE_MOVES_H

#include "engine/plan.h"

/* In the order in which they are tried: the far ones first, then those that compile nothing. */
typedef enum {
    MOVE_TO_DEFAULT,
    MOVE_TO_VECTORS,
    MOVE_MORE_MEMBERS,
    MOVE_FEWER_MEMBERS,
    MOVE_WIDER,
    MOVE_OTHER_LAYOUT,
    MOVE_OTHER_MEMORY,
    MOVE_SMALLER_TEAM,
    MOVE_LARGER_TEAM,
    MOVE_LARGER_GROUP,
    MOVE_SMALLER_GROUP,
    MOVE_NARROWER,
    MOVE_COUNT
} move;

/* `batch` is what `from` was asked for with. False if the move makes no sense from there. */
bool make_move(const device *d, const plan *from, int batch, move which, plan_request *to);

#endif
