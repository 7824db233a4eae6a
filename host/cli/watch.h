/* What the user sees of a run while it computes, and the signals that stop it. */
#ifndef LYMPHCL_CLI_WATCH_H
#define LYMPHCL_CLI_WATCH_H

#include "console/console.h"

typedef struct {
    bool quiet, is_tuning;
    const char *hint; /* shown once if the run will be long, and then NULL */
    bool on_terminal, has_bar, is_verifying;
    double next_line, last_seconds;
} display;

/* Before any other thread starts. */
void catch_signals(void);
/* The caller sets `quiet`, `is_tuning` and `hint`. */
void watch_run(lymphcl_run *run, display *d);
void clear_bar(display *d);

/* Catches signals, and joins the other ranks if there are any. Only rank 0 returns. */
lymphcl_cluster *begin_computing(int argc, const char **argv);
/* Frees the run. */
lymphcl_result *execute_watched(lymphcl_run *run, lymphcl_cluster *cluster, display *d);

#endif
