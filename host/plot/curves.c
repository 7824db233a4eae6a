/* Indexes against one parameter, with a curve for each value of a second, and small tables. */
#include "plot/pictures.h"

#include <math.h>
#include <stdlib.h>

enum { MOST_POINTS = 2000, MOST_CURVES = 12 };

typedef struct {
    double x;
    size_t member;
} stop;

static int by_x(const void *a, const void *b)
{
    double x = ((const stop *)a)->x, y = ((const stop *)b)->x;
    return (x > y) - (x < y);
}

static range range_of(const double *values, size_t count)
{
    range r = empty_range();
    for (size_t i = 0; i < count; i++)
        widen(&r, values[i]);
    return padded(r, 0.06);
}

static void draw_curves(figure *f, const plot_source *s, const factor *along, const factor *family,
                        const double *x, const double *y)
{
    size_t count = s->is_grid ? along->levels : s->members, curves = family ? family->levels : 1;
    size_t skip = (curves + MOST_CURVES - 1) / MOST_CURVES;
    stop *stops = must_allocate(count, sizeof *stops);
    double *levels = family ? read_all(s->result, family->name) : NULL;
    for (size_t c = 0; c < curves; c += skip) {
        size_t first = family ? c * family->stride : 0;
        for (size_t i = 0; i < count; i++) {
            size_t member = first + i * (s->is_grid ? along->stride : 1);
            stops[i] = (stop){x[member], member};
        }
        qsort(stops, count, sizeof *stops, by_x);
        for (size_t i = 0; i < count; i += count / MOST_POINTS + 1)
            ROW(f, stops[i].x, y[stops[i].member]);
        char *title =
            family && levels
                ? must_format("%s = %g", with_unit(family->name, family->unit), levels[first])
                : NULL;
        draw(f, end_block(f), title, "using 1:($2) with linespoints pt 7 ps %g lw 1.5 %s",
             count > 60 ? 0 : 0.5, colour(c, curves).text);
        free(title);
    }
    free(levels);
    free(stops);
}

void picture_curves(figure *f, plot_source *s)
{
    bool has_family = s->factor_count == 2,
         is_last_along = has_family && s->factors[1].levels >= s->factors[0].levels;
    const factor *along = &s->factors[is_last_along],
                 *family = has_family ? &s->factors[!is_last_along] : NULL;
    double *x = read_all(s->result, along->name);
    f->right = family ? 210 : f->right;
    begin_panels(f, s->index_count, 270, 210);
    explain_marks(f, s);
    say(f, "unset colorbox\n");
    set_axis(f, "x", range_of(x, s->members), 5);
    set_text(f, "xlabel", dataset_label(s, along->name));
    show_key(f);
    for (size_t k = 0; k < s->index_count; k++) {
        double *y = index_values(s, s->indexes[k]);
        range r = range_of(y, s->members);
        next_panel(f);
        set_axis(f, "y", r, 5);
        set_text(f, "ylabel", dataset_label(s, s->indexes[k]));
        draw_curves(f, s, along, family, x, y);
        draw_marks(f, s, x, y, r.low + 0.02 * (r.high - r.low));
        end_panel(f);
        free(y);
    }
    free(x);
}

void picture_members(figure *f, plot_source *s)
{
    f->left = 230;
    f->gap_x = 40;
    begin_panels(f, s->index_count, 250, 30 + 22 * (double)s->members);
    explain_marks(f, s);
    double *y = must_allocate(s->members, sizeof *y);
    say(f, "set grid ytics lc '#bbbbbb'\nset yrange [%g:-0.7]\n", (double)s->members - 0.3);
    for (size_t k = 0; k < s->index_count; k++) {
        double *x = index_values(s, s->indexes[k]);
        range r = range_of(x, s->members);
        next_panel(f);
        say(f, "set ytics (");
        for (size_t i = 0; i < s->members; i++) {
            char *name = member_name(s, i);
            say_tic(f, i, f->panels % f->columns ? "" : name);
            free(name);
            y[i] = (double)i;
            ROW(f, x[i], y[i]);
            x[i] = isnan(x[i]) ? r.low + 0.03 * (r.high - r.low) : x[i];
        }
        say(f, ")\n");
        set_axis(f, "x", r, 4);
        set_text(f, "xlabel", dataset_label(s, s->indexes[k]));
        draw(f, end_block(f), NULL, "with points pt 7 ps 0.8 %s", colour(0, 1).text);
        draw_marks(f, s, x, y, NAN);
        end_panel(f);
        free(x);
    }
    free(y);
}
