/* A build without MPI. */
#include "cli/launcher.h"

#include <unistd.h>

lymphcl_cluster *launcher_join(void)
{
    if (launcher_rank() == 0)
        die(EXIT_INPUT,
            "this lymphcl was built without MPI, so %ld ranks would each run the whole ensemble; "
            "run it "
            "without the launcher, or install libopenmpi-dev and build again",
            launcher_size());
    /* A launcher ends every rank when one fails, and rank 0 must get its message out first. */
    sleep(1);
    leave(EXIT_INPUT);
}
