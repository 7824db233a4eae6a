/* How likely predictions make the data. A point's predictions go by series, and then by row.
 *
 * An estimated SD has the prior of one earlier residual as large as the series' `given`, which is a
 * scaled inverse chi-squared. So it is integrated out in closed form, and drawn only for the
 * report. As a dimension of the sampler it would make a funnel. */
#ifndef LYMPHCL_FIT_RESIDUALS_H
#define LYMPHCL_FIT_RESIDUALS_H

#include "fit/problem.h"

static inline size_t prediction_count(const problem *p)
{
    return p->series_count * p->rows;
}

/* Of a problem. At a beta of 1 it is the log-likelihood; -infinity if a prediction is missing. */
double tempered_log_likelihood(const void *user, const double *predictions, double beta);

/* An estimated SD, given the series' predictions; or from its prior, if those are NULL. */
double draw_sd(const problem *p, const series *m, const double *predicted, stream *r);
/* `point` has the estimated SDs too. */
double noise_sd(const series *m, size_t row, const double *point);
/* 0 for an empty cell. */
double log_likelihood_of(const series *m, size_t row, const double *point, double predicted);

#endif
