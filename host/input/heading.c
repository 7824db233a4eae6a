#include "input/heading.h"

#include "model/targets.h"
#include "model/units.h"

#include <string.h>

/* "dyn cm-2" and "1/Pa/s" are the longest. */
enum { MOST_UNIT_WORDS = 3 };

typedef struct {
    const char *start, *end;
} span;

static size_t separator_length(const char *text)
{
    return *text && strchr("_/,;:=|\"()[]\n", *text) ? 1 : blank_length(text);
}

static span word_from(const char *text, const char *end)
{
    for (size_t length; text < end && (length = separator_length(text)) > 0;)
        text += length;
    span word = {text, text};
    while (word.end < end && separator_length(word.end) == 0)
        word.end++;
    return word;
}

static short_text text_of(span s)
{
    char copy[sizeof(short_text)];
    size_t length = (size_t)(s.end - s.start);
    format_text(copy, sizeof copy, "%.*s", (int)(length < sizeof copy ? length : sizeof copy),
                s.start);
    return excerpt(trim(copy));
}

const char *next_word(const char *text, short_text *word)
{
    span found = word_from(text, text + strlen(text));
    *word = text_of(found);
    return found.end > found.start ? found.end : NULL;
}

/* The longest unit that begins with this word; empty if there is none. */
static span unit_from(span word, const char *end)
{
    span unit = {word.start, word.start};
    for (int count = 0; count < MOST_UNIT_WORDS && word.end > word.start; count++) {
        /* "P_a" is a name, and not the pascal. */
        bool is_subscript = count == 1 && word.end - unit.start == 3 && unit.start[1] == '_';
        if (!is_subscript && is_unit_word(text_of((span){unit.start, word.end}).text))
            unit.end = word.end;
        word = word_from(word.end, end);
    }
    return unit;
}

const char *next_unit(const char *text, const char *end, short_text *unit)
{
    bool follows_number = false;
    for (span word = word_from(text, end); word.end > word.start;
         text = word.end, word = word_from(text, end)) {
        span found = unit_from(word, end);
        bool is_of_value = follows_number && skip_blanks(text) == word.start;
        *unit = text_of(found);
        if (found.end > found.start && !is_of_value)
            return found.end;
        double value;
        follows_number = read_number(word.start, &value) == word.end;
        word.end = found.end > word.end ? found.end : word.end;
    }
    return NULL;
}

/* The last pair of brackets that holds a unit or, if `unknown_too`, that ends the heading. */
static span bracketed_unit(span cell, bool unknown_too)
{
    span found = {cell.end, cell.end};
    const char *open = NULL;
    int depth = 0;
    for (const char *at = cell.start; at < cell.end; at++) {
        if ((*at == '(' || *at == '[') && depth++ == 0)
            open = at;
        if ((*at != ')' && *at != ']') || depth == 0 || --depth > 0)
            continue;
        if (is_unit(text_of((span){open + 1, at}).text) || (unknown_too && at + 1 == cell.end))
            found = (span){open, at + 1};
    }
    return found;
}

/* Whether a parameter's name ends within the word, as in "M_rg.trunk". */
static bool has_place(span cell, span word)
{
    const char *dot = memchr(word.start, '.', (size_t)(word.end - word.start));
    return dot && is_parameter_name(text_of((span){cell.start, dot}).text);
}

/* The last unit among the words that follow a parameter's name, since E_min and M_st hold one. */
static span bare_unit(span cell)
{
    span found = {cell.end, cell.end};
    const char *after_name = cell.start;
    for (span word = word_from(cell.start, cell.end); word.end > word.start;
         word = word_from(word.end, cell.end))
        if (is_parameter_name(text_of((span){cell.start, word.end}).text) || has_place(cell, word))
            after_name = word.end;
    for (span word = word_from(after_name, cell.end); word.end > word.start;) {
        span unit = unit_from(word, cell.end);
        if (unit.end > unit.start)
            found = unit;
        word = word_from(unit.end > word.end ? unit.end : word.end, cell.end);
    }
    return found;
}

/* The end of the name before a unit, without what joins them: a mark, or the word "in". */
static const char *end_of_name(span before)
{
    const char *end = before.start;
    for (span word = word_from(before.start, before.end); word.end > word.start;) {
        span next = word_from(word.end, before.end);
        bool joins = next.end == next.start && word.start > before.start && word.start[-1] == ' ' &&
                     same_word(text_of(word).text, "in");
        end = joins ? end : word.end + (word.end < before.end && strchr(")]", *word.end));
        word = next;
    }
    return end;
}

/* Chinese and Japanese keyboards type brackets of full width. */
static span with_plain_brackets(const char *text, char *out)
{
    static const char *const wide[] = {"\uff08", "\uff09", "\uff3b", "\uff3d"};
    static const char plain[] = "()[]";
    char *end = out;
    while (*text) {
        size_t i = 0;
        while (plain[i] && strncmp(text, wide[i], strlen(wide[i])) != 0)
            i++;
        *end++ = *(plain[i] ? &plain[i] : text);
        text += plain[i] ? strlen(wide[i]) : 1;
    }
    *end = '\0';
    return (span){out, end};
}

heading heading_of(const char *typed)
{
    heading h = {"", {""}};
    if (strnlen(typed, LONGEST_HEADING + 1) > LONGEST_HEADING) {
        format_text(h.name, sizeof h.name, "%s", excerpt(typed).text);
        return h;
    }
    char cell[LONGEST_HEADING + 1] = "";
    const span all = with_plain_brackets(typed, cell);
    span unit = bracketed_unit(all, false);
    unit = unit.end > unit.start ? unit : bare_unit(all);
    unit = unit.end > unit.start ? unit : bracketed_unit(all, true);
    bool has_brackets = *unit.start == '(' || *unit.start == '[';
    h.unit = text_of((span){unit.start + has_brackets, unit.end - has_brackets});
    const char *name_end =
        has_brackets || !*unit.start ? unit.start : end_of_name((span){cell, unit.start});
    char name[sizeof h.name];
    format_text(name, sizeof name, "%.*s%s", (int)(name_end - cell), cell, unit.end);
    format_text(h.name, sizeof h.name, "%s", trim(name));
    return h;
}

heading heading_in(const topology *vessel, const char *typed)
{
    heading whole = {"", {""}};
    if (!is_network(vessel) || target_parse(typed, vessel, &(target){0}) != LYMPHCL_OK)
        return heading_of(typed);
    format_text(whole.name, sizeof whole.name, "%s", typed);
    return whole;
}

bool heading_is_only_a_unit(const char *cell)
{
    heading h = heading_of(cell);
    return !h.name[0] && is_unit(h.unit.text);
}

bool is_row_number_heading(const char *cell)
{
    static const char *const names[] = {"",     "Unnamed: 0", "index", "X",
                                        "...1", "member",     "row",   NULL};
    return word_position(cell, names) >= 0;
}
