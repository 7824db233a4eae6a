#include "input/sheet.h"

#include "model/units.h"

#include <csv.h>
#include <string.h>

enum { MOST_ROW_BYTES = 1 << 20, MOST_LINES_ABOVE_HEADER = 1000 };

static const char delimiters[] = {'\t', ';', ',', '|', ' '};

const char *row_cell(const sheet_row *row, size_t column)
{
    return column < row_size(row) ? row->text.data + ITEMS(row->starts, size_t)[column] : "";
}

void row_free(sheet_row *row)
{
    buffer_free(&row->text);
    buffer_free(&row->starts);
}

void sheet_close(sheet *s)
{
    row_free(&s->header);
}

void set_cell_error(const sheet *s, size_t line, size_t column, const char *format, ...)
{
    char message[2048];
    va_list arguments;
    va_start(arguments, format);
    format_list(message, sizeof message, format, arguments);
    va_end(arguments);
    short_text name = heading_of(row_cell(&s->header, column)).name;
    set_error("%s:%zu: row %zu, column %zu%s%s%s: %s", s->name, line, line, column + 1,
              name.text[0] ? " (" : "", name.text, name.text[0] ? ")" : "", message);
}

heading heading_of(const char *cell)
{
    heading h = {{{0}}, {{0}}};
    short_text copy = excerpt(cell);
    size_t length = strlen(copy.text), open = strcspn(copy.text, "([");
    if (open < length && strchr(")]", copy.text[length - 1])) {
        copy.text[open] = copy.text[length - 1] = '\0';
        h.unit = excerpt(trim(copy.text + open + 1));
    }
    format_text(h.name.text, sizeof h.name.text, "%s", trim(copy.text));
    return h;
}

static void keep_cell(void *text, size_t length, void *user)
{
    sheet_row *row = user;
    size_t start = row->text.size;
    buffer_add(&row->text, text, length);
    buffer_add(&row->text, "", 1);
    if (row->text.failed)
        return;
    start = (size_t)(trim(row->text.data + start) - row->text.data);
    buffer_add(&row->starts, &start, sizeof start);
}

static int is_padding(unsigned char c)
{
    return c == ' ';
}

/* Turns each run of blanks into one tab, except within quotes or a bracketed unit, and before one.
 */
static void blanks_to_tabs(const char *line, size_t length, buffer *out)
{
    bool quoted = false;
    int depth = 0;
    const char *end = line + length;
    for (const char *at = skip_blanks(line); at < end;) {
        const char *next = quoted || depth > 0 ? at : skip_blanks(at);
        if (next > at && next < end && *next != '(' && *next != '[')
            buffer_add(out, "\t", 1);
        if (next == at) {
            quoted ^= *at == '"';
            depth += quoted ? 0 : (*at == '(' || *at == '[') - (*at == ')' || *at == ']');
            buffer_add(out, next++, 1);
        }
        at = next;
    }
}

static lymphcl_code split(const char *line, size_t length, char delimiter, sheet_row *row)
{
    buffer_truncate(&row->text, 0);
    buffer_truncate(&row->starts, 0);
    buffer tabbed = {0};
    if (delimiter == ' ') {
        blanks_to_tabs(line, length, &tabbed);
        line = buffer_text(&tabbed);
        length = tabbed.size;
    }
    struct csv_parser parser;
    bool parsed = csv_init(&parser, 0) == 0;
    if (parsed) {
        csv_set_delim(&parser, (unsigned char)(delimiter == ' ' ? '\t' : delimiter));
        csv_set_space_func(&parser, is_padding);
        parsed = csv_parse(&parser, line, length, keep_cell, NULL, row) == length &&
                 csv_fini(&parser, keep_cell, NULL, row) == 0;
        csv_free(&parser);
    }
    parsed = parsed && !tabbed.failed && !row->text.failed && !row->starts.failed;
    buffer_free(&tabbed);
    return parsed ? LYMPHCL_OK : out_of_memory();
}

bool cell_is_number(const char *cell)
{
    double value;
    const char *end = read_number(cell + (*cell == ','), &value);
    if (end && *end == ',' && is_digit(end[1]))
        end = read_number(end + 1, &value);
    return end && !*end;
}

typedef struct {
    size_t filled, numbers, leading_digits, known;
} census;

static census count_cells(const sheet_row *row, bool (*known)(const char *))
{
    census c = {0};
    for (size_t i = 0; i < row_size(row); i++) {
        const char *cell = row_cell(row, i);
        double value;
        c.filled += *cell != '\0';
        c.numbers += cell_is_number(cell);
        c.leading_digits += read_number(cell, &value) != NULL;
        c.known += known && known(heading_of(cell).name.text);
    }
    return c;
}

