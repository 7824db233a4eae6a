/* A recording, with every step and beat that was found in it. */
#ifndef LYMPHCL_PLOT_RECORDING_H
#define LYMPHCL_PLOT_RECORDING_H

#include "plot/figure.h"

void draw_recording(figure *f, void *recording);

#endif
