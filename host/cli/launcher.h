/* Running under mpirun or srun. */
#ifndef LYMPHCL_CLI_LAUNCHER_H
#define LYMPHCL_CLI_LAUNCHER_H

#include "cli/cli.h"

/* From the environment, without starting MPI. The size is 1 where there is no launcher. */
long launcher_size(void);
long launcher_rank(void);

/* Only rank 0 returns; the others compute for it and then leave. */
lymphcl_cluster *launcher_join(void);

#endif
