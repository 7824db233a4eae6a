/* Where the frames of a run go until they become a result: into a checkpoint, or into memory. */
#ifndef LYMPHCL_STORE_SINK_H
#define LYMPHCL_STORE_SINK_H

#include "store/snapshots.h"

typedef struct sink sink;

typedef struct {
    /* Before the first frame: visits those that it holds already, and takes up the members that
     * were under way. */
    lymphcl_code (*take_up)(sink *k, const spec *s, frame_visitor visit, void *user,
                            snapshots *under_way);
    lymphcl_code (*append)(sink *k, const frame *f);
    /* Makes all that it holds, and these, as safe as it can. */
    lymphcl_code (*sync)(sink *k, snapshots *under_way);
    lymphcl_code (*scan)(sink *k, const spec *s, frame_visitor visit, void *user);
    /* Replaces `bytes` with a frame that the last scan visited. */
    lymphcl_code (*read)(const sink *k, const spec *s, uint64_t offset, buffer *bytes);
} sink_methods;

struct sink {
    const sink_methods *methods;
    bool holds_work;      /* that is in no result */
    bool is_outdated;     /* some of that is from before the corrections of 0.3.0 */
    bool may_be_outdated; /* or from before those of 0.5.0, which changed few members */
    buffer notes;         /* warnings that the user has yet to be told */
};

typedef struct {
    sink base;
    buffer frames;
} memory_sink;

memory_sink memory_sink_make(void);
void memory_sink_free(memory_sink *m);
/* About what its frames and the result made of them would take together. */
double memory_sink_bytes(const spec *s);

#endif
