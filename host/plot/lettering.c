#include "plot/lettering.h"

#include "console/shown_units.h"

#include <math.h>
#include <string.h>

const char *printed_unit(const char *unit)
{
    static const char *const signs[][2] = {{"um", "\u00b5m"},
                                           {"uL", "\u00b5L"},
                                           {"H2O", "H\u2082O"},
                                           {"m2", "m\u00b2"},
                                           {"m3", "m\u00b3"}};
    static char text[128];
    char *end = text;
    for (const char *at = shown_unit(unit); *at && end < text + sizeof text - 8;) {
        size_t k = 0;
        while (k < COUNT_OF(signs) && strncmp(at, signs[k][0], strlen(signs[k][0])) != 0)
            k++;
        if (k < COUNT_OF(signs)) {
            end = stpcpy(end, signs[k][1]);
            at += strlen(signs[k][0]);
        } else {
            *end++ = *at++;
        }
    }
    *end = '\0';
    return text;
}

const char *with_unit(const char *name, const char *unit)
{
    static char text[256];
    bool ends_line = *name && name[strlen(name) - 1] == '\n';
    if (*shown_unit(unit))
        snprintf(text, sizeof text, "%s%s(%s)", name, ends_line ? "" : " ", printed_unit(unit));
    else
        snprintf(text, sizeof text, "%.*s", (int)strlen(name) - ends_line, name);
    return text;
}

/* Of DejaVu Sans, the widest of the usual fonts. */
static double byte_width(unsigned char c)
{
    if (c >= 0x80)
        return c < 0xc0 ? 0 : c > 0xe2 ? 14 : 9;
    return strchr("iljtfrI .,:;'()|!/-", c) ? 5 : strchr("mwMW@%=", c) ? 13 : c < 'a' ? 9.5 : 8.5;
}

double text_width(const char *text)
{
    double width = 0;
    for (; *text; text++)
        width += byte_width((unsigned char)*text);
    return width;
}

char *shortened(const char *text, size_t most)
{
    size_t length = strnlen(text, most);
    while (length > 0 && (text[length] & 0xc0) == 0x80)
        length--;
    char *line = must_format("%.*s%s", (int)length, text, text[length] ? "\u2026" : "");
    for (char *c = line; (c = strchr(c, '\n'));)
        *c = ' ';
    return line;
}

char *wrapped(const char *text, double width)
{
    char *lines = must_format("%s", text), *best = NULL;
    const double whole = text_width(text);
    for (char *c = lines; whole > width && (c = strchr(c, ' ')); c++)
        if (!best || fabs(text_width(c) - whole / 2) < fabs(text_width(best) - whole / 2))
            best = c;
    if (best)
        *best = '\n';
    return lines;
}
