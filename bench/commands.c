/* Figures that need new processes of the lymphcl that lies beside the benchmark. */
#include "bench.h"
#include "store/checkpoint.h"

#include <spawn.h>
#include <stdio.h>
#include <sys/wait.h>
#include <unistd.h>

typedef struct {
    path_text program, folder, output;
} workplace;

static void workplace_open(workplace *w)
{
    path_text self = {""};
    must(readlink("/proc/self/exe", self.text, sizeof self.text - 1) > 0
             ? LYMPHCL_OK
             : machine_error("cannot find lymphcl"));
    must(scratch_folder(&w->folder));
    w->program = path_join(path_folder(self.text).text, "lymphcl");
    w->output = path_join(w->folder.text, "result.h5");
}

#define RUN(w)                                                                                     \
    (w).program.text, "run", "/dev/null", "--set", "stop=time", "-q", "--no-verify", "--force",    \
        "-o", (w).output.text

static bool succeeds(char *const *command)
{
    pid_t child;
    int status = 1;
    return posix_spawnp(&child, command[0], NULL, NULL, command, environ) == 0 &&
           waitpid(child, &status, 0) == child && status == 0;
}

/* The whole life of a process that takes one step, so it errs on the long side. */
void report_start(const bench *b)
{
    enum { STARTS = 5 };
    workplace w;
    workplace_open(&w);
    short_text number = number_text((double)b->device.number);
    char *const command[] = {RUN(w),      "--set",    "t_end=10 us", "--device",
                             number.text, "--layout", b->layout,     NULL};
    bool runs = succeeds(command); /* which fills the cache */
    double began = seconds_now();
    for (int i = 0; i < STARTS && runs; i++)
        runs = succeeds(command);
    double seconds = (seconds_now() - began) / STARTS;
    remove_folder(w.folder.text);
    if (runs)
        report("start_to_first_step", seconds, "s", "<= 0.5");
    else
        fprintf(stderr, "the start was not measured: that needs %s\n", w.program.text);
}

/* Cell updates a second of a command that writes `output`; 0 if it fails. */
static double command_rate(char *const *command, const char *output)
{
    if (!succeeds(command))
        return 0;
    lymphcl_result *result;
    must(lymphcl_result_open(output, &result));
    timing t = timing_of(result);
    lymphcl_result_free(result);
    return t.updates / t.compute;
}

void report_two_ranks(const bench *b)
{
    workplace w;
    workplace_open(&w);
    char design[256], length[64];
    format_text(design, sizeof design, "design=" PRESSURES, 6000);
    format_text(length, sizeof length, "t_end=%g", t_end_for(b, 6000 * 20.0, 6));
#define SAMPLE RUN(w), "--set", design, "--set", length, NULL
    char *const alone[] = {"env", "POCL_MAX_PTHREAD_COUNT=2", SAMPLE};
    char *const pair[] = {"env",
                          "POCL_MAX_PTHREAD_COUNT=1",
                          "mpirun",
                          "--allow-run-as-root",
                          "--oversubscribe",
                          "--bind-to",
                          "none",
                          "-n",
                          "2",
                          SAMPLE};
    double one = 0, two = 0;
    for (int round = 0; round < 2; round++) {
        one += command_rate(alone, w.output.text);
        two += command_rate(pair, w.output.text);
    }
    remove_folder(w.folder.text);
    if (one > 0 && two > 0)
        report("two_ranks_over_two_threads", two / one, "", ">= 0.9");
    else
        fputs("two ranks were not measured: that needs Open MPI's mpirun, and lymphcl built with "
              "it\n",
              stderr);
}
