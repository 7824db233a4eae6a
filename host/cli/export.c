/* lymphcl export. Every table is a set of datasets that share their axes, with a row for each point
 * of those axes. */
#include "cli/report.h"

#include <csv.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { MOST_AXES = 4, BLOCK_VALUES = 16384 };

typedef struct {
    char *name, *unit, *path;
    size_t rank;   /* it spans the table's first `rank` axes, */
    int only_axis; /* or, if this is not negative, it labels that one */
    bool is_text;
    const char *(*word)(int value);
    double *values;
    lymphcl_table *texts;
} column;

typedef struct {
    lymphcl_result *result;
    size_t rank, shape[MOST_AXES], start[MOST_AXES], count[MOST_AXES];
    column *columns;
    size_t width;
    bool bare; /* numbers alone, with blanks between them */
} sheet;

static column *add_column(sheet *s, const char *group, const char *dataset, const char *name)
{
    column *grown = realloc(s->columns, (s->width + 1) * sizeof *grown);
    if (!grown)
        die(EXIT_MACHINE, "out of memory");
    s->columns = grown;
    column *c = &grown[s->width++];
    *c = (column){.name = must_format("%s", name),
                  .path = must_format("%s/%s", group, dataset),
                  .only_axis = -1};
    c->unit = attribute_text(s->result, c->path, "units");
    while (c->rank < MOST_AXES && lymphcl_result_extent(s->result, c->path, c->rank) > 0)
        c->rank++;
    return c;
}

static column *add_axis(sheet *s, const char *group, const char *dataset, const char *name)
{
    column *c = add_column(s, group, dataset, name);
    c->only_axis = (int)s->rank;
    s->shape[s->rank++] = lymphcl_result_extent(s->result, c->path, 0);
    return c;
}

static void add_member_columns(sheet *s)
{
    lymphcl_table *all;
    must(lymphcl_result_list(s->result, "/", &all));
    add_axis(s, "", "member", "member");
    add_axis(s, "", "lymphangion", "lymphangion");
    for (size_t i = 0; i < lymphcl_table_rows(all); i++) {
        const char *name = lymphcl_table_text(all, i, "name");
        if (strcmp(lymphcl_table_text(all, i, "role"), "axis") == 0)
            continue;
        column *c = add_column(s, "", name, name);
        c->is_text = strcmp(name, "label") == 0;
        c->word = strcmp(name, "status") == 0          ? lymphcl_status_name
                  : strcmp(name, "failure_cause") == 0 ? lymphcl_cause_name
                                                       : NULL;
    }
    lymphcl_table_free(all);
}

static const char *table_of(const char *dataset)
{
    return strncmp(dataset, "cycle_", 6) == 0   ? "cycles"
           : strncmp(dataset, "valve_", 6) == 0 ? "valves"
           : strstr(dataset, "_field")          ? "fields"
                                                : "traces";
}

static void add_group_columns(sheet *s, const char *table)
{
    bool is_study = strcmp(table, "sensitivity") == 0;
    const char *group = is_study ? table : "traces";
    lymphcl_table *all;
    must(lymphcl_result_list(s->result, group, &all));
    for (size_t i = 0; i < lymphcl_table_rows(all); i++) {
        const char *name = lymphcl_table_text(all, i, "name");
        if (strcmp(lymphcl_table_text(all, i, "role"), "axis") == 0 ||
            (is_study ? strncmp(name, "base_", 5) == 0 : strcmp(table_of(name), table) != 0))
            continue;
        if (s->rank == 0 && is_study) {
            add_axis(s, group, "parameter", "parameter")->is_text = true;
            add_axis(s, group, "index", "index")->is_text = true;
        } else if (s->rank == 0) {
            const char *along = strcmp(table, "cycles") == 0 ? "cycle" : "time";
            const char *across = strcmp(table, "valves") == 0 ? "valve" : "lymphangion";
            add_axis(s, group, "traced_member", "member");
            add_axis(s, group, along, along);
            add_axis(s, group, across, across);
            if (strcmp(table, "fields") == 0)
                add_axis(s, group, "x", "x");
        }
        add_column(s, group, name, name);
    }
    lymphcl_table_free(all);
    if (s->rank == 0)
        die(EXIT_INPUT, "this result holds no %s; %s, and run it again", table,
            is_study ? "vary some parameters in the design"
                     : "ask for them under 'output: traces:' in the ensemble");
}

static void free_column(column *c)
{
    free(c->name);
    free(c->unit);
    free(c->path);
    free(c->values);
    lymphcl_table_free(c->texts);
}

static size_t find_column(const sheet *s, size_t from, const char *name)
{
    while (from < s->width && strcasecmp(s->columns[from].name, name) != 0)
        from++;
    return from;
}

/* The axes stay unless the table is bare, so that a row can still be told from the next. */
static void keep_columns(sheet *s, char *list)
{
    size_t kept = s->bare ? 0 : s->rank;
    for (char *name = strtok(list, ", "); name; name = strtok(NULL, ", ")) {
        size_t at = find_column(s, 0, name);
        if (at == s->width) {
            fputs("the columns are:", stderr);
            for (size_t c = 0; c < s->width; c++)
                fprintf(stderr, " %s", s->columns[c].name);
            fputc('\n', stderr);
            die(EXIT_INPUT, "--columns: there is no column '%s'; choose from those above", name);
        }
        if (at < kept)
            continue;
        column chosen = s->columns[at];
        s->columns[at] = s->columns[kept];
        s->columns[kept++] = chosen;
    }
    while (s->width > kept)
        free_column(&s->columns[--s->width]);
}

static void load_block(sheet *s)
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

/* A spreadsheet runs a cell that starts like a formula, even a quoted one; an apostrophe stops it.
 */
