#include "cli/launcher.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#define NAMES(...) ((const char *const[]){__VA_ARGS__, NULL})

static long long first_number(const char *const *names, long long otherwise)
{
    for (; *names; names++) {
        const char *value = getenv(*names);
        if (value)
            return strtoll(value, NULL, 10);
    }
    return otherwise;
}

static bool is_one_of(const char *word, const char *const *words)
{
    while (*words && strcasecmp(word, *words) != 0)
        words++;
    return *words != NULL;
}

static bool has_terminal(void)
{
    int terminal = open("/dev/tty", O_RDONLY | O_NOCTTY | O_CLOEXEC);
    return terminal >= 0 && close(terminal) == 0;
}

/* The shell of salloc or of 'srun --pty' counts all the job's tasks, but is alone. The tasks of an
 * srun within it may inherit SLURM_PTY_PORT, but never its terminal. */
static bool is_under_slurm_shell(bool has_pmi)
{
    const long long first_special_step = 0xfffffff0; /* the interactive, batch and extern steps */
    long long step = first_number(NAMES("SLURM_STEP_ID", "SLURM_STEPID"), 0);
    return step < 0 || step >= first_special_step ||
           (getenv("SLURM_PTY_PORT") && first_number(NAMES("SLURM_PROCID"), 0) == 0 &&
            first_number(NAMES("SLURM_TASK_PID"), 0) != getpid() && (has_terminal() || !has_pmi));
}

launch launch_of(int argc, const char **argv)
{
    const launch alone = {.size = 1};
    const char *setting = getenv("LYMPHCL_MPI");
    const bool is_forced = setting && is_one_of(setting, NAMES("on", "1", "yes", "true"));
    if (setting && is_one_of(setting, NAMES("off", "0", "no", "false")))
        return alone;
    if (setting && *setting && !is_forced)
        die(EXIT_INPUT, "LYMPHCL_MPI=%s: set it to on or off, or unset it", setting);
    /* The options are parsed later, by rank 0 alone. */
    for (int i = 1; i < argc && strcmp(argv[i], "--") != 0; i++)
        if (strcmp(argv[i], "--no-mpi") == 0)
            return alone;
    /* A batch script has SLURM_NTASKS too, but only a step has SLURM_STEP_NUM_TASKS. */
    const long long tasks = first_number(NAMES("SLURM_STEP_NUM_TASKS"), 0);
    const long long pmi_size = first_number(NAMES("PMI_SIZE"), tasks);
    const bool has_pmi = getenv("PMIX_RANK") || getenv("PMI_RANK") || getenv("PMI_FD");
    /* Hydra, which MPICH's and Intel's mpirun use, shares PMI's variables with srun. */
    const bool has_mpirun = getenv("OMPI_COMM_WORLD_SIZE") || getenv("MV2_COMM_WORLD_SIZE") ||
                            getenv("MPI_LOCALNRANKS");
    const bool is_slurm_task = tasks > 0 && !has_mpirun && !is_forced;
    launch l = {
        .size = (long)first_number(NAMES("OMPI_COMM_WORLD_SIZE", "MV2_COMM_WORLD_SIZE"), pmi_size),
        .rank = (long)first_number(
            NAMES("OMPI_COMM_WORLD_RANK", "PMI_RANK", "MV2_COMM_WORLD_RANK", "SLURM_PROCID"), 0),
        .lacks_pmi = is_slurm_task && !has_pmi};
    return l.size < 2 || (is_slurm_task && is_under_slurm_shell(has_pmi)) ? alone : l;
}

void refuse_launch(launch l, const char *message)
{
    if (l.rank == 0)
        die(EXIT_INPUT, "%s", message);
    /* A launcher ends every rank when one fails, and rank 0 must get its message out first. */
    sleep(1);
    leave(EXIT_INPUT);
}
