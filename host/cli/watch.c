#include "cli/watch.h"

#include "cli/launcher.h"

#include <math.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

static atomic_bool interrupted;
static sigset_t stop_signals;

/* A second signal ends the process at once, which the checkpoint survives too. One that follows
 * within a second is taken for an echo, as when both a batch system and mpirun pass it on. */
static void *await_signals(void *unused)
{
    (void)unused;
    time_t first = 0;
    for (int number; sigwait(&stop_signals, &number) == 0;) {
        if (atomic_exchange(&interrupted, true) && time(NULL) > first + 1)
            _exit(EXIT_INTERRUPTED);
        first = first ? first : time(NULL);
    }
    return NULL;
}

/* Blocked signals are out of reach of the handlers that drivers' compilers install. */
void catch_signals(void)
{
    pthread_t thread;
    sigemptyset(&stop_signals);
    sigaddset(&stop_signals, SIGINT);
    sigaddset(&stop_signals, SIGTERM);
    struct sigaction hang_up;
    if (sigaction(SIGHUP, NULL, &hang_up) == 0 && hang_up.sa_handler != SIG_IGN)
        sigaddset(&stop_signals, SIGHUP);
    /* A file size limit then shows as a write error, like a full disk. */
    sigset_t blocked = stop_signals;
    sigaddset(&blocked, SIGXFSZ);
    if (pthread_sigmask(SIG_BLOCK, &blocked, NULL) != 0 ||
        pthread_create(&thread, NULL, await_signals, NULL) != 0)
        die(EXIT_MACHINE, "cannot start a thread; raise the limit on processes or memory");
    pthread_detach(thread);
}

void clear_bar(display *d)
{
    if (d->has_bar)
        fputs("\r\033[K", stderr);
    d->has_bar = false;
}

static void show_message(const char *message, void *user)
{
    display *d = user;
    clear_bar(d);
    if (!d->quiet || strncmp(message, "warning", 7) == 0)
        fprintf(stderr, "%s\n", message);
}

static int show_progress(const lymphcl_progress *p, void *user)
{
    enum { BAR = 16, LONG_WAIT_SECONDS = 30 };
    display *d = user;
    if (p->is_verifying != d->is_verifying || p->seconds < d->last_seconds)
        d->next_line = d->on_terminal ? 0.5 : 5;
    d->is_verifying = p->is_verifying;
    d->last_seconds = p->seconds;
    if (d->quiet || p->seconds == 0 || p->seconds < d->next_line)
        return interrupted;
    clear_bar(d);
    if (d->hint && !p->is_verifying && p->seconds_left > LONG_WAIT_SECONDS) {
        fprintf(stderr, "%s\n", d->hint);
        d->hint = NULL;
    }
    if (p->is_verifying)
        fputs("verifying ", stderr);
    if (d->on_terminal)
        fprintf(stderr, "[%-*.*s] ", BAR, (int)(p->fraction * BAR), "################");
    fprintf(stderr, "%3.0f %%  ", floor(100 * p->fraction));
    if (d->is_tuning)
        fprintf(stderr, "layout %zu, best", p->finished);
    else if (p->members == 0)
        fprintf(stderr, "beta %.2g  %zu members ", p->beta, p->finished);
    else
        fprintf(stderr, "%zu/%zu ", p->finished, p->members);
    fprintf(stderr, " %.0f M cell updates/s", p->cell_updates_per_second / 1e6);
    if (!isnan(p->seconds_left))
        fprintf(stderr, "  %s left", duration_text(p->seconds_left).text);
    if (!d->on_terminal)
        fputc('\n', stderr);
    d->has_bar = d->on_terminal;
    d->next_line = p->seconds + (d->on_terminal ? 0.1 : fmin(60, 5 + p->seconds / 10));
    return interrupted;
}

void watch_run(lymphcl_run *run, display *d)
{
    d->on_terminal = isatty(STDERR_FILENO);
    d->next_line = d->on_terminal ? 0 : 2;
    lymphcl_run_on_progress(run, show_progress, d);
    lymphcl_run_on_message(run, show_message, d);
}

lymphcl_cluster *begin_computing(int argc, const char **argv)
{
    catch_signals();
    const launch started = launch_of(argc, argv);
    return started.size > 1 ? launcher_join(started, argc, argv) : NULL;
}

lymphcl_result *execute_watched(lymphcl_run *run, lymphcl_cluster *cluster, display *d)
{
    lymphcl_result *result;
    watch_run(run, d);
    lymphcl_run_on_cluster(run, cluster);
    const lymphcl_code code = lymphcl_run_execute(run, &result);
    clear_bar(d);
    lymphcl_run_free(run);
    must(code);
    return result;
}
