/* A shear that straightens a bent cloud of points: every coordinate loses a cubic in one of them.
 * It keeps volumes, and so densities. */
#ifndef LYMPHCL_FIT_BEND_H
#define LYMPHCL_FIT_BEND_H

#include <stddef.h>

enum { MOST_DIMENSIONS = 30, BEND_DEGREE = 3 };

/* All zeros is none. */
typedef struct {
    size_t along;
    double middle, reach; /* of the cloud along that axis; beyond it, the shear stays as it is */
    double terms[MOST_DIMENSIONS][BEND_DEGREE];
} bend;

/* By least squares. */
bend bend_of(const double *points, size_t count, size_t dimensions, size_t along);
/* A `sign` of -1 straightens the point, and 1 bends it back. */
void bend_point(const bend *b, size_t dimensions, double sign, double *x);

#endif
