/* What the doctor finds. Each finding is a JSON object, with the keys of docs/devices.md. */
#ifndef LYMPHCL_DOCTOR_FINDINGS_H
#define LYMPHCL_DOCTOR_FINDINGS_H

#include "console/console.h"

#include <cJSON.h>

typedef enum { STATE_OK, STATE_NOTE, STATE_FAULT } finding_state;

typedef struct {
    cJSON *all;
    bool is_shown; /* as each comes */
    size_t faults;
} findings;

/* Frees `detail`. `mend` may be NULL. Returns the finding, for further facts. */
cJSON *add_finding(findings *f, const char *topic, finding_state state, const char *subject,
                   char *detail, const char *mend);
/* The same, for a mend that it frees too. */
void add_lack(findings *f, const char *topic, finding_state state, const char *subject,
              char *detail, char *mend);

/* These end the process if memory runs out. */
cJSON *must_json(cJSON *item);
void put_json_text(cJSON *object, const char *key, const char *text);
/* An array with an object for each row. Frees the table. */
cJSON *table_as_json(lymphcl_table *table);
/* "" and NaN where there is none. */
const char *json_text(const cJSON *object, const char *key);
double json_number(const cJSON *object, const char *key);

#endif
