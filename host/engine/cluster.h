#ifndef LYMPHCL_ENGINE_CLUSTER_H
#define LYMPHCL_ENGINE_CLUSTER_H

#include "base/buffer.h"

/* How often the transport is asked, since it cannot be waited on. */
#define POLL_SECONDS 0.001

struct lymphcl_cluster {
    int rank, ranks, node_rank, node_ranks;
    lymphcl_send_callback send;
    lymphcl_receive_callback receive;
    void *user;
    bool is_spent; /* the other ranks have had their last job */
};

/* Empties `frames`. */
lymphcl_code cluster_send(const lymphcl_cluster *c, int rank, buffer *frames);
/* Replaces `frames` with one message, or with nothing. */
lymphcl_code cluster_receive(const lymphcl_cluster *c, int *rank, buffer *frames);

#endif
