/* A build without MPI. */
#include "cli/launcher.h"

char *launcher_library(void)
{
    return NULL;
}

lymphcl_cluster *launcher_join(launch l, int argc, const char **argv)
{
    (void)argc;
    (void)argv;
    refuse_launch(l,
                  must_format("this lymphcl was built without MPI, so %ld ranks would each run the "
                              "whole ensemble; run it without the launcher, install libopenmpi-dev "
                              "and build again, or " ALONE_ADVICE,
                              l.size));
}
