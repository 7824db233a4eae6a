/* A pacemaker alone, in a wall that is held at one transmural pressure and feels no flow. */
#ifndef LYMPHCL_MODEL_ISOBARIC_H
#define LYMPHCL_MODEL_ISOBARIC_H

#include "model/lymphangion.h"

typedef struct {
    pacemaker x;
    double exponent; /* of its scale */
    bool is_armed;
} beat_state;

/* From the parameters v_start, w_start, I_start and s_start. */
beat_state beat_state_at_start(const spec *s, const double *values, int item);
/* Advances it by a share of its first cycle. One that never fires stays as it is. */
void isobaric_advance(const lymphangion *l, double pressure, double share, beat_state *state);
/* Of its second cycle [1/s], or 0 if that does not come within minutes. */
double isobaric_frequency(const lymphangion *l, double pressure, beat_state start);

#endif
