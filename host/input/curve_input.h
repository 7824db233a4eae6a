/* Waveforms and initial profiles: {points: [[x, y], ...]}, or {file: path} with `time:` and
 * `column:` to choose from a wider file. */
#ifndef LYMPHCL_INPUT_CURVE_INPUT_H
#define LYMPHCL_INPUT_CURVE_INPUT_H

#include "input/tree.h"
#include "model/spec.h"

typedef struct {
    const char *x_name, *x_unit, *y_name, *y_unit;
    double x_most, y_least, y_most;
} curve_axes;

typedef struct {
    const char *columns[2]; /* of x and y, by heading or number; NULL to find them */
} curve_choice;

/* The caller checks for other keys. */
lymphcl_code read_curve(const node *n, const curve_axes *axes, buffer *warnings, curve *c);
lymphcl_code read_curve_text(const char *text, const char *name, const curve_axes *axes,
                             const curve_choice *choice, buffer *warnings, curve *c);
/* `culprit` is 0 if x is refused, and 1 if y is. */
lymphcl_code curve_add_point(const curve_axes *axes, point p, curve *c, int *culprit);

#endif
