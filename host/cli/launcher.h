/* Running under mpirun or srun. */
#ifndef LYMPHCL_CLI_LAUNCHER_H
#define LYMPHCL_CLI_LAUNCHER_H

#include "console/console.h"

/* What the environment says of this process, without starting MPI. */
typedef struct {
    long size, rank; /* 1 and 0 if it is to run alone */
    bool lacks_pmi;  /* srun gave MPI no way to reach the other tasks */
} launch;

#define ALONE_ADVICE "add --no-mpi to run each process alone"

launch launch_of(int argc, const char **argv);
/* Ends every process of a launch, with one message. */
_Noreturn void refuse_launch(launch l, const char *message);

/* The name and version of the MPI that is linked, or NULL. The caller frees it. */
char *launcher_library(void);

/* Only rank 0 returns; the others compute for it and then leave. */
lymphcl_cluster *launcher_join(launch l, int argc, const char **argv);

#endif
