#include "input/text_columns.h"

#include "input/heading.h"
#include "model/outcome.h"
#include "model/outputs.h"

#include <string.h>

/* Ends a name that had to be changed. */
#define SUFFIX "_text"
enum { LONGEST_NAME = 48 };

bool is_label_name(const char *name)
{
    static const char *const names[] = {"label",  "labels", "name",  "case", "id",
                                        "sample", "note",   "group", NULL};
    const size_t length = strlen(name), tail = strlen(SUFFIX);
    return word_position(name, names) >= 0 ||
           (length > tail && same_word(name + length - tail, SUFFIX));
}

static bool is_taken(const spec *s, const char *name)
{
    const design *d = &s->design;
    static const char *const others[] = {"member",     "lymphangion", "cycles",
                                         "provenance", "traces",      "windows",
                                         "accuracy",   "sensitivity", NULL};
    bool taken = is_parameter_name(heading_of(name).name) || word_position(name, others) >= 0 ||
                 (design_text_count(d) > 0 && same_word(name, "label"));
    taken |= is_network(&s->topology) && (same_word(name, "vessel") || same_word(name, "network"));
    for (int k = 0; k < INDEX_COUNT; k++)
        taken |= same_word(name, indexes[k].name);
    for (int k = 0; k < FACT_COUNT; k++)
        taken |= same_word(name, facts[k].name);
    for (size_t k = 0; k < design_text_count(d); k++)
        taken |= same_word(name, ITEMS(d->text_names, short_text)[k].text);
    return taken;
}

static bool is_letter(char c)
{
    return (unsigned char)c >= 0x80 || ((c | 0x20) >= 'a' && (c | 0x20) <= 'z');
}

void add_text_column(spec *s, const char *heading_text)
{
    short_text stem, name = {""};
    heading_text = !*heading_text || same_word(heading_text, "label") ? "label" : heading_text;
    format_text(stem.text, sizeof stem.text, "%s%s", is_letter(*heading_text) ? "" : "x",
                heading_text);
    for (char *c = stem.text; *c; c++)
        if (!is_letter(*c) && !is_digit(*c))
            *c = '_';
    /* A name that has been cut and given its suffix is not cut again. */
    int length =
        (int)strnlen(stem.text, is_label_name(stem.text) ? LONGEST_NAME + 16 : LONGEST_NAME);
    while ((stem.text[length] & 0xc0) == 0x80)
        length--;
    format_text(name.text, sizeof name.text, "%.*s%s", length, stem.text,
                stem.text[length] ? SUFFIX : "");
    for (int twin = 1; twin <= MOST_TEXT_COLUMNS + 1 && is_taken(s, name.text); twin++)
        format_text(name.text, sizeof name.text, twin > 1 ? "%.*s_%d" SUFFIX : "%.*s" SUFFIX,
                    length, stem.text, twin);
    buffer_add(&s->design.text_names, &name, sizeof name);
}
