/* One vessel's recording, with its steps, its beats and the events that are none. */
#ifndef LYMPHCL_PLOT_RECORDING_H
#define LYMPHCL_PLOT_RECORDING_H

#include "plot/figure.h"

typedef struct {
    lymphcl_recording *recording;
    size_t number;
} drawn_vessel;

/* For a drawing whose subject is a drawn_vessel. */
void draw_recording(figure *f, void *vessel);

#endif
