/* Samples and sensitivity studies. */
#include "console/study.h"
#include "plot/pictures.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { BINS = 30, MOST_DOTS = 2500, SCATTERS = 3, BARS = 6, MOST_HEAT_ROWS = 40 };

/* The study's column for an index of the chosen lymphangion. */
static size_t column_of(const plot_source *s, const study *t, const char *index)
{
    char *name = s->lymphangions > 1 ? must_format("%s.%zu", index, s->lymphangion)
                                     : must_format("%s", index);
    size_t column = 0;
    while (column + 1 < t->indexes &&
           strcmp(lymphcl_table_text(t->index_names, column, "text"), name) != 0)
        column++;
    free(name);
    return column;
}

static void draw_histogram(figure *f, const plot_source *s, const char *name, const double *values,
                           range r)
{
    double counts[BINS] = {0}, width = (r.high - r.low) / BINS, most = 1;
    for (size_t i = 0; i < s->members; i++)
        if (isfinite(values[i]))
            most = fmax(most, ++counts[(size_t)fmin(BINS - 1, (values[i] - r.low) / width)]);
    for (int b = 0; b < BINS; b++)
        ROW(f, r.low + (b + 0.5) * width, counts[b], width);
    next_panel(f);
    set_axis(f, "x", r, 4);
    set_axis(f, "y", (range){0, fmax(4, 1.05 * most)}, 4);
    set_text(f, "xlabel", dataset_label(s, name));
    set_text(f, "ylabel", "members");
    draw(f, end_block(f), NULL, "with boxes fill solid 0.8 border lc 'white' %s",
         colour(0, 1).text);
    end_panel(f);
}

static void draw_scatter(figure *f, const plot_source *s, const char *parameter, const char *name,
                         const double *y, range r)
{
    double *x = read_all(s->result, parameter);
    range across = empty_range();
    for (size_t i = 0; i < s->members; i++) {
        widen(&across, x[i]);
        /* The golden ratio's multiples thin evenly without following a design's blocks. */
        if (fmod((double)i * 0.6180339887498949, 1) * (double)s->members < MOST_DOTS)
            ROW(f, x[i], y[i]);
    }
    next_panel(f);
    set_axis(f, "x", padded(across, 0.04), 3.5);
    set_axis(f, "y", r, 4);
    set_text(f, "xlabel", dataset_label(s, parameter));
    set_text(f, "ylabel", dataset_label(s, name));
    draw(f, end_block(f), NULL, "with points pt 7 ps %g lc '#600072b2'",
         s->members > 300 ? 0.25 : 0.6);
    draw_marks(f, s, x, y, r.low + 0.02 * (r.high - r.low));
    end_panel(f);
    free(x);
}

/* A row for each index: its histogram, then its strongest parameters. */
void picture_sample(figure *f, plot_source *s)
{
    study t;
    size_t scatters = !study_read(s->result, &t) ? 0
                      : t.parameters < SCATTERS  ? t.parameters
                                                 : SCATTERS;
    size_t *order = must_allocate(t.parameters, sizeof *order);
    f->gap_y = 62;
    begin_page(f, (int)s->index_count, 1 + (int)scatters, 230, 190);
    explain_marks(f, s);
    for (size_t k = 0; k < s->index_count; k++) {
        double *y = index_values(s, s->indexes[k]);
        range r = empty_range();
        for (size_t i = 0; i < s->members; i++)
            widen(&r, y[i]);
        r = padded(r, 0.05);
        draw_histogram(f, s, s->indexes[k], y, r);
        size_t ranked = scatters ? study_rank(&t, column_of(s, &t, s->indexes[k]), order) : 0;
        for (size_t p = 0; p < scatters; p++)
            draw_scatter(
                f, s,
                lymphcl_table_text(t.parameter_names, ranked >= scatters ? order[p] : p, "text"),
                s->indexes[k], y, r);
        free(y);
    }
    free(order);
    study_free(&t);
}

