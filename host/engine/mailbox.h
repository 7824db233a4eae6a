/* Frames on their way from any number of threads to one. */
#ifndef LYMPHCL_ENGINE_MAILBOX_H
#define LYMPHCL_ENGINE_MAILBOX_H

#include "base/buffer.h"

#include <pthread.h>

typedef struct {
    pthread_mutex_t lock;
    pthread_cond_t changed;
    buffer frames;
    size_t limit; /* senders wait while it holds more than this; 0 for never */
} mailbox;

lymphcl_code mailbox_create(mailbox *box, size_t limit);
void mailbox_free(mailbox *box);
/* Empties `frames`. A failed allocation on either side shows in the receiver's buffer. */
void mailbox_post(mailbox *box, buffer *frames);
/* Replaces `frames` with all that has come, waiting up to `seconds` for something. */
void mailbox_take(mailbox *box, double seconds, buffer *frames);

#endif
