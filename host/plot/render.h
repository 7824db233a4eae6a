/* Has gnuplot draw a picture. */
#ifndef LYMPHCL_PLOT_RENDER_H
#define LYMPHCL_PLOT_RENDER_H

#include "plot/kinds.h"

void render(plot_source *s, kind k, const char *path, const char *title, bool keeps_script);

#endif
