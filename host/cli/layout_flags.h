/* The flags with which run and tune choose a layout. */
#ifndef LYMPHCL_CLI_LAYOUT_FLAGS_H
#define LYMPHCL_CLI_LAYOUT_FLAGS_H

#include "console/console.h"

const struct poptOption *layout_options(void);
void set_layout(lymphcl_run *run);
/* `value` is NULL if the flag was not given. */
void set_run_option(lymphcl_run *run, const char *option, const char *value);

#endif
