#include "store/journal.h"

#include "model/member.h"

#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

typedef struct {
    char magic[8];
    uint32_t version, byte_order;
} preamble;

static const preamble current = {
    {'l', 'y', 'm', 'p', 'h', 'c', 'l', '\n'}, CHECKPOINT_VERSION, 0x01020304};

static uint64_t size_on_disk(const journal *j)
{
    struct stat status;
    return fstat(j->file, &status) == 0 ? (uint64_t)status.st_size : 0;
}

/* Leaves `bytes` empty if there is no sound frame at the offset. */
static lymphcl_code read_sound_frame(const journal *j, uint64_t offset, uint64_t end, buffer *bytes)
{
    frame head;
    buffer_truncate(bytes, 0);
    if (!read_fully_at(j->file, &head, sizeof head, offset) || head.size > end ||
        offset + frame_length(&head) > end)
        return LYMPHCL_OK;
    frame *f = buffer_grow(bytes, frame_length(&head));
    if (!f)
        return out_of_memory();
    *f = head;
    if (!read_fully_at(j->file, f + 1, (size_t)head.size, offset + sizeof head) ||
        frame_checksum(f) != f->checksum)
        buffer_truncate(bytes, 0);
    return LYMPHCL_OK;
}

lymphcl_code journal_read_frame(const journal *j, uint64_t offset, buffer *bytes)
{
    TRY(read_sound_frame(j, offset, j->size, bytes));
    return bytes->size ? LYMPHCL_OK
                       : machine_error("%s changed while it was read; try again", j->path.text);
}

lymphcl_code journal_read_head(const journal *j, buffer *yaml, bool *replaces)
{
    preamble found;
    *replaces = false;
    if (!read_fully_at(j->file, &found, sizeof found, 0) ||
        memcmp(found.magic, current.magic, sizeof found.magic) != 0)
        return LYMPHCL_OK;
    if (found.byte_order != current.byte_order || found.version > CHECKPOINT_VERSION)
        return bad_input(
            "%s was written by a newer lymphcl, or on another kind of processor; resume it "
            "there, or start again with --force",
            j->path.text);
    buffer bytes = {0};
    lymphcl_code code = read_sound_frame(j, sizeof found, size_on_disk(j), &bytes);
    const frame *f = ITEMS(bytes, frame);
    if (code == LYMPHCL_OK && bytes.size > 0 && f->kind == FRAME_ENSEMBLE) {
        buffer_add_text(yaml, frame_text(f));
        *replaces = f->member != 0;
        code = buffer_check(yaml);
    }
    buffer_free(&bytes);
    return code;
}

static bool is_count(double value, double limit)
{
    return value >= 0 && value < limit && value == (double)(uint64_t)value;
}

bool frame_fits(const frame *f, const spec *s)
{
    bool is_member = f->member < s->design.members;
    bool is_traced = is_member && spec_trace_position(s, (size_t)f->member) != SIZE_MAX;
    const outcome *result = frame_payload(f);
    const sample_block *block = frame_payload(f);
    const cycle_report *cycle = frame_payload(f);
    switch (f->kind) {
    case FRAME_DEVICE:
        return f->source < MOST_DEVICES && *frame_text(f);
    case FRAME_OUTCOME:
        return is_member && f->size == outcome_size(s) && result->status >= 0 &&
               result->status <= LYMPHCL_FAILED && lymphcl_cause_name(result->cause);
    case FRAME_SAMPLES:
        return is_traced && f->size >= sizeof *block && block->count > 0 &&
               block->count <= spec_trace_samples(s) &&
               block->first <= spec_trace_samples(s) - block->count &&
               f->size == sizeof *block + block->count * spec_trace_width(s) * (s->fp64 ? 8 : 4);
    case FRAME_CYCLE:
        return is_traced && f->size == sizeof *cycle &&
               is_count(cycle->lymphangion, s->lymphangions) &&
               is_count(cycle->cycle, MOST_TRACE_SAMPLES);
    case FRAME_EFFORT:
        return f->size == sizeof(effort);
    default:
        return false;
    }
}

lymphcl_code journal_scan(journal *j, const spec *s, frame_visitor visit, void *user)
{
    buffer bytes = {0};
    uint64_t end = size_on_disk(j);
    lymphcl_code code = LYMPHCL_OK;
    for (j->size = sizeof(preamble); code == LYMPHCL_OK; j->size += bytes.size) {
        code = read_sound_frame(j, j->size, end, &bytes);
        bool is_head = j->size == sizeof(preamble);
        if (code != LYMPHCL_OK || bytes.size == 0 ||
            (!is_head && !frame_fits(ITEMS(bytes, frame), s)))
            break;
        if (!is_head)
            code = visit(ITEMS(bytes, frame), j->size, user);
    }
    buffer_free(&bytes);
    return code;
}

lymphcl_code journal_cut(journal *j)
{
    if (ftruncate(j->file, (off_t)j->size) != 0 || lseek(j->file, (off_t)j->size, SEEK_SET) < 0)
        return write_error(j->path.text);
    return LYMPHCL_OK;
}

static lymphcl_code write_out(journal *j)
{
    TRY(buffer_check(&j->unwritten));
    bool written = write_fully(j->file, j->unwritten.data, j->unwritten.size);
    buffer_truncate(&j->unwritten, 0);
    return written ? LYMPHCL_OK : write_error(j->path.text);
}

lymphcl_code journal_append(journal *j, const frame *f)
{
    size_t at = j->unwritten.size;
    buffer_add(&j->unwritten, f, frame_length(f));
    TRY(buffer_check(&j->unwritten));
    uint64_t checksum = frame_checksum(f);
    memcpy(j->unwritten.data + at + offsetof(frame, checksum), &checksum, sizeof checksum);
    j->size += frame_length(f);
    return j->unwritten.size < 1 << 20 ? LYMPHCL_OK : write_out(j);
}

lymphcl_code journal_sync(journal *j)
{
    TRY(write_out(j));
    return fdatasync(j->file) == 0 ? LYMPHCL_OK : write_error(j->path.text);
}

lymphcl_code journal_restart(journal *j, const char *yaml, bool replaces)
{
    j->size = 0;
    TRY(journal_cut(j));
    buffer_add(&j->unwritten, &current, sizeof current);
    j->size = sizeof current;
    buffer head = {0};
    frame_add_text(&head, FRAME_ENSEMBLE, replaces, yaml);
    lymphcl_code code = head.failed ? out_of_memory() : journal_append(j, ITEMS(head, frame));
    buffer_free(&head);
    return code == LYMPHCL_OK ? journal_sync(j) : code;
}
