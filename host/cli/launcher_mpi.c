/* MPI as the transport of a lymphcl_cluster. MPI's default error handler ends the whole job, after
 * which --resume goes on from the checkpoint. */
#include "cli/launcher.h"

#include <fcntl.h>
#include <limits.h>
#include <mpi.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>
#include <xxhash.h>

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

/* MPI allows this call before it is started. What follows the version names those who built it. */
char *launcher_library(void)
{
    char text[MPI_MAX_LIBRARY_VERSION_STRING] = "";
    if (MPI_Get_library_version(text, &(int){0}) != MPI_SUCCESS)
        return must_format("an unknown MPI");
    return must_format("%.*s", (int)strcspn(text, ",\n"), text);
}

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
static void finish_mpi(int status)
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

#define LAUNCH_ADVICE                                                                              \
    "use 'srun --mpi=pmix' ('srun --mpi=list' shows the choices) or the mpirun of the MPI that "   \
    "lymphcl was built with, or " ALONE_ADVICE

/* An MPI that cannot start ends the process in its own words. So a child waits to add ours, unless
 * it hears that all went well. */
static void start_mpi(launch l)
{
    static const char trouble[] = "lymphcl: MPI did not start; " LAUNCH_ADVICE "\n";
    int provided, line[2];
    const bool has_line = l.rank == 0 && pipe2(line, O_CLOEXEC) == 0;
    const pid_t child = has_line ? fork() : -1;
    if (child == 0) {
        char word;
        close(line[1]);
        _exit(read(line[0], &word, 1) == 0 &&
              write(STDERR_FILENO, trouble, sizeof trouble - 1) < 0);
    }
    if (MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &provided) != MPI_SUCCESS)
        leave(EXIT_MACHINE);
    if (child > 0 && write(line[1], "", 1) == 1)
        waitpid(child, NULL, 0);
    for (int end = 0; has_line && end < 2; end++)
        close(line[end]);
}

/* Only rank 0 reads its arguments, so another's would be lost unsaid. */
static void require_same_arguments(int ranks, int argc, const char **argv)
{
    typedef struct {
        uint64_t hash;
        char text[248];
    } arguments;
    arguments own = {0}, *all = must_allocate((size_t)ranks, sizeof *all);
    for (int i = 1; i < argc; i++) {
        size_t used = strlen(own.text);
        snprintf(own.text + used, sizeof own.text - used, "%s%s", used ? " " : "", argv[i]);
        own.hash = XXH64(argv[i], strlen(argv[i]) + 1, own.hash);
    }
    MPI_Allgather(&own, sizeof own, MPI_BYTE, all, sizeof own, MPI_BYTE, MPI_COMM_WORLD);
    int other = 1;
    while (other < ranks && all[other].hash == all[0].hash)
        other++;
    if (other < ranks && world.rank == 0)
        fprintf(
            stderr,
            "lymphcl: rank %d was given '%s', but rank 0 '%s'; the ranks share one run, so give "
            "them all the same arguments, or " ALONE_ADVICE "\n",
            other, all[other].text, all[0].text);
    free(all);
    if (other < ranks)
        leave(EXIT_INPUT);
}

lymphcl_cluster *launcher_join(launch l, int argc, const char **argv)
{
    int ranks = 1, node_rank = 0, node_ranks = 1;
    MPI_Comm node;
    if (l.lacks_pmi)
        refuse_launch(
            l, must_format(
                   "srun started %ld tasks without PMI, so MPI cannot join them; " LAUNCH_ADVICE
                   ". If your MPI does start this way, set LYMPHCL_MPI=on",
                   l.size));
    start_mpi(l);
    on_leaving(finish_mpi);
    MPI_Comm_rank(MPI_COMM_WORLD, &world.rank);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    /* Some MPIs, such as Open MPI 5, start each task as a world of its own in place of failing. */
    if (ranks < l.size)
        refuse_launch(l,
                      must_format("the launcher started %ld copies, but MPI sees only %d, so each "
                                  "would run the whole ensemble; " LAUNCH_ADVICE,
                                  l.size, ranks));
    require_same_arguments(ranks, argc, argv);
    MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
    MPI_Comm_rank(node, &node_rank);
    MPI_Comm_size(node, &node_ranks);
    MPI_Comm_free(&node);
    must(lymphcl_cluster_create(world.rank, ranks, node_rank, node_ranks, send_bytes, receive_bytes,
                                NULL, &world.cluster));
    if (world.rank == 0)
        return world.cluster;
    must(lymphcl_cluster_serve(world.cluster));
    leave(EXIT_DONE);
}
