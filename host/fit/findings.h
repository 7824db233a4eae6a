/* What a fit has found, in plain words. */
#ifndef LYMPHCL_FIT_FINDINGS_H
#define LYMPHCL_FIT_FINDINGS_H

#include "fit/posterior.h"

typedef enum {
    FIT_UNDER_WAY,
    FIT_CONVERGED,
    FIT_OUT_OF_TIME,
    FIT_OUT_OF_MEMBERS,
    FIT_STUCK
} fit_ending;

typedef struct {
    const char *topic;
    bool is_warning;
    char text[640];
} remark;

/* These append remarks. */
lymphcl_code remark_on_fit(const posterior *q, const tally *t, fit_ending ending, buffer *remarks);
/* Solves a few draws again finely. */
lymphcl_code remark_on_accuracy(const posterior *q, evaluator *e, buffer *remarks);

/* The commonest reason for a likelihood of 0, with its mend. */
remark describe_failures(const tally *t);

#endif
