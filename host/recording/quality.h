/* How far a step's numbers can be trusted: in a word, and in a warning that says where to look. */
#ifndef LYMPHCL_RECORDING_QUALITY_H
#define LYMPHCL_RECORDING_QUALITY_H

#include "recording/contractions.h"

/* In seconds. Frames that are further apart than this may miss a beat. */
#define SPARSE 0.35

/* `place` names the recording and the step. Returns the word for the gravest doubt, or "good". */
const char *judge_quality(const search_report *found, size_t beats, size_t periods,
                          const char *place, buffer *warnings);

#endif
