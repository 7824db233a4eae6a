#include "store/frame_file.h"

#include "base/system.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>

lymphcl_code frame_file_measure(frame_file *f, int file, const char *path)
{
    struct stat status;
    if (fstat(file, &status) != 0)
        return read_error(path);
    *f = (frame_file){file, path, (uint64_t)status.st_size, NULL};
    return LYMPHCL_OK;
}

static bool is_plausible(const frame_file *f, const frame *head, uint64_t offset)
{
    return head->kind >= FRAME_ENSEMBLE && head->kind < FRAME_STORED_END && head->size <= f->end &&
           offset + frame_length(head) <= f->end;
}

/* A file that has become shorter since it was measured is only torn. */
static lymphcl_code after_short_read(const frame_file *f, buffer *bytes)
{
    buffer_truncate(bytes, 0);
    return errno ? read_error(f->path) : LYMPHCL_OK;
}

/* A scan of small frames would otherwise spend its time in system calls. */
static bool read_at(const frame_file *f, void *bytes, size_t size, uint64_t offset)
{
    read_ahead *ahead = f->ahead;
    if (!ahead || size > sizeof ahead->bytes || offset + size > f->end)
        return read_fully_at(f->file, bytes, size, offset);
    if (offset < ahead->start || offset + size > ahead->start + ahead->size) {
        const uint64_t left = f->end - offset;
        ahead->start = offset;
        ahead->size = left < sizeof ahead->bytes ? (size_t)left : sizeof ahead->bytes;
        if (!read_fully_at(f->file, ahead->bytes, ahead->size, offset)) {
            ahead->size = 0;
            return errno == 0 && read_fully_at(f->file, bytes, size, offset);
        }
    }
    memcpy(bytes, ahead->bytes + (offset - ahead->start), size);
    return true;
}

lymphcl_code frame_file_read(const frame_file *f, uint64_t offset, buffer *bytes)
{
    frame head;
    buffer_truncate(bytes, 0);
    if (!read_at(f, &head, sizeof head, offset))
        return after_short_read(f, bytes);
    if (!is_plausible(f, &head, offset))
        return LYMPHCL_OK;
    frame *whole = buffer_grow(bytes, frame_length(&head));
    if (!whole)
        return out_of_memory();
    *whole = head;
    if (!read_at(f, whole + 1, (size_t)head.size, offset + sizeof head))
        return after_short_read(f, bytes);
    if (frame_checksum(whole) != whole->checksum)
        buffer_truncate(bytes, 0);
    return LYMPHCL_OK;
}

lymphcl_code frame_file_find(const frame_file *f, uint64_t *offset, buffer *bytes)
{
    TRY(frame_file_read(f, *offset, bytes));
    for (uint64_t from = *offset + 1; bytes->size == 0 && from + sizeof(frame) <= f->end;) {
        char window[16384];
        size_t size = f->end - from < sizeof window ? (size_t)(f->end - from) : sizeof window;
        if (!read_fully_at(f->file, window, size, from))
            return after_short_read(f, bytes);
        for (size_t i = 0; bytes->size == 0 && i + sizeof(frame) <= size; i++, from++) {
            frame head;
            memcpy(&head, window + i, sizeof head);
            if (is_plausible(f, &head, from))
                TRY(frame_file_read(f, from, bytes));
            *offset = from;
        }
    }
    return LYMPHCL_OK;
}
