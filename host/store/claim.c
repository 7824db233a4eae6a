#include "store/claim.h"

#include "base/text.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { TOUCH_MILLISECONDS = 1000, WATCH_SECONDS = 8, START_TIME_FIELD = 22 };

typedef struct {
    char text[512];
} owner_text;

/* Processes that share this text share their numbers. */
static owner_text this_machine(void)
{
    char host[256] = "", space[64] = "";
    owner_text out = {""};
    if (gethostname(host, sizeof host - 1) == 0 &&
        readlink("/proc/self/ns/pid", space, sizeof space - 1) > 0)
        format_text(out.text, sizeof out.text, "%s %s ", host, space);
    return out;
}

/* With its start time, since numbers are used again; "" if no such process runs. */
static owner_text process_text(long number)
{
    char path[64];
    buffer status = {0};
    owner_text out = {""};
    format_text(path, sizeof path, "/proc/%ld/stat", number);
    const char *at =
        read_file(path, 4096, &status) == LYMPHCL_OK ? strrchr(buffer_text(&status), ')') : NULL;
    bool runs = at && at[1] && at[2] != 'Z';
    for (int field = 2; at && field < START_TIME_FIELD; field++)
        at = strchr(at + 1, ' ');
    if (runs && at)
        format_text(out.text, sizeof out.text, "%s%ld %lld\n", this_machine().text, number,
                    strtoll(at, NULL, 10));
    buffer_free(&status);
    return out;
}

/* Opening the file makes NFS fetch its times anew. */
static bool look_at(const char *path, struct stat *status)
{
    int file = open(path, O_RDONLY | O_CLOEXEC);
    bool seen = file >= 0 && fstat(file, status) == 0;
    if (file >= 0)
        close(file);
    return seen;
}

static bool is_touched(const char *path)
{
    struct stat first, now;
    bool exists = look_at(path, &first);
    for (double end = seconds_now() + WATCH_SECONDS; exists && seconds_now() < end;) {
        sleep_seconds(0.2);
        exists = look_at(path, &now);
        if (exists && (now.st_ino != first.st_ino || now.st_mtime != first.st_mtime))
            return true;
    }
    return false;
}

static bool owner_lives(const char *path)
{
    buffer owner = {0};
    owner_text here = this_machine();
    const size_t length = strlen(here.text);
    bool is_here = read_file(path, 4096, &owner) == LYMPHCL_OK && length > 0 &&
                   strncmp(buffer_text(&owner), here.text, length) == 0;
    bool lives =
        is_here ? strcmp(process_text(strtol(owner.data + length, NULL, 10)).text, owner.data) == 0
                : is_touched(path);
    buffer_free(&owner);
    return lives;
}

static void *keep_touching(void *argument)
{
    const claim *c = argument;
    struct pollfd stop = {c->stop[0], POLLIN, 0};
    while (poll(&stop, 1, TOUCH_MILLISECONDS) <= 0)
        (void)futimens(c->file, NULL); /* the run's own writes report a failing disk */
    return NULL;
}

static lymphcl_code hold(claim *c)
{
    owner_text self = process_text(getpid());
    if (!write_fully(c->file, self.text, strlen(self.text)) || fsync(c->file) != 0 ||
        pipe2(c->stop, O_CLOEXEC) != 0)
        return write_error(c->path.text);
    c->is_held = pthread_create(&c->thread, NULL, keep_touching, c) == 0;
    if (c->is_held)
        return LYMPHCL_OK;
    close(c->stop[0]);
    close(c->stop[1]);
    return machine_error("cannot start a thread; raise the limit on processes or memory");
}

lymphcl_code claim_take(claim *c, const char *path)
{
    const int anew = O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC;
    *c = (claim){.path = path_with_suffix(path, ""), .file = open(path, anew, 0666)};
    if (c->file < 0 && errno == EEXIST) {
        if (owner_lives(path))
            return LYMPHCL_OK;
        unlink(path);
        c->file = open(path, anew, 0666);
    }
    if (c->file < 0)
        return errno == EEXIST ? LYMPHCL_OK : write_error(path);
    lymphcl_code code = hold(c);
    if (code != LYMPHCL_OK) {
        close(c->file);
        unlink(path);
    }
    return code;
}

void claim_release(claim *c)
{
    if (!c->is_held)
        return;
    /* Closing the pipe would not do: a child of this process may hold it open. */
    if (!write_fully(c->stop[1], "", 1))
        pthread_cancel(c->thread);
    pthread_join(c->thread, NULL);
    close(c->stop[0]);
    close(c->stop[1]);
    close(c->file);
    unlink(c->path.text);
    c->is_held = false;
}
