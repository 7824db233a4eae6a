/* How far to trust draws, after Vehtari, Gelman, Simpson, Carpenter and Buerkner (2021), Bayesian
 * Analysis 16, 667. Populations take the place of chains. Particles with a common ancestor are
 * neighbours, so correlation along a population shows what is left of their kinship. */
#ifndef LYMPHCL_FIT_DIAGNOSTICS_H
#define LYMPHCL_FIT_DIAGNOSTICS_H

#include "base/error.h"

typedef struct {
    double ess;   /* of the bulk */
    double r_hat; /* the larger of those for location and for scale */
} diagnosis;

/* `length` is even. */
lymphcl_code diagnose(const double *draws, size_t chains, size_t length, diagnosis *out);
/* Replaces values by the normal scores of their ranks. */
lymphcl_code to_normal_scores(double *values, size_t count);

#endif
