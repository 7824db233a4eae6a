/* Contour maps of a grid of two parameters. */
#include "plot/pictures.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_LINES = 160, FEWEST_FOR_ISOLINES = 5 };

typedef struct {
    double at;
    size_t offset; /* in members */
} grid_line;

typedef struct {
    grid_line *lines;
    size_t count;
    double *of_members;
} grid_axis;

static int by_position(const void *a, const void *b)
{
    double x = ((const grid_line *)a)->at, y = ((const grid_line *)b)->at;
    return (x > y) - (x < y);
}

static grid_axis read_axis(const plot_source *s, const factor *p)
{
    grid_axis axis = {must_allocate(p->levels, sizeof(grid_line)), 0, read_all(s->result, p->name)};
    for (size_t i = 0; i < p->levels; i++)
        axis.lines[i] = (grid_line){axis.of_members[i * p->stride], i * p->stride};
    qsort(axis.lines, p->levels, sizeof(grid_line), by_position);
    for (size_t i = 0; i < p->levels; i += p->levels / MOST_LINES + 1)
        axis.lines[axis.count++] = axis.lines[i];
    return axis;
}

/* The border below line i. */
static double border(const grid_axis *a, size_t i)
{
    size_t above = i == 0 ? 1 : i == a->count ? i - 1 : i;
    double half = 0.5 * (a->lines[above].at - a->lines[above - 1].at);
    return i == a->count ? a->lines[i - 1].at + half : a->lines[i].at - half;
}

static bool is_even(const grid_axis *a)
{
    double step = a->lines[1].at - a->lines[0].at;
    for (size_t i = 1; i < a->count; i++)
        if (!(fabs(a->lines[i].at - a->lines[i - 1].at - step) < 1e-6 * step))
            return false;
    return true;
}

/* Marching squares. A square with a missing corner gets no line. Returns the number of ends. */
static size_t cross_square(const grid_axis *x, const grid_axis *y, const double *z, size_t i,
                           size_t j, double level, double ends[4][2])
{
    static const size_t corner[5][2] = {{0, 0}, {1, 0}, {1, 1}, {0, 1}, {0, 0}};
    size_t count = 0;
    for (size_t side = 0; side < 4; side++) {
        const grid_line *x0 = &x->lines[i + corner[side][0]],
                        *x1 = &x->lines[i + corner[side + 1][0]];
        const grid_line *y0 = &y->lines[j + corner[side][1]],
                        *y1 = &y->lines[j + corner[side + 1][1]];
        double from = z[x0->offset + y0->offset], to = z[x1->offset + y1->offset],
               share = (level - from) / (to - from);
        if (isnan(from))
            return 0;
        if ((from < level) == (to < level))
            continue;
        ends[count][0] = x0->at + share * (x1->at - x0->at);
        ends[count++][1] = y0->at + share * (y1->at - y0->at);
    }
    return count;
}

static void draw_isolines(figure *f, const grid_axis *x, const grid_axis *y, const double *z,
                          range r)
{
    double step = round_step(r, 5);
    for (int k = 0; k < 12; k++) {
        double level = (floor(r.low / step) + k) * step, ends[4][2];
        /* Many indexes rest at zero over a wide floor, where a contour would only ring specks. */
        if (level <= r.low + 0.1 * step || level >= r.high - 0.02 * step)
            continue;
        for (size_t i = 0; i + 1 < x->count; i++)
            for (size_t j = 0; j + 1 < y->count; j++)
                for (size_t n = cross_square(x, y, z, i, j, level, ends); n >= 2; n -= 2)
                    ROW(f, ends[n - 1][0], ends[n - 1][1], ends[n - 2][0] - ends[n - 1][0],
                        ends[n - 2][1] - ends[n - 1][1]);
        draw(f, end_block(f), NULL, "with vectors nohead lw 0.8 lc '%s'",
             level - r.low < 0.6 * (r.high - r.low) ? "#ffffff" : "#222222");
    }
}

/* Where lymph runs downhill the flow is a hundred times what a vessel pumps, and would hide that.
 */
static range range_of_pumping(figure *f, const plot_source *s, range flows)
{
    double *cpf = index_values(s, "cpf");
    range pumped = empty_range();
    widen_all(&pumped, cpf, s->members);
    free(cpf);
    if (!(flows.low < 0.5 * pumped.high && flows.high > 5 * pumped.high))
        return flows;
    footnote(f,
             "   Where lymph runs downhill, the mean flow exceeds its colour bar, up to %.5g %s.",
             flows.high, printed_unit("uL/h"));
    return (range){fmax(flows.low, -pumped.high), pumped.high};
}

static void draw_map(figure *f, const plot_source *s, const grid_axis *x, const grid_axis *y,
                     const char *name)
{
    double *z = index_values(s, name);
    range r = empty_range();
    for (size_t j = 0; j < y->count; j++) {
        for (size_t i = 0; i < x->count; i++) {
            double value = z[x->lines[i].offset + y->lines[j].offset];
            widen(&r, value);
            ROW(f, x->lines[i].at, y->lines[j].at, value, border(x, i), border(x, i + 1),
                border(y, j), border(y, j + 1));
        }
    }
    r = index_range(name, strcmp(name, "q_mean") == 0 ? range_of_pumping(f, s, r) : r, 0);
    set_text(f, "title", dataset_label(s, name));
    set_axis(f, "cb", r, 5);
    draw(f, end_block(f), NULL, "%s",
         is_even(x) && is_even(y)
             ? "using 1:2:3 with image"
             : "using 1:($2+0*$3):4:5:6:7:3 with boxxyerror fill solid noborder lc palette");
    if (x->count >= FEWEST_FOR_ISOLINES && y->count >= FEWEST_FOR_ISOLINES)
        draw_isolines(f, x, y, z, r);
    draw_marks(f, s, x->of_members, y->of_members, NAN);
    free(z);
}

void picture_maps(figure *f, plot_source *s)
{
    grid_axis y = read_axis(s, &s->factors[0]), x = read_axis(s, &s->factors[1]);
    f->gap_x = 175;
    f->gap_y = 100;
    f->right = 105;
    begin_panels(f, s->index_count, 270, 250);
    explain_marks(f, s);
    say(f, "set border 15\nset title offset 0,-0.6\n");
    set_axis(f, "x", padded((range){border(&x, 0), border(&x, x.count)}, 0), 5);
    set_axis(f, "y", padded((range){border(&y, 0), border(&y, y.count)}, 0), 5);
    set_label(f, "x", dataset_label(s, s->factors[1].name));
    set_label(f, "y", dataset_label(s, s->factors[0].name));
    for (size_t k = 0; k < s->index_count; k++) {
        next_panel(f);
        draw_map(f, s, &x, &y, s->indexes[k]);
        end_panel(f);
    }
    void *owned[] = {x.lines, x.of_members, y.lines, y.of_members};
    for (size_t i = 0; i < COUNT_OF(owned); i++)
        free(owned[i]);
}
