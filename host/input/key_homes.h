#ifndef LYMPHCL_INPUT_KEY_HOMES_H
#define LYMPHCL_INPUT_KEY_HOMES_H

/* Where a key other than a parameter belongs in an ensemble file, as in "under 'run:'"; or NULL. */
const char *key_home(const char *key);

#endif
