#include "engine/ledger.h"

#include "engine/upgrade.h"

#include <stdlib.h>

/* Any other holder is 1 + the number of a peer. */
enum { FREE = 0, FINISHED = UINT16_MAX };

static lymphcl_code note(const frame *f, uint64_t offset, void *user)
{
    ledger *l = user;
    (void)offset;
    if ((f->kind == FRAME_DEVICE || f->kind == FRAME_OUTCOME) && f->source >= l->devices)
        l->devices = f->source + 1;
    if (f->kind == FRAME_OUTCOME && l->holder[f->member] != FINISHED) {
        l->holder[f->member] = FINISHED;
        l->finished++;
        snapshots_drop(&l->snapshots, (size_t)f->member);
    }
    return LYMPHCL_OK;
}

lymphcl_code ledger_open(ledger *l, const spec *s, checkpoint *c)
{
    size_t members = s->design.members;
    *l = (ledger){.spec = s, .checkpoint = c, .holder = calloc(members, sizeof(uint16_t))};
    if (!l->holder)
        return out_of_memory();
    TRY(snapshots_create(&l->snapshots, members));
    TRY(journal_scan(&c->journal, s, note, l));
    TRY(snapshots_load(&l->snapshots, c->snapshots.text));
    checkpoint_note_damage(c, l->snapshots.was_damaged, l->snapshots.journal_size);
    const bool has_lost_tail = l->snapshots.journal_size > c->journal.size;
    for (size_t member = 0; member < members && l->snapshots.entries.size > 0; member++)
        if (l->holder[member] == FINISHED || !journal_has_whole_trace(&c->journal, s, member) ||
            (has_lost_tail && spec_trace_position(s, member) != SIZE_MAX))
            snapshots_drop(&l->snapshots, member);
    TRY(upgrade_snapshots(s, &l->snapshots));
    l->free = members - l->finished;
    /* What was dropped must not come to look valid as the journal grows again. */
    TRY(snapshots_save(&l->snapshots, c->snapshots.text, c->journal.size));
    return journal_cut(&c->journal);
}

void ledger_free(ledger *l)
{
    snapshots_free(&l->snapshots);
    free(l->holder);
}

size_t ledger_grant(ledger *l, size_t peer, size_t wanted, buffer *frames)
{
    buffer fresh = {0};
    size_t granted = 0;
    for (; granted < wanted && l->free > 0; l->cursor++) {
        if (l->holder[l->cursor] != FREE)
            continue;
        const frame *snapshot = snapshots_get(&l->snapshots, l->cursor);
        if (snapshot)
            buffer_add(frames, snapshot, frame_length(snapshot));
        else
            buffer_add(&fresh, &(uint64_t){l->cursor}, sizeof(uint64_t));
        l->holder[l->cursor] = (uint16_t)(peer + 1);
        l->free--;
        granted++;
    }
    frame_add(frames, FRAME_GRANT, 0, fresh.data, fresh.size);
    frames->failed |= fresh.failed;
    buffer_free(&fresh);
    return granted;
}

bool ledger_is_held_by(const ledger *l, uint64_t member, size_t peer)
{
    return member < l->spec->design.members && l->holder[member] == peer + 1;
}

void ledger_take_back(ledger *l, size_t member)
{
    l->holder[member] = FREE;
    l->free++;
    l->cursor = member < l->cursor ? member : l->cursor;
}

void ledger_take_back_all(ledger *l, size_t peer)
{
    for (size_t member = 0; member < l->spec->design.members; member++)
        if (ledger_is_held_by(l, member, peer))
            ledger_take_back(l, member);
}

lymphcl_code ledger_record(ledger *l, const frame *f)
{
    l->checkpoint->holds_work |= f->kind == FRAME_OUTCOME || f->kind == FRAME_SNAPSHOT;
    if (f->kind == FRAME_SNAPSHOT)
        return snapshots_put(&l->snapshots, f);
    if (!frame_fits(f, l->spec))
        return machine_error(
            "a device gave data that do not fit the ensemble; try another --device");
    TRY(journal_append(&l->checkpoint->journal, f));
    return note(f, 0, l);
}

lymphcl_code ledger_sync(ledger *l)
{
    checkpoint *c = l->checkpoint;
    TRY(journal_sync(&c->journal));
    return snapshots_save(&l->snapshots, c->snapshots.text, c->journal.size);
}
