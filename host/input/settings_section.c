/* The vessel and run sections. */
#include "input/read.h"
#include "input/settings.h"

#include <string.h>

static lymphcl_code read_setting(const node *n, const setting *which, spec *s)
{
    void *field = (char *)s + which->offset;
    if (which->kind == SETTING_QUANTITY)
        return node_in_range(n, which->unit, which->least, which->most, field);
    /* A choice that has grown out of a flag takes all the words of one. */
    if (which->kind == SETTING_CHOICE && same_word(which->choices[0], "false") && n &&
        node_flag(n, field) == LYMPHCL_OK)
        return LYMPHCL_OK;
    if (which->kind == SETTING_CHOICE)
        return node_choice(n, which->choices, field);
    if (which->kind == SETTING_FLAG)
        return node_flag(n, field);
    double whole = *(int *)field;
    TRY(node_whole(n, which->least, which->most, &whole));
    *(int *)field = (int)whole;
    return LYMPHCL_OK;
}

lymphcl_code read_settings(const node *root, const char *section, spec *s)
{
    const node *map = node_get(root, section);
    const char *keys[SETTING_COUNT + 1] = {0};
    size_t count = 0;
    for (const setting *which = settings; which < settings + SETTING_COUNT; which++)
        if (strcmp(which->section, section) == 0)
            keys[count++] = which->key;
    TRY(node_expect_keys(map, keys));
    for (const setting *which = settings; which < settings + SETTING_COUNT; which++)
        TRY(read_setting(node_get(map, which->key), which, s));
    return LYMPHCL_OK;
}
