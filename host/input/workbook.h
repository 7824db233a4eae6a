/* An .xlsx workbook: its sheets, and the strings and styles that they share (ECMA-376, part 1). */
#ifndef LYMPHCL_INPUT_WORKBOOK_H
#define LYMPHCL_INPUT_WORKBOOK_H

#include "base/text.h"
#include "input/package.h"

/* What a cell's style makes of its number. */
typedef enum { SHOWN_PLAIN, SHOWN_AS_PERCENT, SHOWN_AS_TIME, SHOWN_AS_DATE } number_look;

typedef struct {
    char text[256];
} part_name;

typedef struct {
    char name[128];
    short_text relation;
    part_name part; /* empty unless it is a sheet of cells */
    bool is_hidden;
} sheet_entry;

typedef struct {
    package package;
    buffer sheets; /* sheet_entry */
    buffer texts;  /* zero-ended */
    buffer shared; /* uint32_t: offsets into those */
    buffer looks;  /* a byte for each style */
    bool counts_from_1904;
    bool is_in_phonetics; /* a reading aid within a string, and no part of it */
} workbook;

/* The bytes must outlive it. Close it whatever this returns. */
lymphcl_code workbook_open(workbook *w, const buffer *bytes, const char *name);
void workbook_close(workbook *w);
/* For the handlers of a part that holds strings. They add to the one that `texts` ends with. */
void workbook_open_in_string(workbook *w, const char *tag);
void workbook_close_in_string(workbook *w, const char *tag, const char *text);

#endif
