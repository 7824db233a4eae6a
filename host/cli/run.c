#include "cli/commands.h"
#include "cli/launcher.h"
#include "console/report.h"

#include <math.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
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
static void catch_signals(void)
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

typedef struct {
    bool quiet, on_terminal, has_bar;
    double next_line;
} display;

static void clear_bar(display *d)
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
    enum { BAR = 16 };
    display *d = user;
    if (d->quiet || p->seconds == 0 || p->seconds < d->next_line)
        return interrupted;
    clear_bar(d);
    if (d->on_terminal)
        fprintf(stderr, "[%-*.*s] ", BAR, (int)(p->fraction * BAR), "################");
    fprintf(stderr, "%3.0f %%  %zu/%zu  %.0f M cell updates/s", floor(100 * p->fraction),
            p->finished, p->members, p->cell_updates_per_second / 1e6);
    if (!isnan(p->seconds_left))
        fprintf(stderr, "  %s left", duration_text(p->seconds_left).text);
    if (!d->on_terminal)
        fputc('\n', stderr);
    d->has_bar = d->on_terminal;
    d->next_line = p->seconds + (d->on_terminal ? 0.1 : fmin(60, 5 + p->seconds / 10));
    return interrupted;
}

static struct {
    ensemble_flags ensemble;
    int resume, force, strict, quiet;
    char *output, *device, *layout, *width, *team, *group, *batch, *checkpoint;
} flags;

static const char *parse_run_options(int argc, const char **argv)
{
    static const struct poptOption tuning[] = {
        {"layout", 0, POPT_ARG_STRING, &flags.layout, 0,
         "one work-item for each member, or a team of them", "auto|member|team"},
        {"width", 0, POPT_ARG_STRING, &flags.width, 0, "members in one vector", "N"},
        {"team", 0, POPT_ARG_STRING, &flags.team, 0, "most work-items for one member", "N"},
        {"group", 0, POPT_ARG_STRING, &flags.group, 0, "most work-items in a work-group", "N"},
        {"batch", 0, POPT_ARG_STRING, &flags.batch, 0, "members on a device at one time", "N"},
        {"checkpoint", 0, POPT_ARG_STRING, &flags.checkpoint, 0,
         "time between checkpoints (default 2)", "SECONDS"},
        POPT_TABLEEND};
    const struct poptOption options[] = {
        {"output", 'o', POPT_ARG_STRING, &flags.output, 0,
         "the result (default: the ensemble's name with .h5, here)", "OUT.h5"},
        {"device", 0, POPT_ARG_STRING, &flags.device, 0,
         "'all', or numbers from 'lymphcl devices' with commas", "LIST"},
        {"resume", 0, POPT_ARG_NONE, &flags.resume, 0,
         "go on with an unfinished run, if there is one", NULL},
        {"force", 0, POPT_ARG_NONE, &flags.force, 0,
         "replace an existing result once the new one is whole", NULL},
        {"strict", 0, POPT_ARG_NONE, &flags.strict, 0, "exit with 3 if any member fails", NULL},
        {"no-mpi", 0, POPT_ARG_NONE, NULL, 0, "run alone, even under mpirun or srun", NULL},
        {"quiet", 'q', POPT_ARG_NONE, &flags.quiet, 0, "print only warnings and errors", NULL},
        {NULL, 0, POPT_ARG_INCLUDE_TABLE, (void *)ensemble_options(&flags.ensemble), 0,
         "Changing the ensemble:", NULL},
        {NULL, 0, POPT_ARG_INCLUDE_TABLE, (void *)tuning, 0, "Tuning:", NULL},
        POPT_TABLEEND};
    return parse_options(argc, argv, options, "ENSEMBLE.yaml [OPTION...]");
}

static void set_options(lymphcl_run *run)
{
    const char *const options[][2] = {{"output", flags.output},
                                      {"device", flags.device},
                                      {"layout", flags.layout},
                                      {"width", flags.width},
                                      {"team", flags.team},
                                      {"group", flags.group},
                                      {"batch", flags.batch},
                                      {"checkpoint_seconds", flags.checkpoint},
                                      {"resume", flags.resume ? "true" : NULL},
                                      {"force", flags.force ? "true" : NULL}};
    for (size_t i = 0; i < COUNT_OF(options); i++) {
        if (options[i][1] && !*options[i][1])
            die(EXIT_INPUT, "the value for %s is empty; give one, or leave the option out",
                options[i][0]);
        if (options[i][1])
            must(lymphcl_run_set(run, options[i][0], options[i][1]));
    }
}

static int conclude(lymphcl_result *result)
{
    size_t failed = count_status(result, LYMPHCL_FAILED);
    if (!flags.quiet || failed > 0)
        report_statuses(stderr, result);
    if (!flags.quiet)
        report_indexes(stderr, result, true);
    report_sensitivity(stderr, result, 0);
    report_warnings(stderr, result);
    if (!flags.quiet)
        fprintf(stderr, "\nwrote %s after %s of computing\n", flags.output,
                duration_text(attribute_number(result, "provenance", "compute_seconds")).text);
    return failed == lymphcl_result_members(result) || (flags.strict && failed > 0)
               ? EXIT_MEMBERS_FAILED
               : EXIT_DONE;
}

int command_run(int argc, const char **argv)
{
    catch_signals();
    const launch started = launch_of(argc, argv);
    lymphcl_cluster *cluster = started.size > 1 ? launcher_join(started, argc, argv) : NULL;
    const char *path = parse_run_options(argc, argv);
    lymphcl_ensemble *ensemble = load_ensemble(path, &flags.ensemble);
    if (!flags.output)
        flags.output = with_extension(path, ".h5");
    display d = {.quiet = flags.quiet, .on_terminal = isatty(STDERR_FILENO)};
    d.next_line = d.on_terminal ? 0 : 2;
    lymphcl_run *run;
    lymphcl_result *result;
    must(lymphcl_run_create(ensemble, &run));
    lymphcl_ensemble_free(ensemble);
    set_options(run);
    lymphcl_run_on_progress(run, show_progress, &d);
    lymphcl_run_on_message(run, show_message, &d);
    lymphcl_run_on_cluster(run, cluster);
    lymphcl_code code = lymphcl_run_execute(run, &result);
    clear_bar(&d);
    lymphcl_run_free(run);
    must(code);
    int status = conclude(result);
    lymphcl_result_free(result);
    return status;
}
