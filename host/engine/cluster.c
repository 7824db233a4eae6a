/* The ranks other than 0: each passes frames between its own workers and the dispatcher. */
#include "engine/cluster.h"

#include "engine/program.h"
#include "engine/solver.h"
#include "input/read.h"
#include "store/frame.h"

#include <stdlib.h>
#include <string.h>

lymphcl_code lymphcl_cluster_create(int rank, int ranks, int node_rank, int node_ranks,
                                    lymphcl_send_callback send, lymphcl_receive_callback receive,
                                    void *user, lymphcl_cluster **cluster)
{
    *cluster = NULL;
    if (rank < 0 || rank >= ranks || node_rank < 0 || node_rank >= node_ranks || !send || !receive)
        return bad_input(
            "rank %d of %d, and %d of %d on its node: count ranks from 0, and give both callbacks",
            rank, ranks, node_rank, node_ranks);
    *cluster = malloc(sizeof **cluster);
    if (!*cluster)
        return out_of_memory();
    **cluster = (lymphcl_cluster){rank, ranks, node_rank, node_ranks, send, receive, user, false};
    return LYMPHCL_OK;
}

void lymphcl_cluster_free(lymphcl_cluster *c)
{
    const frame dismissal = {.kind = FRAME_DISMISS};
    for (int rank = 1; c && c->rank == 0 && !c->is_spent && rank < c->ranks; rank++)
        (void)c->send(rank, &dismissal, sizeof dismissal, c->user);
    free(c);
}

lymphcl_code cluster_send(const lymphcl_cluster *c, int rank, buffer *frames)
{
    TRY(buffer_check(frames));
    bool sent = frames->size == 0 || c->send(rank, frames->data, frames->size, c->user) == 0;
    buffer_truncate(frames, 0);
    return sent ? LYMPHCL_OK : machine_error("cannot send to rank %d; check the network", rank);
}

lymphcl_code cluster_receive(const lymphcl_cluster *c, int *rank, buffer *frames)
{
    const void *bytes = NULL;
    size_t size = 0;
    buffer_truncate(frames, 0);
    int got = c->receive(rank, &bytes, &size, c->user);
    if (got < 0)
        return machine_error("cannot receive from the other ranks; check the network");
    buffer_add(frames, bytes, got ? size : 0);
    return buffer_check(frames);
}

typedef struct {
    lymphcl_cluster *cluster;
    spec *spec;
    lymphcl_solver *solver;
    worker_set workers;
    buffer in, out;
} relay;

static lymphcl_code take_rows(design *d, const frame *round)
{
    d->members = (size_t)round->count;
    buffer_truncate(&d->rows, 0);
    buffer_add(&d->rows, frame_payload(round), (size_t)round->size);
    return buffer_check(&d->rows);
}

static lymphcl_code take_job(relay *r, const frame *job, const frame *round)
{
    worker_options options;
    const char *bytes = frame_payload(job);
    if (job->identity != program_identity() || job->size <= sizeof options || bytes[job->size - 1])
        return bad_input(
            "it runs another version of lymphcl than rank 0; install the same one on every node");
    memcpy(&options, bytes, sizeof options);
    TRY(read_resolved_ensemble(bytes + sizeof options, "the ensemble from rank 0", &r->spec));
    if (round)
        TRY(take_rows(&r->spec->design, round));
    if (!r->solver)
        TRY(lymphcl_solver_create(&r->solver));
    return workers_create(&r->workers, r->solver, r->spec, &options, r->cluster->node_rank,
                          r->cluster->node_ranks);
}

static lymphcl_code pass_frames(relay *r)
{
    for (size_t running = r->workers.count; running > 0;) {
        int rank;
        size_t offset = 0;
        TRY(cluster_receive(r->cluster, &rank, &r->in));
        for (const frame *f; (f = frame_next(&r->in, &offset));) {
            buffer_add(&r->out, f, frame_length(f));
            if (f->source < r->workers.count)
                workers_post(&r->workers, f->source, &r->out);
        }
        mailbox_take(r->workers.outbox, r->in.size ? 0 : POLL_SECONDS, &r->out);
        offset = 0;
        for (const frame *f; (f = frame_next(&r->out, &offset));)
            running -= f->kind == FRAME_GONE;
        TRY(cluster_send(r->cluster, 0, &r->out));
    }
    return LYMPHCL_OK;
}

/* Trouble with the job or the devices is rank 0's to report, so that there is one message. */
static lymphcl_code serve(relay *r, bool *is_last)
{
    const frame *job = NULL;
    size_t offset = 0;
    /* Frames may still come for workers of the round before, which have gone. */
    while (!job || (job->kind != FRAME_JOB && job->kind != FRAME_DISMISS)) {
        int rank;
        TRY(cluster_receive(r->cluster, &rank, &r->in));
        offset = 0;
        job = frame_next(&r->in, &offset);
        if (!job)
            sleep_seconds(POLL_SECONDS);
    }
    const frame *round = frame_next(&r->in, &offset);
    *is_last = !round;
    if (job->kind != FRAME_JOB)
        return LYMPHCL_OK;
    lymphcl_code code = take_job(r, job, round);
    frame_add(&r->out, FRAME_RANK_READY, code == LYMPHCL_OK ? r->workers.count : 1, NULL, 0);
    if (code != LYMPHCL_OK)
        frame_add_text(&r->out, FRAME_GONE, code, lymphcl_last_error());
    TRY(cluster_send(r->cluster, 0, &r->out));
    if (code != LYMPHCL_OK)
        return LYMPHCL_OK;
    workers_start(&r->workers);
    return pass_frames(r);
}

lymphcl_code lymphcl_cluster_serve(lymphcl_cluster *cluster)
{
    if (cluster->rank == 0)
        return bad_input("rank 0 does not serve; give its cluster to lymphcl_run_on_cluster()");
    relay r = {.cluster = cluster};
    lymphcl_code code = LYMPHCL_OK;
    for (bool is_last = false; code == LYMPHCL_OK && !is_last;) {
        code = serve(&r, &is_last);
        workers_free(&r.workers);
        spec_free(r.spec);
        r.spec = NULL;
    }
    lymphcl_solver_free(r.solver);
    buffer_free(&r.in);
    buffer_free(&r.out);
    return code;
}
