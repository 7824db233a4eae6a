/* Sensitivity studies. */
#include "plot/pictures.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { BARS = 6, MOST_HEAT_ROWS = 40 };

size_t study_column(const plot_source *s, const study *t, const char *index)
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

/* Measures with a unit, or without a bound, are shown against the strongest of their column. */
static void draw_heat_map(figure *f, const plot_source *s, const study *t, size_t rows)
{
    bool is_signed = !t->low && strcmp(t->method, "morris") != 0,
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
            ROW(f, (double)c, (double)k,
                t->values[k * t->indexes + column] / fmax(largest, 1e-300));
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
    say(f, "set colorbox user origin graph 1.01, 0 size screen %.4f, graph 1\n", 16 / f->width);
    if (is_signed)
        use_diverging_palette(f);
    char *title = must_format("%s%s", t->description,
                              is_scaled ? ", over that of each index's strongest parameter" : "");
    set_text(f, "title", title);
    free(title);
    set_label(f, "cb", is_scaled ? "share of the strongest" : t->measure);
    int block = end_block(f);
    draw(f, block, NULL, "using 1:2:(0.5):(0.5) with boxxyerror fill solid noborder lc '#bbbbbb'");
    draw(f, block, NULL,
         "using 1:($2+0*$3):(0.5):(0.5):3 with boxxyerror fill solid noborder lc palette");
    for (int light = 0; light < 2; light++)
        draw(f, block, NULL,
             "using 1:(abs($3) >= 0.05 && (%s) == %d ? $2 : NaN):(sprintf('%%.2f', $3)) "
             "with labels font ',7' textcolor '%s'",
             is_signed ? "abs($3) > 0.75" : "$3 < 0.6", light, light ? "white" : "black");
    end_panel(f);
    free(order);
}

static void draw_bars(figure *f, const plot_source *s, const study *t, const char *name)
{
    size_t *order = must_allocate(t->parameters, sizeof *order), column = study_column(s, t, name);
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
    char *title = wrapped(dataset_label(s, name), f->panel_width + 0.8 * f->gap_x);
    set_text(f, "title", title);
    free(title);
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
    const int across = s->index_count > 6 ? 4 : 3;
    int bar_rows = ((int)s->index_count + across - 1) / across,
        heat_rows = 1 + (int)(rows + 3) / 14;
    f->left = f->gap_x = 105;
    for (size_t k = 0; k < t.parameters; k++)
        f->left = f->gap_x =
            fmax(f->left, 35 + text_width(lymphcl_table_text(t.parameter_names, k, "text")));
    f->right = 130;
    f->gap_y = 110;
    begin_page(f, heat_rows + bar_rows, across, 230, 170);
    size_t lacking =
        count_status(s->result, LYMPHCL_FAILED) + count_status(s->result, LYMPHCL_NO_CYCLE);
    footnote(f, "Grey: undefined. %zu of %zu members failed or had no cycle.%s%s", lacking,
             s->members,
             t.low      ? " Whiskers: 95 % interval."
             : t.second ? " Whiskers: one SD."
                        : "",
             rows < t.parameters ? " The map shows the first 40 parameters." : "");
    say(f, "set title offset 0,-0.6\n");
    place_panel(f, 0, 0, heat_rows, across);
    draw_heat_map(f, s, &t, rows);
    say(f, "unset xtics; set xtics out nomirror norotate scale 0.6\nset border 3\nset yzeroaxis lt "
           "1 lc 'black'\n");
    set_text(f, "xlabel", strcmp(t.method, "local") == 0 ? "sensitivity (%)" : t.measure);
    for (int k = 0; k < (int)s->index_count; k++) {
        place_panel(f, heat_rows + k / across, k % across, 1, 1);
        draw_bars(f, s, &t, s->indexes[k]);
    }
    study_free(&t);
}
