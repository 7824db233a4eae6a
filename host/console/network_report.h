/* What run and summary print of a network. */
#ifndef LYMPHCL_CONSOLE_NETWORK_REPORT_H
#define LYMPHCL_CONSOLE_NETWORK_REPORT_H

#include "console/network_map.h"

/* Its vessels, sources and sinks; only the first few of each if `brief`. */
void report_network(FILE *out, lymphcl_result *result, bool brief);

#endif
