/* Reading an export a block at a time, and writing it as CSV. */
#include "cli/export_table.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { BLOCK_VALUES = 16384 };

static void load_block(export_table *s)
{
    for (column *c = s->columns; c < s->columns + s->width; c++) {
        size_t first = c->only_axis < 0 ? 0 : (size_t)c->only_axis, size = 1;
        if (first + c->rank > s->rank)
            die(EXIT_INPUT, "'%s' has too many axes; the result is damaged", c->path);
        for (size_t axis = first; axis < first + c->rank; axis++)
            size *= s->count[axis];
        free(c->values);
        lymphcl_table_free(c->texts);
        c->values = must_allocate(size, sizeof *c->values);
        c->texts = NULL;
        must(c->is_text
                 ? lymphcl_result_read_text(s->result, c->path, s->start[first], size, &c->texts)
                 : lymphcl_result_read_block(s->result, c->path, c->rank, s->start + first,
                                             s->count + first, NULL, c->values));
    }
}

static void print_number(double value)
{
    char text[32];
    for (int digits = 15; digits <= 17; digits++) {
        snprintf(text, sizeof text, "%.*g", digits, value);
        if (strtod(text, NULL) == value)
            break;
    }
    fputs(text, stdout);
}

static size_t place_in_block(const export_table *s, const column *c, const size_t *at)
{
    size_t place = 0;
    for (size_t axis = 0; axis < c->rank; axis++)
        place = place * s->count[axis] + at[axis];
    return c->only_axis < 0 ? place : at[c->only_axis];
}

/* A traced member that ended early has nothing from there on. */
static bool row_is_empty(const export_table *s, const size_t *at)
{
    for (const column *c = s->columns; c < s->columns + s->width; c++)
        if (c->only_axis < 0 && !isnan(c->values[place_in_block(s, c, at)]))
            return false;
    return s->rank > 2 && !s->keeps_empty_rows;
}

static void print_row(const export_table *s, const size_t *at)
{
    for (const column *c = s->columns; c < s->columns + s->width; c++) {
        size_t place = place_in_block(s, c, at);
        double value = converted(c->values[place], c->factor);
        const char *word = c->word && !s->bare && fabs(value) < 1e3 ? c->word((int)value) : NULL;
        if (c->is_text)
            print_cell_text(lymphcl_table_text(c->texts, place, "text"));
        else if (word)
            fputs(word, stdout);
        else if (isnan(value))
            fputs(s->bare ? "nan" : "", stdout);
        else
            print_number(value);
        putchar(c + 1 == s->columns + s->width ? '\n' : s->bare ? ' ' : ',');
    }
}

/* Counts through `limit`, last axis fastest. Returns false after the end. */
static bool advance(size_t *at, const size_t *step, const size_t *limit, size_t rank)
{
    while (rank-- > 0) {
        at[rank] += step ? step[rank] : 1;
        if (at[rank] < limit[rank])
            return true;
        at[rank] = 0;
    }
    return false;
}

void print_rows(export_table *s, int lymphangion)
{
    size_t step[MOST_AXES] = {0}, room = BLOCK_VALUES;
    for (size_t axis = s->rank; axis-- > 0;) {
        if (s->shape[axis] == 0)
            return;
        step[axis] = s->shape[axis] < room ? s->shape[axis] : room;
        room = step[axis] < s->shape[axis] ? 1 : room / step[axis];
    }
    do {
        for (size_t axis = 0; axis < s->rank; axis++)
            s->count[axis] = s->shape[axis] - s->start[axis] < step[axis]
                                 ? s->shape[axis] - s->start[axis]
                                 : step[axis];
        load_block(s);
        size_t at[MOST_AXES] = {0}, across = s->rank > 2 ? 2 : 1;
        do {
            if (!row_is_empty(s, at) &&
                (lymphangion < 0 || s->start[across] + at[across] == (size_t)lymphangion))
                print_row(s, at);
        } while (advance(at, NULL, s->count, s->rank));
    } while (!ferror(stdout) && advance(s->start, step, s->shape, s->rank));
}

void print_header(const export_table *s)
{
    for (const column *c = s->columns; c < s->columns + s->width; c++) {
        char *heading = *shown_unit(c->unit) ? must_format("%s (%s)", c->name, shown_unit(c->unit))
                                             : must_format("%s", c->name);
        if (strpbrk(heading, ",\"\n=+@") || *heading == '-')
            print_cell_text(heading);
        else
            fputs(heading, stdout);
        putchar(c + 1 == s->columns + s->width ? '\n' : ',');
        free(heading);
    }
}