typedef struct {
    const char *start, *after; /* `start` is past a comment mark */
    size_t length, number;
    bool is_comment;
} text_line;

/* A row that starts with one of these is a broken row, and must not vanish as a comment. */
static bool is_spreadsheet_error(const char *text)
{
    size_t word = strspn(text + 1, "ABCDEFGHIJKLMNOPQRSTUVWXYZ/0"), hashes = strspn(text, "#");
    return (word >= 3 && (text[1 + word] == '!' || text[1 + word] == '?')) ||
           strncmp(text, "#N/A", 4) == 0 || strncmp(text, "#NV", 3) == 0 ||
           (hashes >= 3 && (text[hashes] == ',' || text[hashes] == ';'));
}

static text_line line_at(const char *at, size_t number)
{
    size_t length = strcspn(at, "\n");
    const char *first = skip_blanks(at);
    bool is_comment = *first == '#' && !is_spreadsheet_error(first);
    const char *start = is_comment ? first + 1 : at;
    return (text_line){start, at + length + (at[length] == '\n'), length - (size_t)(start - at),
                       number, is_comment};
}

static lymphcl_code too_long(const sheet *s, size_t line)
{
    return bad_input("%s:%zu: this row is longer than the limit of 1 MiB; is a quote left open?",
                     s->name, line);
}

/* The search for the header: of the lines above the first row of data, the one that is most clearly
 * made of known names. Without any, it is the last line above the data. */
typedef struct {
    bool (*known)(const char *);
    size_t least_numbers;
    text_line best, previous;
    long best_score;
    sheet_row row;
} search;

static lymphcl_code find_delimiter_of_data(sheet *s, search *h, text_line line, bool *is_data)
{
    bool chosen = h->best.start != NULL;
    for (size_t d = 0; d < COUNT_OF(delimiters) && !*is_data; d++) {
        TRY(split(line.start, line.length, delimiters[d], &h->row));
        census c = count_cells(&h->row, h->known);
        *is_data = c.numbers == c.filled && c.numbers >= h->least_numbers;
        if (chosen && delimiters[d] == s->delimiter && c.known == 0)
            *is_data |= 2 * c.leading_digits >= c.filled && c.leading_digits > 0;
        if (*is_data && !chosen)
            s->delimiter = delimiters[d];
    }
    return LYMPHCL_OK;
}

static lymphcl_code weigh_as_header(sheet *s, search *h, text_line line)
{
    for (size_t d = 0; d < COUNT_OF(delimiters); d++) {
        TRY(split(line.start, line.length, delimiters[d], &h->row));
        census c = count_cells(&h->row, h->known);
        if (c.filled > 0)
            h->previous = line;
        /* A line that is no comment, and so cannot be a header that was set aside, comes first.
         * Then more known names, then fewer other cells; of equals, the later line. */
        bool mostly_known = 2 * c.known >= c.filled;
        long score = (mostly_known ? 1L << 30 : 0) +
                     (mostly_known && !line.is_comment ? 1L << 29 : 0) + (long)c.known * 1024 -
                     (long)(c.filled - c.known);
        bool is_better =
            score > h->best_score || (score == h->best_score && line.number > h->best.number);
        if (c.known > 0 && is_better && (delimiters[d] != ' ' || mostly_known)) {
            h->best = line;
            h->best_score = score;
            s->delimiter = delimiters[d];
        }
    }
    return LYMPHCL_OK;
}

static lymphcl_code find_header(sheet *s, search *h)
{
    bool is_data = false;
    text_line line = {.after = s->rest};
    while (*line.after && !is_data && line.number < MOST_LINES_ABOVE_HEADER) {
        s->rest = line.after;
        line = line_at(line.after, line.number + 1);
        if (line.length > MOST_ROW_BYTES)
            return too_long(s, line.number);
        if (!line.is_comment)
            TRY(find_delimiter_of_data(s, h, line, &is_data));
        if (!is_data && h->known)
            TRY(weigh_as_header(s, h, line));
        if (!is_data && !h->known && !line.is_comment &&
            skip_blanks(line.start) < line.start + line.length)
            return bad_input("%s:%zu: expected a row of numbers with no header above it", s->name,
                             line.number);
    }
    s->lines_read = line.number - (line.number > 0);
    text_line header = h->best.start ? h->best : h->previous;
    if (!header.start)
        return LYMPHCL_OK;
    TRY(split(header.start, header.length, s->delimiter, &s->header));
    s->header.line = s->lines_read = header.number;
    s->rest = header.after;
    return LYMPHCL_OK;
}

