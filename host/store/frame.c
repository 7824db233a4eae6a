#include "store/frame.h"

#include <math.h>
#include <string.h>
#include <xxhash.h>

void effort_add(effort *sum, const effort *more)
{
    sum->seconds += more->seconds;
    sum->device_seconds += more->device_seconds;
    sum->cell_updates += more->cell_updates;
    sum->lane_updates += more->lane_updates;
    sum->longest_launch = fmax(sum->longest_launch, more->longest_launch);
    sum->startup_seconds = fmax(sum->startup_seconds, more->startup_seconds);
}

void *frame_add(buffer *b, frame_kind kind, uint64_t member, const void *payload, size_t size)
{
    frame head = {kind, 0, member, size, 0};
    frame *f = buffer_grow(b, frame_length(&head));
    if (!f)
        return NULL;
    *f = head;
    return payload ? memcpy(f + 1, payload, size) : f + 1;
}

void frame_add_text(buffer *b, frame_kind kind, uint64_t member, const char *text)
{
    frame_add(b, kind, member, text, strlen(text) + 1);
}

const char *frame_text(const frame *f)
{
    const char *text = frame_payload(f);
    return f->size > 0 && text[f->size - 1] == '\0' ? text : "";
}

frame *frame_next(const buffer *b, size_t *offset)
{
    size_t left = b->size - *offset;
    if (left < sizeof(frame))
        return NULL;
    frame *f = (void *)(b->data + *offset);
    if (f->size > left || frame_length(f) > left)
        return NULL;
    *offset += frame_length(f);
    return f;
}

uint64_t frame_checksum(const frame *f)
{
    return XXH64(frame_payload(f), f->size, XXH64(f, offsetof(frame, checksum), 0));
}
