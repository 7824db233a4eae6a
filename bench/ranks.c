/* Scaling out: two MPI ranks against one process, and what rank 0 can hand out and store. */
#include "bench.h"
#include "model/member.h"
#include "store/checkpoint.h"

#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

/* A second rank whose one worker finishes every member at once. */
typedef struct {
    buffer waiting, delivered;
} instant_rank;

enum { REQUESTED = 4096, MEMBERS = 500000 };

static int instant_send(int rank, const void *bytes, size_t size, void *user)
{
    (void)rank;
    buffer *out = &((instant_rank *)user)->waiting, in = {(char *)bytes, size, size, false};
    size_t offset = 0;
    for (const frame *f; (f = frame_next(&in, &offset));) {
        if (f->kind == FRAME_JOB) {
            frame_add(out, FRAME_RANK_READY, 1, NULL, 0);
            frame_add_text(out, FRAME_DEVICE, 0, "none");
        }
        for (size_t i = 0; f->kind == FRAME_GRANT && i < f->size / sizeof(uint64_t); i++)
            frame_add(out, FRAME_OUTCOME, ((const uint64_t *)frame_payload(f))[i], NULL,
                      sizeof(outcome) + sizeof(lymphangion_outcome));
        if (f->kind == FRAME_STOP)
            frame_add_text(out, FRAME_GONE, LYMPHCL_OK, "");
        else if (f->kind == FRAME_JOB || f->kind == FRAME_GRANT)
            frame_add(out, FRAME_REQUEST, REQUESTED, NULL, 0);
    }
    return out->failed ? -1 : 0;
}

static int instant_receive(int *rank, const void **bytes, size_t *size, void *user)
{
    instant_rank *r = user;
    buffer spare = r->delivered;
    r->delivered = r->waiting;
    r->waiting = spare;
    buffer_truncate(&r->waiting, 0);
    *rank = 1;
    *bytes = r->delivered.data;
    *size = r->delivered.size;
    return *size > 0;
}

static double dispatch_rate(void)
{
    char yaml[256];
    format_text(yaml, sizeof yaml, "{design: " PRESSURES ", run: {stop: time, t_end: 1 ms}}",
                MEMBERS);
    instant_rank other = {{0}, {0}};
    lymphcl_ensemble *ensemble;
    lymphcl_cluster *cluster;
    lymphcl_run *run;
    must(lymphcl_ensemble_parse(yaml, &ensemble));
    must(lymphcl_cluster_create(0, 2, 0, 1, instant_send, instant_receive, &other, &cluster));
    must(lymphcl_run_create(ensemble, &run));
    must(lymphcl_run_set(run, "batch", "1"));
    lymphcl_run_on_cluster(run, cluster);
    double began = seconds_now();
    must(lymphcl_run_execute(run, NULL));
    double seconds = seconds_now() - began;
    lymphcl_run_free(run);
    lymphcl_cluster_free(cluster);
    lymphcl_ensemble_free(ensemble);
    buffer_free(&other.waiting);
    buffer_free(&other.delivered);
    return MEMBERS / seconds;
}

/* Cell updates a second of a command that writes `output`; 0 if it fails. */
static double command_rate(char *const *command, const char *output)
{
    pid_t child;
    int status = 1;
    if (posix_spawnp(&child, command[0], NULL, NULL, command, environ) != 0 ||
        waitpid(child, &status, 0) < 0 || status != 0)
        return 0;
    lymphcl_result *result;
    lymphcl_table *p;
    must(lymphcl_result_open(output, &result));
    must(lymphcl_result_attributes(result, "provenance", &p));
    double rate =
        lymphcl_table_number(p, 0, "cell_updates") / lymphcl_table_number(p, 0, "compute_seconds");
    lymphcl_table_free(p);
    lymphcl_result_free(result);
    return rate;
}

static void compare_ranks(const bench *b)
{
    path_text self = {""}, folder;
    must(readlink("/proc/self/exe", self.text, sizeof self.text - 1) > 0
             ? LYMPHCL_OK
             : machine_error("cannot find lymphcl"));
    must(scratch_folder(&folder));
    path_text program = path_join(path_folder(self.text).text, "lymphcl"),
              output = path_join(folder.text, "result.h5");
    char design[256], length[64];
    format_text(design, sizeof design, "design=" PRESSURES, 6000);
    format_text(length, sizeof length, "t_end=%g", t_end_for(b, 6000 * 20.0, 6));
#define RUN                                                                                        \
    program.text, "run", "/dev/null", "--set", design, "--set", length, "--set", "stop=time",      \
        "-q", "--force", "-o", output.text, NULL
    char *const alone[] = {"env", "POCL_MAX_PTHREAD_COUNT=2", RUN};
    char *const pair[] = {"env",
                          "POCL_MAX_PTHREAD_COUNT=1",
                          "mpirun",
                          "--allow-run-as-root",
                          "--oversubscribe",
                          "--bind-to",
                          "none",
                          "-n",
                          "2",
                          RUN};
    double one = 0, two = 0;
    for (int round = 0; round < 2; round++) {
        one += command_rate(alone, output.text);
        two += command_rate(pair, output.text);
    }
    remove_folder(folder.text);
    if (one > 0 && two > 0)
        report("two_ranks_over_two_threads", two / one, "", ">= 0.9");
    else
        fputs("two ranks were not measured: that needs Open MPI's mpirun, and lymphcl built with "
              "it\n",
              stderr);
}

void part_ranks(bench *b)
{
    report("rank_0.members_per_second", dispatch_rate(), "1/s", NULL);
    if (!b->device.is_gpu)
        compare_ranks(b);
}
