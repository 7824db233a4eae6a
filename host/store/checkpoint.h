/* The folder OUT.partial, which holds a run until OUT is whole, and the rules for taking it over.
 */
#ifndef LYMPHCL_STORE_CHECKPOINT_H
#define LYMPHCL_STORE_CHECKPOINT_H

#include "analysis/accuracy.h"
#include "input/resolved.h"
#include "store/claim.h"
#include "store/journal.h"
#include "store/sink.h"

typedef struct {
    sink base;
    path_text output, folder, snapshots;
    journal journal;
    claim claim;
    uint64_t known_damage; /* bytes of the journal that the user has been told of */
    const spec *spec;      /* of the run that has opened it */
    bool replaces;         /* the run may overwrite an older result */
    bool is_ours;          /* locked, and of this ensemble */
    bool is_complete;      /* there is nothing to resume: the result stands already */
} checkpoint;

/* Locks the output and starts or reopens its journal. All that could keep the result from being
 * written, and can be known now, is found here. Close it whatever this returns. */
lymphcl_code checkpoint_open(checkpoint *c, const char *output, resolved *ensemble, bool resume,
                             bool force);
/* Writes the result beside the journal and moves it into place, unless members are `missing`. */
lymphcl_code checkpoint_finish(checkpoint *c, resolved *ensemble, const accuracy *found,
                               size_t *missing);
/* The folder stays only if it holds work that is in no result. */
void checkpoint_close(checkpoint *c);

/* Names its files, and opens none. */
void checkpoint_init(checkpoint *c, const char *output);
/* A private folder for files that are not to be kept, and its removal with all in it. */
lymphcl_code scratch_folder(path_text *folder);
void remove_folder(const char *folder);

/* Passes if there is no such file. */
lymphcl_code check_replaceable(const char *output);
/* Refuses to resume, with the first place at which two resolved ensembles differ. They must differ.
 */
lymphcl_code name_the_change(const char *before, const char *now, const char *output);

#endif
