#include "engine/solver.h"

#include <errno.h>
#include <semaphore.h>
#include <stdlib.h>
#include <unistd.h>

/* Drivers compile on the calling thread, and need more stack than some systems give. */
enum { OUTBOX_BYTES = 16 << 20, STACK_BYTES = 16 << 20 };

struct device_thread {
    device_state state;
    pthread_t thread;
    sem_t begun, ended; /* each is posted once for a task */
    mailbox inbox;
    worker_task task; /* one without a spec ends the thread */
};

struct lymphcl_solver {
    buffer devices;
    device_thread **threads; /* by device; NULL until it is first used */
    mailbox outbox;
    pid_t process;
    atomic_bool is_busy;
};

static void *serve_tasks(void *argument)
{
    device_thread *t = argument;
    for (;;) {
        while (sem_wait(&t->begun) != 0 && errno == EINTR)
            continue;
        if (!t->task.spec)
            break;
        worker_run(&t->task, &t->state);
        sem_post(&t->ended);
    }
    pool_close(&t->state.pool);
    self_test_forget(&t->state.tests);
    return NULL;
}

static bool start_thread(device_thread *t)
{
    pthread_attr_t attributes;
    if (sem_init(&t->begun, 0, 0) != 0 || sem_init(&t->ended, 0, 0) != 0 ||
        pthread_attr_init(&attributes) != 0)
        return false;
    bool is_started = pthread_attr_setstacksize(&attributes, STACK_BYTES) == 0 &&
                      pthread_create(&t->thread, &attributes, serve_tasks, t) == 0;
    pthread_attr_destroy(&attributes);
    return is_started;
}

static lymphcl_code thread_for(lymphcl_solver *solver, const device *d, device_thread **out)
{
    *out = solver->threads[d->number];
    if (*out)
        return LYMPHCL_OK;
    device_thread *t = calloc(1, sizeof *t);
    lymphcl_code code = t ? mailbox_create(&t->inbox, 0) : out_of_memory();
    if (code == LYMPHCL_OK) {
        t->state.device = *d;
        if (start_thread(t)) {
            *out = solver->threads[d->number] = t;
            return LYMPHCL_OK;
        }
        mailbox_free(&t->inbox);
        code = machine_error("cannot start a thread; raise the limit on processes or memory");
    }
    free(t);
    return code;
}

static void end_thread(device_thread *t)
{
    t->task.spec = NULL;
    sem_post(&t->begun);
    pthread_join(t->thread, NULL);
    sem_destroy(&t->begun);
    sem_destroy(&t->ended);
    mailbox_free(&t->inbox);
    free(t);
}

lymphcl_code lymphcl_solver_create(lymphcl_solver **out)
{
    lymphcl_solver *solver = calloc(1, sizeof *solver);
    *out = NULL;
    lymphcl_code code = solver ? mailbox_create(&solver->outbox, OUTBOX_BYTES) : out_of_memory();
    if (code != LYMPHCL_OK) {
        free(solver);
        return code;
    }
    solver->process = getpid();
    code = devices_find(&solver->devices);
    if (code == LYMPHCL_OK) {
        solver->threads = calloc(ITEM_COUNT(solver->devices, device), sizeof(device_thread *));
        code = solver->threads ? LYMPHCL_OK : out_of_memory();
    }
    if (code == LYMPHCL_OK)
        *out = solver;
    else
        lymphcl_solver_free(solver);
    return code;
}

/* After a fork, the child has the threads' memory but not the threads, and must not wait for them.
 */
void lymphcl_solver_free(lymphcl_solver *solver)
{
    if (!solver || solver->process != getpid())
        return;
    for (size_t i = 0; solver->threads && i < ITEM_COUNT(solver->devices, device); i++)
        if (solver->threads[i])
            end_thread(solver->threads[i]);
    free(solver->threads);
    buffer_free(&solver->devices);
    mailbox_free(&solver->outbox);
    free(solver);
}

static device_thread *thread_at(const worker_set *workers, size_t number)
{
    return ITEMS(workers->threads, device_thread *)[number];
}

static lymphcl_code add_worker(worker_set *workers, const device *d)
{
    const spec *s = workers->spec;
    plan layout;
    device_thread *t;
    TRY(plan_make(d, s, s->design.members, &workers->options.plan, &layout));
    TRY(thread_for(workers->solver, d, &t));
    t->task = (worker_task){s,         &workers->options, layout, (uint32_t)workers->count,
                            &t->inbox, workers->outbox,   false};
    buffer_add(&workers->threads, &t, sizeof(device_thread *));
    TRY(buffer_check(&workers->threads));
    workers->count++;
    return LYMPHCL_OK;
}

lymphcl_code workers_create(worker_set *workers, lymphcl_solver *solver, const spec *s,
                            const worker_options *options, int node_rank, int node_ranks)
{
    *workers = (worker_set){.spec = s, .options = *options, .outbox = &solver->outbox};
    if (solver->process != getpid())
        return bad_input("this solver was made before a fork, and its threads are in the other "
                         "process; start a new program in place of forking");
    if (atomic_exchange(&solver->is_busy, true))
        return bad_input("this solver is busy with another run; give each thread its own");
    workers->solver = solver;
    buffer chosen = {0};
    lymphcl_code code =
        devices_choose(&solver->devices, options->device, s->fp64, node_rank, node_ranks, &chosen);
    for (size_t i = 0; code == LYMPHCL_OK && i < ITEM_COUNT(chosen, device); i++)
        code = add_worker(workers, &ITEMS(chosen, device)[i]);
    buffer_free(&chosen);
    return code;
}

void workers_start(worker_set *workers)
{
    workers->is_started = true;
    for (size_t i = 0; i < workers->count; i++)
        sem_post(&thread_at(workers, i)->begun);
}

void workers_post(worker_set *workers, size_t number, buffer *frames)
{
    mailbox_post(&thread_at(workers, number)->inbox, frames);
}

static void drop_mail(mailbox *box)
{
    buffer dropped = {0};
    mailbox_take(box, 0, &dropped);
    buffer_free(&dropped);
}

/* A worker may be waiting for room in the outbox, so that is emptied meanwhile. */
static void await_end(device_thread *t)
{
    for (struct timespec soon = {0}; sem_timedwait(&t->ended, &soon) != 0;) {
        drop_mail(t->task.outbox);
        clock_gettime(CLOCK_REALTIME, &soon);
        soon.tv_nsec += 1000000;
        soon =
            (struct timespec){soon.tv_sec + soon.tv_nsec / 1000000000, soon.tv_nsec % 1000000000};
    }
    drop_mail(&t->inbox);
}

void workers_free(worker_set *workers)
{
    for (size_t i = 0; i < workers->count; i++)
        thread_at(workers, i)->task.must_stop = true;
    for (size_t i = 0; workers->is_started && i < workers->count; i++)
        await_end(thread_at(workers, i));
    if (workers->solver) {
        drop_mail(workers->outbox);
        workers->solver->is_busy = false;
    }
    buffer_free(&workers->threads);
    *workers = (worker_set){0};
}
