/* What an ensemble shows without being run: the tube law and the predicted frequency. */
#include "plot/pictures.h"

#include <math.h>

enum { POINTS = 241 };

/* One of the two ranges is a single value. */
static int put_prediction(figure *f, plot_source *s, size_t member, range pressure, range shear,
                          double offset, const char *const columns[5])
{
    double pressures[POINTS], shears[POINTS];
    for (int i = 0; i < POINTS; i++) {
        pressures[i] = pressure.low + (pressure.high - pressure.low) * i / (POINTS - 1);
        shears[i] = shear.low + (shear.high - shear.low) * i / (POINTS - 1);
    }
    lymphcl_table *t;
    must(lymphcl_ensemble_predict(source_ensemble(s), member, s->lymphangion, POINTS, pressures,
                                  shears, &t));
    for (size_t i = 0; i < POINTS; i++) {
        double row[5];
        for (size_t c = 0; c < COUNT_OF(row); c++)
            row[c] = lymphcl_table_number(t, i, columns[c]) + (c == 0 ? offset : 0);
        put_row(f, COUNT_OF(row), row);
    }
    lymphcl_table_free(t);
    return end_block(f);
}

int put_tube_law(figure *f, plot_source *s, size_t member, range pressures, double offset)
{
    return put_prediction(f, s, member, pressures, (range){0, 0}, offset,
                          (const char *const[]){"pressure", "area_relaxed", "area_contracted",
                                                "diameter_relaxed", "diameter_contracted"});
}

void picture_tube_law(figure *f, plot_source *s)
{
    begin_page(f, 1, 1, 560, 400);
    next_panel(f);
    set_text(f, "xlabel", with_unit("transmural pressure", "cmH2O"));
    set_text(f, "ylabel", with_unit("diameter", "um"));
    say(f, "set key bottom right\nset xrange [-2:14]\n");
    int law = put_tube_law(f, s, s->member, (range){-2, 14}, 0);
    draw(f, law, "relaxed", "using 1:4 with lines lw 2 %s", colour(0, 2).text);
    draw(f, law, "contracted", "using 1:5 with lines lw 2 %s", colour(1, 2).text);
    end_panel(f);
}

void picture_frequency(figure *f, plot_source *s)
{
    static const double levels[2][3] = {{0, 6, 20}, {3, 4, 6}};
    begin_page(f, 1, 2, 400, 340);
    footnote(f, "Bands: a beat fires at a stimulus between the start of the unstable spiral and "
                "that of the unstable node.");
    say(f, "set ylabel 'predicted frequency (1/min)'\nset yrange [0:*]\n");
    for (int by_shear = 0; by_shear < 2; by_shear++) {
        next_panel(f);
        set_text(f, "xlabel",
                 by_shear ? with_unit("wall shear stress", "dyn/cm2")
                          : with_unit("transmural pressure", "cmH2O"));
        say(f, "set key %s\n", by_shear ? "top right" : "top left Left reverse");
        for (size_t k = 0; k < 3; k++) {
            range fixed = {levels[by_shear][k], levels[by_shear][k]};
            int block = put_prediction(f, s, s->member, by_shear ? fixed : (range){0, 12},
                                       by_shear ? (range){0, 25} : fixed, 0,
                                       (const char *const[]){"pressure", "wss", "frequency",
                                                             "frequency_low", "frequency_high"});
            char title[48];
            snprintf(title, sizeof title, "%g %s", fixed.low,
                     by_shear ? "cmH\u2082O" : "dyn/cm\u00b2");
            draw(f, block, NULL,
                 "using %d:4:5 with filledcurves fill transparent solid 0.2 noborder %s",
                 1 + by_shear, colour(k, 3).text);
            draw(f, block, title, "using %d:3 with lines lw 2 %s", 1 + by_shear, colour(k, 3).text);
        }
        end_panel(f);
    }
}
