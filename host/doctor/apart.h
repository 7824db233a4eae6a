/* A broken driver may crash or hang, so all that touches one runs in a process of its own. */
#ifndef LYMPHCL_DOCTOR_APART_H
#define LYMPHCL_DOCTOR_APART_H

#include "doctor/findings.h"

/* Returns what `task` does or, where its process ends badly, an object with the key "error". */
cJSON *run_apart(cJSON *(*task)(const void *argument), const void *argument, unsigned seconds);
cJSON *json_error(const char *message);
/* The first line that a fixed shell command prints, or NULL if it fails. The caller frees it. */
char *answer_of(const char *command);

#endif
