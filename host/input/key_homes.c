#include "input/key_homes.h"

#include "input/read.h"
#include "input/settings.h"

#include <string.h>

const char *key_home(const char *key)
{
    const struct {
        const char *const *keys;
        const char *home;
    } homes[] = {{section_names, "at the top of the file, with no indentation"},
                 {design_names + 1, "under 'design:'"},
                 {profile_names, "under 'initial:'"},
                 {(const char *const[]){"traces", NULL}, "under 'output:'"},
                 {trace_keys, "under 'output: traces:'"},
                 {(const char *const[]){"samples", "seed", "vary", NULL},
                  "under a sampled design, such as 'design: sobol:'"}};
    for (const setting *which = settings; which < settings + SETTING_COUNT; which++)
        if (same_word(key, which->key))
            return strcmp(which->section, "run") == 0 ? "under 'run:'" : "under 'vessel:'";
    for (size_t i = 0; i < COUNT_OF(homes); i++)
        if (word_position(key, homes[i].keys) >= 0)
            return homes[i].home;
    return NULL;
}