/* Measures with a unit, or without a bound, are shown against the strongest of their column. */
static void draw_heat_map(figure *f, const plot_source *s, const study *t, size_t rows)
{
    bool is_signed = !t->low,
         is_scaled = strcmp(t->method, "morris") == 0 || strcmp(t->method, "local") == 0;
    size_t columns = t->indexes / s->lymphangions,
           *order = must_allocate(t->parameters, sizeof *order);
    say(f, "set xtics rotate by 45 right (");
    for (size_t c = 0; c < columns; c++) {
        size_t column = c * s->lymphangions + s->lymphangion;
        double largest = is_scaled && study_rank(t, column, order)
                             ? fabs(t->values[order[0] * t->indexes + column])
                             : 1;
        for (size_t k = 0; k < rows; k++)
            ROW(f, (double)c, (double)k, t->values[k * t->indexes + column] / fmax(largest, 1e-300),
                t->values[k * t->indexes + column]);
        const char *name = lymphcl_table_text(t->index_names, column, "text");
        char *stem = must_format("%.*s", (int)strcspn(name, "."), name);
        say_tic(f, c, stem);
        free(stem);
    }
    say(f, ")\nset ytics (");
    for (size_t k = 0; k < rows; k++)
        say_tic(f, k, lymphcl_table_text(t->parameter_names, k, "text"));
    say(f,
        ")\nset xrange [-0.5:%g]; set yrange [%g:-0.5]; set cbrange [%d:1]; set cbtics 0.5\nset "
        "border 15\n",
        (double)columns - 0.5, (double)rows - 0.5, is_signed ? -1 : 0);
    if (is_signed)
        use_diverging_palette(f);
    set_text(f, "title", t->description);
    set_text(f, "cblabel", is_scaled ? "share of the column's largest" : t->measure);
    int block = end_block(f);
    draw(f, block, NULL, "using 1:2:(0.5):(0.5) with boxxyerror fill solid noborder lc '#bbbbbb'");
    draw(f, block, NULL,
         "using 1:($2+0*$3):(0.5):(0.5):3 with boxxyerror fill solid noborder lc palette");
    for (int light = 0; light < 2; light++)
        draw(f, block, NULL,
             "using 1:(abs($3) >= 0.05 && (%s) == %d ? $2 : NaN):(sprintf(abs($4) >= 100 ? '%%.0f' "
             ": abs($4) >= 10 ? '%%.1f' : '%%.2f', $4)) "
             "with labels font ',7' textcolor '%s'",
             is_signed ? "abs($3) > 0.75" : "$3 < 0.6", light, light ? "white" : "black");
    end_panel(f);
    free(order);
}

static void draw_bars(figure *f, const plot_source *s, const study *t, const char *name)
{
    size_t *order = must_allocate(t->parameters, sizeof *order), column = column_of(s, t, name);
    size_t count = study_rank(t, column, order);
    count = count < BARS ? count : BARS;
    range r = {0, 0};
    say(f, "unset ytics\nset ytics nomirror (");
    for (size_t i = 0; i < count; i++) {
        size_t at = order[i] * t->indexes + column;
        double value = t->values[at], spread = t->second ? t->second[at] : 0;
        double low = t->low && t->high ? t->low[at] : value - spread,
               high = t->low && t->high ? t->high[at] : value + spread;
        ROW(f, value, (double)i, low, high);
        widen(&r, value);
        widen(&r, low);
        widen(&r, high);
        say_tic(f, i, lymphcl_table_text(t->parameter_names, order[i], "text"));
    }
    say(f, "%s)\nset yrange [%g:-0.6]\n", count ? "" : "'undefined' 0",
        count ? (double)count - 0.4 : 0.6);
    set_axis(f, "x", padded(r, 0.05), 4);
    set_text(f, "title", dataset_label(s, name));
    int block = end_block(f);
    draw(f, block, NULL,
         "using ($1/2):2:(abs($1)/2):(0.35) with boxxyerror fill solid noborder lc '#56b4e9'");
    draw(f, block, NULL, "using 1:2:3:4 with xerrorbars pt 0 lc 'black'");
    end_panel(f);
    free(order);
}

void picture_sensitivity(figure *f, plot_source *s)
{
    study t;
    if (!study_read(s->result, &t))
        die(EXIT_INPUT,
            "this result has no sensitivity measures; vary parameters over at least three members");
    size_t rows = t.parameters < MOST_HEAT_ROWS ? t.parameters : MOST_HEAT_ROWS;
    int bar_rows = ((int)s->index_count + 2) / 3, heat_rows = 1 + (int)rows / 14;
    f->left = f->gap_x = f->right = 105;
    f->gap_y = 100;
    begin_page(f, heat_rows + bar_rows, 3, 230, 170);
    size_t lacking =
        count_status(s->result, LYMPHCL_FAILED) + count_status(s->result, LYMPHCL_NO_CYCLE);
    char *note = must_format("Grey: undefined. %zu of %zu members failed or had no cycle.%s%s",
                             lacking, s->members,
                             t.low      ? " Whiskers: 95 % interval."
                             : t.second ? " Whiskers: one SD."
                                        : "",
                             rows < t.parameters ? " The map shows the first 40 parameters." : "");
    footnote(f, note);
    free(note);
    say(f, "set title offset 0,-0.6\n");
    place_panel(f, 0, 0, heat_rows, 3);
    draw_heat_map(f, s, &t, rows);
    say(f, "unset xtics; set xtics out nomirror norotate scale 0.6\nset border 3\nset yzeroaxis lt "
           "1 lc 'black'\n");
    set_text(f, "xlabel", strcmp(t.method, "local") == 0 ? "sensitivity (%)" : t.measure);
    for (int k = 0; k < (int)s->index_count; k++) {
        place_panel(f, heat_rows + k / 3, k % 3, 1, 1);
        draw_bars(f, s, &t, s->indexes[k]);
    }
    study_free(&t);
}
