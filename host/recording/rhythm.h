/* Which dips are beats, judged by their depth and by the rhythm that they make. */
#ifndef LYMPHCL_RECORDING_RHYTHM_H
#define LYMPHCL_RECORDING_RHYTHM_H

#include "recording/dips.h"

/* In 1/min. A quicker rhythm is that of breathing or of a pump. */
#define QUICKEST_RHYTHM 42.0

/* What casts doubt on the beats. Times are NaN where there is nothing to tell. */
typedef struct {
    double other_rate;   /* that shallower or deeper events would give */
    double disturbance;  /* the first large event, or period that was left out */
    double irregularity; /* the first period or silence that does not fit the others */
    double usual_rate;   /* by the median period */
    bool is_faint, is_steady;
    bool has_ripple; /* a rhythm that was too quick */
} rhythm_report;

#define NO_RHYTHM ((rhythm_report){NAN, NAN, NAN, NAN, false, false, false})

/* Gives each dip its kind, and each beat its period. `clear` is the depth at which a dip cannot be
 * noise. With `takes_all`, every such dip is a beat. */
lymphcl_code judge_dips(const outline *o, double clear, bool takes_all, buffer *dips,
                        rhythm_report *report);

#endif
