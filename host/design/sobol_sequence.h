#ifndef LYMPHCL_DESIGN_SOBOL_SEQUENCE_H
#define LYMPHCL_DESIGN_SOBOL_SEQUENCE_H

#include <stddef.h>
#include <stdint.h>

enum { SOBOL_DIMENSIONS = 256 };

typedef struct {
    uint16_t polynomial, initial[11];
} sobol_dimension;

extern const sobol_dimension sobol_dimensions[SOBOL_DIMENSIONS - 1];

/* One coordinate of one point of the Owen-scrambled Sobol' sequence, strictly between 0 and 1. */
double sobol_coordinate(uint64_t seed, uint32_t point, size_t dimension);

#endif
