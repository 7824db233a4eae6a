/* One lymphangion's constants in SI, and what follows from them in closed form. */
#ifndef LYMPHCL_MODEL_LYMPHANGION_H
#define LYMPHCL_MODEL_LYMPHANGION_H

#include "model/physics.h"
#include "model/spec.h"

typedef struct {
    tube law;
    efmc pacemaker;
    stimulus_law stimulus;
    double r0, area0, length, rho;
    double k_per_modulus, k_min, k_max; /* the least includes the tone */
    double friction, shear_factor;
    double t_excited;
    double trigger; /* the stimulus that the k_Ca rates assume to fire a beat */
    double band;    /* 2 sqrt(b1 / a1): the rest state is a spiral within this of a2 */
} lymphangion;

double si_value(const spec *s, const double *values, parameter_id id, int item);
/* 2 (gamma + 2) pi mu / (rho A0) [1/s] */
double friction_rate(const spec *s, const double *values, double area0);
lymphangion lymphangion_make(const spec *s, const double *values, int item);
/* A / A0 under a transmural pressure [Pa] at stiffness k; NaN if the law has no such area. */
double lymphangion_area(const lymphangion *l, double pressure, double k);
/* A / A0 at a diameter [um]. */
double lymphangion_area_at_diameter(const lymphangion *l, double diameter);
/* The paper's estimate [1/s], if a beat fires when the stimulus reaches `trigger`. */
double lymphangion_frequency(const lymphangion *l, double area, double shear, double trigger);

#endif
