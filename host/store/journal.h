/* The journal: an append-only file of checksummed frames, from which the result is made. It is the
 * only copy of a run's work until then, since an HDF5 file does not survive being killed. */
#ifndef LYMPHCL_STORE_JOURNAL_H
#define LYMPHCL_STORE_JOURNAL_H

#include "base/system.h"
#include "model/spec.h"
#include "store/frame.h"

enum { CHECKPOINT_VERSION = 1, MOST_DEVICES = 65000 };

typedef struct {
    int file;
    path_text path;
    uint64_t size; /* of the sound part, with what is still in `unwritten` */
    buffer unwritten;
} journal;

/* The ensemble's text and flag from the head of an open journal. The text stays empty if the head
 * is missing or torn. A journal of a later version is refused. */
lymphcl_code journal_read_head(const journal *j, buffer *yaml, bool *replaces);
lymphcl_code journal_restart(journal *j, const char *yaml, bool replaces);

typedef lymphcl_code (*frame_visitor)(const frame *f, uint64_t offset, void *user);
/* Visits the frames after the head, up to the first that is torn or does not fit the ensemble, and
 * sets `size` to where that begins. */
lymphcl_code journal_scan(journal *j, const spec *s, frame_visitor visit, void *user);
lymphcl_code journal_read_frame(const journal *j, uint64_t offset, buffer *bytes);
/* Whether a stored kind of frame has the size and the numbers that the ensemble allows. */
bool frame_fits(const frame *f, const spec *s);

/* Cuts off what journal_scan() did not accept, before appending. */
lymphcl_code journal_cut(journal *j);
lymphcl_code journal_append(journal *j, const frame *f);
/* Makes all that was appended durable. */
lymphcl_code journal_sync(journal *j);

#endif
