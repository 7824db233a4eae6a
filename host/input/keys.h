/* The keys of an ensemble file, and where each belongs. */
#ifndef LYMPHCL_INPUT_KEYS_H
#define LYMPHCL_INPUT_KEYS_H

#include "input/tree.h"

/* The keys at the top of a file, and under 'network:', 'output:' and 'traces:'. Each ends with
 * NULL. */
extern const char *const section_names[], *const network_keys[], *const output_keys[],
                                                                     *const trace_keys[];

/* Where a key other than a parameter belongs, as in "under 'run:'"; or NULL. */
const char *key_home(const char *key);
/* A map with no key but these, and none twice. */
lymphcl_code node_expect_keys(const node *n, const char *const *keys);

#endif
