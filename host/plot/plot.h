#ifndef LYMPHCL_PLOT_PLOT_H
#define LYMPHCL_PLOT_PLOT_H

int command_plot(int argc, const char **argv);

#endif