static void print_cell_text(const char *text)
{
    const char *first = text + strspn(text, " \t\r\n");
    char *safe = must_format(
        "%s%s", (*first && strchr("=+-@", *first)) || *text == '\t' || *text == '\r' ? "'" : "",
        text);
    csv_fwrite(stdout, safe, strlen(safe));
    free(safe);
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

static size_t place_in_block(const sheet *s, const column *c, const size_t *at)
{
    size_t place = 0;
    for (size_t axis = 0; axis < c->rank; axis++)
        place = place * s->count[axis] + at[axis];
    return c->only_axis < 0 ? place : at[c->only_axis];
}

/* A traced member that ended early has nothing from there on. */
static bool row_is_empty(const sheet *s, const size_t *at)
{
    for (const column *c = s->columns; c < s->columns + s->width; c++)
        if (c->only_axis < 0 && !isnan(c->values[place_in_block(s, c, at)]))
            return false;
    return s->rank > 2;
}

static void print_row(const sheet *s, const size_t *at)
{
    for (const column *c = s->columns; c < s->columns + s->width; c++) {
        size_t place = place_in_block(s, c, at);
        double value = c->values[place];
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

static void print_rows(sheet *s, int lymphangion)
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

static void print_header(const sheet *s)
{
    for (const column *c = s->columns; c < s->columns + s->width; c++) {
        char *heading = *shown_unit(c->unit) ? must_format("%s (%s)", c->name, c->unit)
                                             : must_format("%s", c->name);
        if (strpbrk(heading, ",\"\n=+@") || *heading == '-')
            print_cell_text(heading);
        else
            fputs(heading, stdout);
        putchar(c + 1 == s->columns + s->width ? '\n' : ',');
        free(heading);
    }
}

static char *index_names(void)
{
    lymphcl_table *t;
    must(lymphcl_list_indexes(&t));
    char *list = must_format("%s", "");
    for (size_t i = 0; i < lymphcl_table_rows(t); i++) {
        char *longer = must_format("%s%s%s", list, i ? " " : "", lymphcl_table_text(t, i, "name"));
        free(list);
        list = longer;
    }
    lymphcl_table_free(t);
    return list;
}

static void check_salib(const sheet *s, const char *table, int lymphangion)
{
    if (table)
        die(EXIT_INPUT, "--format salib writes the members' indexes; leave out --%s", table);
    if (s->shape[1] > 1 && lymphangion < 0)
        die(EXIT_INPUT,
            "SALib takes one row for each member; choose one of the %zu lymphangions with "
            "--lymphangion",
            s->shape[1]);
    size_t lacking =
        count_status(s->result, LYMPHCL_FAILED) + count_status(s->result, LYMPHCL_NO_CYCLE);
    if (lacking > 0)
        fprintf(stderr,
                "warning: %zu members failed or had no cycle; their rows hold nan, which SALib "
                "cannot analyse\n",
                lacking);
}

int command_export(int argc, const char **argv)
{
    static const char *const tables[] = {NULL,     "traces", "valves",
                                         "fields", "cycles", "sensitivity"};
    static char *format, *columns, *chosen;
    static int table;
    static const struct poptOption options[] = {
        {"format", 0, POPT_ARG_STRING, &format, 0, "salib: bare numbers for 'salib analyze -Y'",
         "csv|salib"},
        {"columns", 0, POPT_ARG_STRING, &columns, 0, "only these, with commas between them",
         "LIST"},
        {"lymphangion", 0, POPT_ARG_STRING, &chosen, 0, "only this lymphangion", "N"},
        {"traces", 0, POPT_ARG_VAL, &table, 1, "the time series, in place of the indexes", NULL},
        {"valves", 0, POPT_ARG_VAL, &table, 2, "the valves' time series", NULL},
        {"fields", 0, POPT_ARG_VAL, &table, 3, "the space-time fields", NULL},
        {"cycles", 0, POPT_ARG_VAL, &table, 4, "the indexes of each cycle", NULL},
        {"sensitivity", 0, POPT_ARG_VAL, &table, 5, "the sensitivity measures", NULL},
        POPT_TABLEEND};
    const char *path = parse_options(argc, argv, options, "OUT.h5 [OPTION...]");
    const int lymphangion = whole_option("lymphangion", chosen, -1);
    sheet s = {.bare = format && strcasecmp(format, "salib") == 0};
    if (format && !s.bare && strcasecmp(format, "csv") != 0)
        die(EXIT_INPUT, "--format %s: choose csv or salib", format);
    must(lymphcl_result_open(path, &s.result));
    if (lymphangion < -1 || lymphangion >= (int)lymphcl_result_lymphangions(s.result))
        die(EXIT_INPUT, "--lymphangion %d: they are numbered 0 to %zu", lymphangion,
            lymphcl_result_lymphangions(s.result) - 1);
    if (attribute_number(s.result, "/", "partial") != 0)
        fputs("warning: this run is partial; members that are not finished have the status "
              "'pending'\n",
              stderr);
    if (table)
        add_group_columns(&s, tables[table]);
    else
        add_member_columns(&s);
    if (s.bare)
        check_salib(&s, tables[table], lymphangion);
    if (s.bare && !columns) {
        columns = index_names();
        fprintf(stderr, "columns, from 0: %s\n", columns);
    }
    if (columns)
        keep_columns(&s, columns);
    if (!s.bare)
        print_header(&s);
    print_rows(&s, table == 2 || table == 5 ? -1 : lymphangion);
    while (s.width > 0)
        free_column(&s.columns[--s.width]);
    free(s.columns);
    lymphcl_result_free(s.result);
    return EXIT_DONE;
}
