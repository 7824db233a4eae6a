/* Text and numbers, always as in the C locale whatever the calling program has set. */
#ifndef LYMPHCL_BASE_TEXT_H
#define LYMPHCL_BASE_TEXT_H

#include "base/error.h"

#include <stdarg.h>
#include <stdbool.h>

int format_list(char *out, size_t size, const char *format, va_list arguments);
void format_text(char *out, size_t size, const char *format, ...) PRINTF_LIKE(3);

typedef struct {
    char text[96];
} short_text;

/* The shortest text that reads back as exactly this number. */
short_text number_text(double value);
/* The start of a user's text, fit to quote in a message. */
short_text excerpt(const char *text);
/* The same, but one that is cut short ends in a hash, so that different texts stay different. */
short_text distinct_excerpt(const char *text);

/* Reads a finite decimal number, with an ASCII or Unicode minus. Returns what follows it, or NULL
 * if the text does not start with one. */
const char *read_number(const char *text, double *value);
/* Drops the binary noise of a conversion: 0.0477 * 1000 becomes the double nearest to 47.7. */
double tidy_number(double value);

bool is_digit(char c);
/* The length in bytes of the blank that starts the text, no-break spaces included. */
size_t blank_length(const char *text);
const char *skip_blanks(const char *text);
char *trim(char *text);
/* Equal but for the case of ASCII letters. */
bool same_word(const char *a, const char *b);
/* The position of a word in a NULL-ended list, or -1. */
int word_position(const char *word, const char *const *words);

/* Finds the candidate that a misspelt word most likely meant. */
typedef struct {
    const char *word, *best;
    size_t distance;
} suggestion;

void suggest(suggestion *s, const char *candidate);
/* "; did you mean 'x'?", or nothing. */
short_text suggestion_text(const suggestion *s);

#endif
