/* Frames: what workers and the dispatcher send each other, and what checkpoints are made of.
 * docs/architecture.md describes the stored ones. They are in the machine's byte order. */
#ifndef LYMPHCL_STORE_FRAME_H
#define LYMPHCL_STORE_FRAME_H

#include "base/buffer.h"
#include "record.h"

#include <stdint.h>

typedef enum {
    /* Stored, so their numbers and contents are fixed for a checkpoint version. */
    FRAME_ENSEMBLE = 1, /* text; `member` is 1 if the run may replace an older result, and `source`
                           is the checkpoint version that it began in, or 0 for version 1 */
    FRAME_DEVICE,       /* text that describes the device numbered `source` */
    FRAME_OUTCOME,      /* outcome */
    FRAME_SAMPLES,      /* sample_block */
    FRAME_CYCLE,        /* cycle_report */
    FRAME_EFFORT,   /* effort since the last such frame; in a journal, `member` is its identity */
    FRAME_SNAPSHOT, /* a member under way */
    FRAME_JOURNAL_SIZE, /* heads the snapshots: `member` bytes of journal came before them */
    FRAME_CACHED,       /* an entry of the kernel cache; `member` is its key */
    FRAME_TRACE_BEGIN,  /* all the samples and cycles of `member` follow this */
    FRAME_STORED_END,

    /* From a worker. It also sends the stored kinds that describe a device or a member. */
    FRAME_REQUEST = 100, /* for `member` more members */
    FRAME_RETURN,        /* `member` is given back, after its snapshot if it has one */
    FRAME_YIELDED,       /* all that FRAME_YIELD asked for has been given back */
    FRAME_GONE,          /* the worker has ended; `member` is a lymphcl_code, with its text */
    FRAME_RANK_READY,    /* a rank runs `member` workers */
    /* To a worker. A FRAME_SNAPSHOT grants the member that it holds. */
    FRAME_GRANT, /* uint64_t members to start afresh; ends the answer to a request */
    FRAME_YIELD, /* give back `member` members */
    FRAME_STOP,
    /* To a rank. */
    FRAME_JOB,    /* worker_options, then the ensemble's text */
    FRAME_DISMISS /* there is no job */
} frame_kind;

typedef struct {
    uint32_t kind, source;
    uint64_t member;
    uint64_t size;     /* of the payload that follows, which is padded to 8 bytes */
    uint64_t checksum; /* only set on disk */
} frame;

typedef struct {
    uint64_t first, count; /* then count x spec_trace_width() values in the run's precision */
} sample_block;

typedef struct {
    double lymphangion, cycle, start;
    double values[INDEX_COUNT];
} cycle_report;

typedef struct {
    double seconds;        /* of wall time spent computing */
    double device_seconds; /* within launches */
    double cell_updates;   /* of members that were running */
    double lane_updates;   /* of all lanes, empty and finished ones too */
    double longest_launch, startup_seconds;
    double under_way; /* the sum of t / t_end over the worker's members */
} effort;

void effort_add(effort *sum, const effort *more);

static inline size_t frame_length(const frame *f)
{
    return sizeof *f + (((size_t)f->size + 7) & ~(size_t)7);
}

static inline const void *frame_payload(const frame *f)
{
    return f + 1;
}

/* Appends a frame and returns its payload, or NULL. A NULL `payload` leaves zeros there. */
void *frame_add(buffer *b, frame_kind kind, uint64_t member, const void *payload, size_t size);
void frame_add_text(buffer *b, frame_kind kind, uint64_t member, const char *text);
/* "" unless the payload is a zero-ended text. */
const char *frame_text(const frame *f);
/* The frame at `*offset`, which moves past it; NULL if no whole frame is left. */
frame *frame_next(const buffer *b, size_t *offset);
uint64_t frame_checksum(const frame *f);

#endif
