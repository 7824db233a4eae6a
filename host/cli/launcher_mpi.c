/* MPI as the transport of a lymphcl_cluster. MPI's default error handler ends the whole job, after
 * which --resume goes on from the checkpoint. */
#include "cli/launcher.h"

#include <limits.h>
#include <mpi.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

typedef struct parcel {
    MPI_Request request;
    struct parcel *next;
    char bytes[];
} parcel;

static struct {
    int rank;
    lymphcl_cluster *cluster;
    parcel *in_flight;
    char *received;
} world;

/* MPI's own waits spin, and would take a core from a CPU device. */
static void nap(void)
{
    usleep(200);
}

static void forget_delivered(void)
{
    for (parcel **link = &world.in_flight; *link;) {
        parcel *p = *link;
        int done = 0;
        MPI_Test(&p->request, &done, MPI_STATUS_IGNORE);
        if (done) {
            *link = p->next;
            free(p);
        } else {
            link = &p->next;
        }
    }
}

static void deliver_all(void)
{
    for (forget_delivered(); world.in_flight; forget_delivered())
        nap();
}

/* The other ranks send one message at a time, so that they cannot flood rank 0. */
static int send_bytes(int rank, const void *bytes, size_t size, void *user)
{
    (void)user;
    if (world.rank != 0)
        deliver_all();
    parcel *p = size <= INT_MAX ? malloc(sizeof *p + size) : NULL;
    if (!p)
        return -1;
    memcpy(p->bytes, bytes, size);
    p->next = world.in_flight;
    world.in_flight = p;
    // NOLINTNEXTLINE(clang-analyzer-optin.mpi.MPI-Checker): forget_delivered() completes it
    return MPI_Issend(p->bytes, (int)size, MPI_BYTE, rank, 0, MPI_COMM_WORLD, &p->request) ==
                   MPI_SUCCESS
               ? 0
               : -1;
}

static int receive_bytes(int *rank, const void **bytes, size_t *size, void *user)
{
    (void)user;
    int arrived = 0, count = 0;
    MPI_Status status;
    forget_delivered();
    /* A probe that finds nothing may itself bring a message in. */
    for (int attempt = 0; attempt < 2 && !arrived; attempt++)
        MPI_Iprobe(MPI_ANY_SOURCE, 0, MPI_COMM_WORLD, &arrived, &status);
    if (!arrived)
        return 0;
    MPI_Get_count(&status, MPI_BYTE, &count);
    free(world.received);
    world.received = malloc((size_t)count + 1);
    if (!world.received || MPI_Recv(world.received, count, MPI_BYTE, status.MPI_SOURCE, 0,
                                    MPI_COMM_WORLD, MPI_STATUS_IGNORE) != MPI_SUCCESS)
        return -1;
    *rank = status.MPI_SOURCE;
    *bytes = world.received;
    *size = (size_t)count;
    return 1;
}

/* A rank that had ended before it was told to stop leaves that message unreceived, so every rank
 * keeps taking messages until all have delivered theirs. */
static void say_farewell(int status)
{
    if (status == EXIT_MACHINE)
        MPI_Abort(MPI_COMM_WORLD, status);
    lymphcl_cluster_free(world.cluster);
    MPI_Request everyone = MPI_REQUEST_NULL;
    for (int done = 0; !done; nap()) {
        receive_bytes(&(int){0}, &(const void *){NULL}, &(size_t){0}, NULL);
        if (everyone != MPI_REQUEST_NULL)
            MPI_Test(&everyone, &done, MPI_STATUS_IGNORE);
        else if (!world.in_flight)
            MPI_Ibarrier(MPI_COMM_WORLD, &everyone);
    }
    MPI_Finalize();
}

lymphcl_cluster *launcher_join(void)
{
    int provided, ranks = 1, node_rank = 0, node_ranks = 1;
    MPI_Comm node;
    if (MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &provided) != MPI_SUCCESS)
        die(EXIT_MACHINE,
            "MPI did not start; use the launcher of the MPI that lymphcl was built with");
    MPI_Comm_rank(MPI_COMM_WORLD, &world.rank);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    if (ranks == 1)
        die(EXIT_INPUT,
            "the launcher started %ld copies, but MPI sees only one; use the launcher of the MPI "
            "that "
            "lymphcl was built with, or 'srun --mpi=pmix'",
            launcher_size());
    MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
    MPI_Comm_rank(node, &node_rank);
    MPI_Comm_size(node, &node_ranks);
    MPI_Comm_free(&node);
    on_leaving(say_farewell);
    must(lymphcl_cluster_create(world.rank, ranks, node_rank, node_ranks, send_bytes, receive_bytes,
                                NULL, &world.cluster));
    if (world.rank == 0)
        return world.cluster;
    must(lymphcl_cluster_serve(world.cluster));
    leave(EXIT_DONE);
}
