#include "base/table.h"

#include "base/buffer.h"
#include "base/text.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    size_t column, text; /* its number, and an offset into the strings */
    double number;
    bool is_number;
} cell;

struct lymphcl_table {
    buffer strings, cells, row_starts;
    buffer column_names; /* offsets into the strings */
};

lymphcl_table *table_new(void)
{
    return calloc(1, sizeof(lymphcl_table));
}

void table_add_row(lymphcl_table *table)
{
    if (table)
        buffer_add(&table->row_starts, &(size_t){ITEM_COUNT(table->cells, cell)}, sizeof(size_t));
}

size_t lymphcl_table_columns(const lymphcl_table *table)
{
    return table ? ITEM_COUNT(table->column_names, size_t) : 0;
}

const char *lymphcl_table_column_name(const lymphcl_table *table, size_t column)
{
    return column < lymphcl_table_columns(table)
               ? table->strings.data + ITEMS(table->column_names, size_t)[column]
               : NULL;
}

/* The number of columns, if there is no such one. */
static size_t column_named(const lymphcl_table *table, const char *name)
{
    size_t column = 0;
    while (column < lymphcl_table_columns(table) &&
           strcmp(lymphcl_table_column_name(table, column), name) != 0)
        column++;
    return column;
}

size_t table_add_column(lymphcl_table *table, const char *column)
{
    if (!table || table->strings.failed)
        return 0;
    const size_t position = column_named(table, column);
    if (position == lymphcl_table_columns(table)) {
        buffer_add(&table->column_names, &table->strings.size, sizeof(size_t));
        buffer_add(&table->strings, column, strlen(column) + 1);
    }
    return position;
}

static void put(lymphcl_table *table, const char *column, const char *text, const double *number)
{
    const size_t position = table_add_column(table, column);
    if (!table || table->strings.failed)
        return;
    cell c = {position, table->strings.size, number ? *number : NAN, number != NULL};
    buffer_add(&table->strings, text, strlen(text) + 1);
    buffer_add(&table->cells, &c, sizeof c);
}

void table_put_text(lymphcl_table *table, const char *column, const char *text)
{
    put(table, column, text, NULL);
}

void table_put_number(lymphcl_table *table, const char *column, double value)
{
    put(table, column, number_text(value).text, &value);
}

lymphcl_code table_finish(lymphcl_table *table, lymphcl_code code, lymphcl_table **out)
{
    if (code == LYMPHCL_OK && (!table || table->strings.failed || table->cells.failed ||
                               table->column_names.failed || table->row_starts.failed))
        code = out_of_memory();
    if (code != LYMPHCL_OK)
        lymphcl_table_free(table);
    *out = code == LYMPHCL_OK ? table : NULL;
    return code;
}

size_t lymphcl_table_rows(const lymphcl_table *table)
{
    return table ? ITEM_COUNT(table->row_starts, size_t) : 0;
}

static const cell *find(const lymphcl_table *table, size_t row, const char *column)
{
    size_t rows = lymphcl_table_rows(table);
    if (row >= rows)
        return NULL;
    const size_t wanted = column_named(table, column);
    const size_t *starts = ITEMS(table->row_starts, size_t);
    size_t end = row + 1 < rows ? starts[row + 1] : ITEM_COUNT(table->cells, cell);
    for (size_t i = starts[row]; i < end; i++) {
        const cell *c = &ITEMS(table->cells, cell)[i];
        if (c->column == wanted)
            return c;
    }
    return NULL;
}

const char *lymphcl_table_text(const lymphcl_table *table, size_t row, const char *column)
{
    const cell *c = find(table, row, column);
    return c ? table->strings.data + c->text : "";
}

double lymphcl_table_number(const lymphcl_table *table, size_t row, const char *column)
{
    const cell *c = find(table, row, column);
    return c ? c->number : NAN;
}

int lymphcl_table_is_number(const lymphcl_table *table, size_t row, const char *column)
{
    const cell *c = find(table, row, column);
    return c && c->is_number;
}

void lymphcl_table_free(lymphcl_table *table)
{
    if (!table)
        return;
    buffer_free(&table->strings);
    buffer_free(&table->cells);
    buffer_free(&table->column_names);
    buffer_free(&table->row_starts);
    free(table);
}
