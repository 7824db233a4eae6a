/* The queue of members: which are finished, who holds which, and what is safe on disk. */
#ifndef LYMPHCL_ENGINE_LEDGER_H
#define LYMPHCL_ENGINE_LEDGER_H

#include "store/checkpoint.h"
#include "store/snapshots.h"

typedef struct {
    const spec *spec;
    checkpoint *checkpoint;
    snapshots snapshots;
    uint16_t *holder; /* by member */
    size_t cursor;    /* no member before it is free */
    size_t finished, free, devices;
} ledger;

/* Takes up what the checkpoint holds. Free it whatever this returns. */
lymphcl_code ledger_open(ledger *l, const spec *s, checkpoint *c);
void ledger_free(ledger *l);

/* Appends the frames that grant up to `wanted` members, and returns their number. */
size_t ledger_grant(ledger *l, size_t peer, size_t wanted, buffer *frames);
bool ledger_is_held_by(const ledger *l, uint64_t member, size_t peer);
void ledger_take_back(ledger *l, size_t member);
void ledger_take_back_all(ledger *l, size_t peer);

/* Takes a frame of a stored kind. */
lymphcl_code ledger_record(ledger *l, const frame *f);
lymphcl_code ledger_sync(ledger *l);

#endif
