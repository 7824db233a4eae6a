/* A laboratory's recordings: their files, their options, and the vessels that are measured in them.
 */
#ifndef LYMPHCL_API_RECORDING_H
#define LYMPHCL_API_RECORDING_H

#include "base/system.h"
#include "recording/steps.h"

typedef struct {
    recorded recorded;
    measured measured;
    size_t file;
    char name[LONGEST_HEADING + 1]; /* unique, and "" for a lone vessel that has none */
    const measured *passive;        /* the same vessel's, or NULL */
} take;

struct lymphcl_recording {
    buffer paths, identities; /* of its files */
    path_text passive_path;
    char sheet[LONGEST_HEADING + 1], passive_sheet[LONGEST_HEADING + 1],
        vessel[LONGEST_HEADING + 1];
    column_choice choice;
    measuring how;
    buffer takes, passive_takes, warnings;
    bool is_measured;
};

/* Reads and measures, unless that is done. */
lymphcl_code measure_recording(lymphcl_recording *r);

#endif
