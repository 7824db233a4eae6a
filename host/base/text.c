#include "base/text.h"

#include <locale.h>
#include <math.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <xxhash.h>

static locale_t c_locale;
static pthread_once_t c_locale_once = PTHREAD_ONCE_INIT;

static void make_c_locale(void)
{
    c_locale = newlocale(LC_ALL_MASK, "C", (locale_t)0);
}

static locale_t enter_c_locale(void)
{
    pthread_once(&c_locale_once, make_c_locale);
    return uselocale(c_locale);
}

int format_list(char *out, size_t size, const char *format, va_list arguments)
{
    locale_t outer = enter_c_locale();
    int length = vsnprintf(out, size, format, arguments);
    uselocale(outer);
    return length;
}

void format_text(char *out, size_t size, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    format_list(out, size, format, arguments);
    va_end(arguments);
}

static double to_double(const char *text)
{
    locale_t outer = enter_c_locale();
    double value = strtod(text, NULL);
    uselocale(outer);
    return value;
}

short_text number_text(double value)
{
    short_text out;
    for (int digits = 15; digits <= 17; digits++) {
        format_text(out.text, sizeof out.text, "%.*g", digits, value);
        if (to_double(out.text) == value)
            break;
    }
    return out;
}

enum { LONGEST_EXCERPT = 60 };

short_text excerpt(const char *text)
{
    short_text out = {{0}};
    size_t length = strnlen(text, LONGEST_EXCERPT);
    while (length > 0 && (text[length] & 0xc0) == 0x80)
        length--;
    memcpy(out.text, text, length);
    for (size_t i = 0; i < length; i++)
        if ((unsigned char)text[i] < ' ')
            out.text[i] = ' ';
    if (text[length])
        memcpy(out.text + length, "...", 3);
    return out;
}

short_text distinct_excerpt(const char *text)
{
    short_text out = excerpt(text);
    const size_t length = strlen(out.text);
    if (strlen(text) > LONGEST_EXCERPT)
        format_text(out.text + length, sizeof out.text - length, "%08x",
                    XXH32(text, strlen(text), 0));
    return out;
}

bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

typedef struct {
    const char *from;
    char digits[400];
    size_t length;
} number_scan;

static void keep(number_scan *scan, char c, size_t consumed)
{
    if (scan->length < sizeof scan->digits - 1)
        scan->digits[scan->length++] = c;
    scan->from += consumed;
}

static void scan_sign(number_scan *scan)
{
    if (strncmp(scan->from, "\u2212", 3) == 0 || strncmp(scan->from, "\u2013", 3) == 0)
        keep(scan, '-', 3);
    else if (*scan->from == '-' || *scan->from == '+')
        keep(scan, *scan->from, 1);
}

static size_t scan_digits(number_scan *scan)
{
    size_t count = 0;
    for (; is_digit(*scan->from); count++)
        keep(scan, *scan->from, 1);
    return count;
}

const char *read_number(const char *text, double *value)
{
    number_scan scan;
    scan.from = text;
    scan.length = 0;
    scan_sign(&scan);
    size_t digits = scan_digits(&scan);
    if (*scan.from == '.') {
        keep(&scan, '.', 1);
        digits += scan_digits(&scan);
    }
    const char *end = scan.from;
    if (*end == 'e' || *end == 'E') {
        keep(&scan, 'e', 1);
        scan_sign(&scan);
        if (scan_digits(&scan) > 0)
            end = scan.from;
    }
    if (digits == 0 || scan.length == sizeof scan.digits - 1)
        return NULL;
    scan.digits[scan.length] = '\0';
    *value = to_double(scan.digits) + 0.0;
    return isfinite(*value) ? end : NULL;
}

double tidy_number(double value)
{
    char text[32];
    format_text(text, sizeof text, "%.15g", value);
    return to_double(text) + 0.0;
}

size_t blank_length(const char *text)
{
    if (*text == ' ' || *text == '\t')
        return 1;
    if ((unsigned char)*text < 0x80)
        return 0;
    static const char *const wide[] = {"\u00a0", "\u2009", "\u202f", "\u200b", "\ufeff"};
    for (size_t i = 0; i < COUNT_OF(wide); i++)
        if (strncmp(text, wide[i], strlen(wide[i])) == 0)
            return strlen(wide[i]);
    return 0;
}

const char *skip_blanks(const char *text)
{
    for (size_t length; (length = blank_length(text)) > 0;)
        text += length;
    return text;
}

char *trim(char *text)
{
    text += skip_blanks(text) - text;
    char *end = text;
    for (char *at = text; *at;) {
        size_t blank = blank_length(at);
        at += blank ? blank : 1;
        if (!blank)
            end = at;
    }
    *end = '\0';
    return text;
}

static int folded(char c)
{
    return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c;
}

bool same_word(const char *a, const char *b)
{
    for (; *a && folded(*a) == folded(*b); a++)
        b++;
    return !*a && !*b;
}

int word_position(const char *word, const char *const *words)
{
    for (int i = 0; words[i]; i++)
        if (same_word(word, words[i]))
            return i;
    return -1;
}

enum { LONGEST_WORD = 40 };

static size_t least_of(size_t a, size_t b)
{
    return a < b ? a : b;
}

/* Insertions, deletions, changes and swaps of neighbours count one each. */
static size_t edit_distance(const char *a, const char *b)
{
    size_t rows = strnlen(a, LONGEST_WORD), columns = strnlen(b, LONGEST_WORD);
    size_t d[LONGEST_WORD + 1][LONGEST_WORD + 1] = {{0}};
    for (size_t i = 0; i <= rows; i++) {
        for (size_t j = 0; j <= columns; j++) {
            d[i][j] = i + j;
            if (i == 0 || j == 0)
                continue;
            size_t change = d[i - 1][j - 1] + (folded(a[i - 1]) != folded(b[j - 1]));
            d[i][j] = least_of(change, least_of(d[i - 1][j], d[i][j - 1]) + 1);
            if (i > 1 && j > 1 && folded(a[i - 1]) == folded(b[j - 2]) &&
                folded(a[i - 2]) == folded(b[j - 1]))
                d[i][j] = least_of(d[i][j], d[i - 2][j - 2] + 1);
        }
    }
    return d[rows][columns];
}

void suggest(suggestion *s, const char *candidate)
{
    size_t distance = edit_distance(s->word, candidate);
    if (distance <= 1 + strlen(candidate) / 4 && (!s->best || distance < s->distance)) {
        s->best = candidate;
        s->distance = distance;
    }
}

short_text suggestion_text(const suggestion *s)
{
    short_text out = {{0}};
    if (s->best)
        format_text(out.text, sizeof out.text, "; did you mean '%s'?", s->best);
    return out;
}
