#include "cli/launcher.h"

#include <stdlib.h>

static long first_number(const char *const *names, long otherwise)
{
    for (; *names; names++) {
        const char *value = getenv(*names);
        if (value)
            return strtol(value, NULL, 10);
    }
    return otherwise;
}

/* A batch script has SLURM_NTASKS too, but only a step that srun started has SLURM_STEP_NUM_TASKS.
 */
long launcher_size(void)
{
    return first_number((const char *const[]){"OMPI_COMM_WORLD_SIZE", "PMI_SIZE",
                                              "MV2_COMM_WORLD_SIZE", "SLURM_STEP_NUM_TASKS", NULL},
                        1);
}

long launcher_rank(void)
{
    return first_number((const char *const[]){"OMPI_COMM_WORLD_RANK", "PMI_RANK",
                                              "MV2_COMM_WORLD_RANK", "SLURM_PROCID", NULL},
                        0);
}
