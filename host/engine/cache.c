#include "engine/cache.h"

#include "base/text.h"
#include "store/frame.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <pthread.h>
#include <stdlib.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

static path_text folder, wanted_folder;
static pthread_once_t folder_once = PTHREAD_ONCE_INIT;

static const char *variable(const char *name)
{
    const char *value = getenv(name);
    return value && *value ? value : NULL;
}

/* Anyone can make a folder in /tmp, and its kernels would run as us. */
static bool is_private(const char *path)
{
    struct stat status;
    return lstat(path, &status) == 0 && S_ISDIR(status.st_mode) && status.st_uid == geteuid() &&
           (status.st_mode & (S_IWGRP | S_IWOTH)) == 0;
}

static void choose_folder(void)
{
    const char *chosen = variable("LYMPHCL_CACHE_DIR"), *xdg = variable("XDG_CACHE_HOME");
    const char *home = variable("HOME"), *temporary = variable("TMPDIR");
    path_text usual = xdg    ? path_with_suffix(xdg, "")
                      : home ? path_join(home, ".cache")
                             : (path_text){""};
    folder = chosen ? path_with_suffix(chosen, "") : path_join(usual.text, "lymphcl");
    wanted_folder = chosen || usual.text[0] ? folder : usual;
    if ((!chosen && !usual.text[0]) || !make_folders(folder.text)) {
        char name[48];
        format_text(name, sizeof name, "lymphcl-cache-%lu", (unsigned long)geteuid());
        folder = path_join(temporary ? temporary : "/tmp", name);
        if (!make_folders(folder.text) || !is_private(folder.text))
            folder.text[0] = '\0';
    }
    bool pocl_is_served = usual.text[0] && make_folders(path_join(usual.text, "pocl/kcache").text);
    if (!pocl_is_served && folder.text[0])
        (void)setenv("POCL_CACHE_DIR", path_join(folder.text, "pocl").text, 0);
}

void cache_prepare(void)
{
    pthread_once(&folder_once, choose_folder);
}

const char *cache_folder(const char **wanted)
{
    cache_prepare();
    if (wanted)
        *wanted = wanted_folder.text;
    return folder.text;
}

static path_text entry_path(uint64_t key, const char *suffix)
{
    char name[48];
    format_text(name, sizeof name, "%016" PRIx64 "%s", key, suffix);
    return folder.text[0] ? path_join(folder.text, name) : folder;
}

int cache_lock(uint64_t key)
{
    int lock = open(entry_path(key, ".lock").text, O_RDWR | O_CREAT | O_CLOEXEC, 0600);
    while (lock >= 0 && flock(lock, LOCK_EX) != 0 && errno == EINTR)
        continue;
    return lock;
}

void cache_unlock(int lock)
{
    if (lock >= 0)
        close(lock);
}

/* An entry is one frame, for its checksum: a driver may crash on a damaged binary. */
bool cache_get(uint64_t key, buffer *bytes)
{
    size_t offset = 0;
    const frame *f = read_file(entry_path(key, "").text, 1 << 28, bytes) == LYMPHCL_OK
                         ? frame_next(bytes, &offset)
                         : NULL;
    if (!f || f->key != key || f->checksum != frame_checksum(f))
        return false;
    size_t size = (size_t)f->size;
    buffer_drop_front(bytes, sizeof *f);
    buffer_truncate(bytes, size);
    return true;
}

void cache_put(uint64_t key, const void *bytes, size_t size)
{
    buffer entry = {0};
    if (folder.text[0] && frame_add(&entry, FRAME_CACHED, key, bytes, size)) {
        ITEMS(entry, frame)->checksum = frame_checksum(ITEMS(entry, frame));
        (void)replace_file(entry_path(key, "").text, entry.data, entry.size);
    }
    buffer_free(&entry);
}

void cache_drop(uint64_t key)
{
    (void)unlink(entry_path(key, "").text);
}