lymphcl_code sheet_open(sheet *s, const char *text, const char *name, bool (*known)(const char *),
                        size_t least_numbers)
{
    *s = (sheet){.name = name, .rest = text, .delimiter = ','};
    search h = {.known = known, .least_numbers = least_numbers};
    lymphcl_code code = find_header(s, &h);
    row_free(&h.row);
    return code;
}

/* A row ends at a line end outside quotes. A quote opens only at the start of a cell. */
static size_t row_length(sheet *s, const char *row)
{
    bool quoted = false, may_open = true;
    size_t length = 0;
    for (char c; (c = row[length]) && (quoted || c != '\n') && length <= MOST_ROW_BYTES; length++) {
        bool closes = quoted && c == '"';
        quoted = quoted ? !closes : may_open && c == '"';
        may_open = closes || c == s->delimiter || (c == '\t' && s->delimiter == ' ') ||
                   (may_open && c == ' ');
        s->lines_read += c == '\n';
    }
    return quoted ? MOST_ROW_BYTES + 1 : length;
}

static lymphcl_code check_comment(const sheet *s, text_line line, sheet_row *row)
{
    if (!s->text_first_column || blank_length(line.start) > 0 || line.length > MOST_ROW_BYTES)
        return LYMPHCL_OK;
    TRY(split(line.start, line.length, s->delimiter, row));
    if (row_size(row) != row_size(&s->header) || !cell_is_number(row_cell(row, 1)))
        return LYMPHCL_OK;
    return bad_cell(s, line.number, 0,
                    "this is either a comment or a label that starts with '#'; put a "
                    "space after the '#' for a comment, or quote the label");
}

lymphcl_code sheet_next(sheet *s, sheet_row *row)
{
    while (*s->rest) {
        text_line line = line_at(s->rest, ++s->lines_read);
        row->line = line.number;
        if (line.is_comment) {
            TRY(check_comment(s, line, row));
            s->rest = line.after;
            continue;
        }
        size_t length = row_length(s, s->rest);
        if (length > MOST_ROW_BYTES)
            return too_long(s, line.number);
        TRY(split(s->rest, length, s->delimiter, row));
        s->rest += length + (s->rest[length] == '\n');
        for (size_t i = 0; i < row_size(row); i++)
            if (*row_cell(row, i))
                return LYMPHCL_OK;
    }
    buffer_truncate(&row->starts, 0);
    return LYMPHCL_OK;
}

/* "1,234" and "135.000" are whole numbers in some countries. */
static bool could_be_thousands(const char *cell, const char *mark)
{
    const char *first = cell + strcspn(cell, "0123456789");
    return first < mark && mark - first <= 3 && *first != '0' &&
           strspn(mark + 1, "0123456789") == 3 && mark[4] != 'e' && mark[4] != 'E';
}

lymphcl_code sheet_quantity(sheet *s, const sheet_row *row, size_t column, const char *unit,
                            double factor, double *value, bool *bare)
{
    const char *cell = row_cell(row, column), *mark = strpbrk(cell, ".,");
    char pointed[128];
    if (mark && is_digit(mark[1])) {
        mark_evidence *seen = *mark == ',' ? &s->commas : &s->points;
        if (seen->line == 0)
            *seen = (mark_evidence){row->line, column, excerpt(cell), false};
        seen->certain |= !could_be_thousands(cell, mark);
        if (*mark == ',' && !strpbrk(mark + 1, ".,") && strlen(cell) < sizeof pointed) {
            memcpy(pointed, cell, strlen(cell) + 1);
            pointed[mark - cell] = '.';
            cell = pointed;
        }
    }
    return at_cell(s, row, column, read_quantity(cell, unit, factor, value, bare));
}

lymphcl_code sheet_check_marks(const sheet *s)
{
    if (s->points.line && s->commas.line)
        return bad_cell(
            s, s->commas.line, s->commas.column,
            "'%s' has a comma, but row %zu has a point ('%s'); use one decimal mark and "
            "no thousands separator",
            s->commas.example.text, s->points.line, s->points.example.text);
    /* Semicolons come from the countries whose decimal mark is the comma. */
    const mark_evidence *unusual =
        s->delimiter == ';' && row_size(&s->header) != 1 ? &s->points : &s->commas;
    if (unusual->line && !unusual->certain)
        return bad_cell(
            s, unusual->line, unusual->column,
            "'%s' could have a decimal mark or a thousands separator; leave the separator "
            "out, or add a trailing 0 to the decimals",
            unusual->example.text);
    return LYMPHCL_OK;
}
