/* lymphcl measure: a recording's steps, or its beats, as CSV. */
#include "cli/commands.h"
#include "console/shown_units.h"
#include "plot/recording.h"
#include "plot/render.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static void print_csv(const lymphcl_table *t)
{
    const size_t columns = lymphcl_table_columns(t);
    for (size_t c = 0; c < columns; c++) {
        const char *name = lymphcl_table_column_name(t, c),
                   *unit = shown_unit(lymphcl_recording_unit(name));
        printf(*unit ? "%s (%s)%c" : "%s%s%c", name, unit, c + 1 < columns ? ',' : '\n');
    }
    for (size_t row = 0; row < lymphcl_table_rows(t); row++) {
        for (size_t c = 0; c < columns; c++) {
            const char *name = lymphcl_table_column_name(t, c),
                       *unit = lymphcl_recording_unit(name);
            const double value = lymphcl_table_number(t, row, name) * chosen_factor(unit);
            if (!isnan(value))
                printf("%.*g", strcmp(unit, "s") == 0 ? 10 : 6, value);
            putchar(c + 1 < columns ? ',' : '\n');
        }
    }
}

/* --plot may stand alone, even just before the recording. */
static void complete_plot_option(int argc, const char **argv)
{
    for (int i = 1; i < argc; i++)
        if (strcmp(argv[i], "--plot") == 0 && (i + 1 == argc || !is_picture_name(argv[i + 1])))
            argv[i] = "--plot=.png";
}

static void report(lymphcl_recording *recording, const char *path, bool quiet)
{
    lymphcl_table *facts, *warnings;
    must(lymphcl_recording_describe(recording, &facts, &warnings));
    if (!quiet) {
        fprintf(stderr, "%s: %.0f samples at %.3g Hz; ", path,
                lymphcl_table_number(facts, 0, "samples"),
                1 / lymphcl_table_number(facts, 0, "interval"));
        print_text(stderr, lymphcl_table_text(facts, 0, "columns"));
        fputc('\n', stderr);
    }
    print_warnings(stderr, warnings);
    lymphcl_table_free(facts);
}

int command_measure(int argc, const char **argv)
{
    static const char *const names[] = {"time",          "diameter",       "pressure", "time_unit",
                                        "diameter_unit", "pressure_unit",  "passive",  "settle",
                                        "shortest_step", "least_amplitude"};
    static char *values[COUNT_OF(names)], *picture;
    static int beats, quiet;
    const struct poptOption options[] = {
        {"time", 0, POPT_ARG_STRING, &values[0], 0, "its column, by heading or by number from 1",
         "COLUMN"},
        {"diameter", 0, POPT_ARG_STRING, &values[1], 0, "likewise (default: the inner diameter)",
         "COLUMN"},
        {"pressure", 0, POPT_ARG_STRING, &values[2], 0, "likewise, or 'none'", "COLUMN"},
        {"time-unit", 0, POPT_ARG_STRING, &values[3], 0, "in place of the heading's", "UNIT"},
        {"diameter-unit", 0, POPT_ARG_STRING, &values[4], 0,
         "likewise, or a pixel's size, as in '0.8 um'", "UNIT"},
        {"pressure-unit", 0, POPT_ARG_STRING, &values[5], 0, "likewise", "UNIT"},
        {"passive", 0, POPT_ARG_STRING, &values[6], 0,
         "the same vessel without calcium, which gives the tone", "RECORDING"},
        {"settle", 0, POPT_ARG_STRING, &values[7], 0,
         "leave out this much of each step (default: a tenth, at most 10 s)", "TIME"},
        {"shortest-step", 0, POPT_ARG_STRING, &values[8], 0,
         "how long a pressure must hold (default 10 s)", "TIME"},
        {"least-amplitude", 0, POPT_ARG_STRING, &values[9], 0,
         "the shallowest contraction (default: by the trace)", "LENGTH"},
        {"beats", 0, POPT_ARG_NONE, &beats, 0,
         "write a row for each contraction, in place of each step", NULL},
        {"plot", 0, POPT_ARG_STRING, &picture, 0,
         "draw the trace with its steps and beats (default: the recording's name with .png, here)",
         "[FILE]"},
        {"quiet", 'q', POPT_ARG_NONE, &quiet, 0, "print only warnings and errors", NULL},
        {NULL, 0, POPT_ARG_INCLUDE_TABLE, (void *)units_option(), 0, NULL, NULL},
        POPT_TABLEEND};
    complete_plot_option(argc, argv);
    const char *path = parse_options(argc, argv, options, "RECORDING [OPTION...]");
    if (picture && !is_picture_name(picture))
        die(EXIT_INPUT, "--plot %s: the name must end in .png, .svg or .pdf", picture);
    choose_units();
    lymphcl_recording *recording;
    lymphcl_table *t;
    must(lymphcl_recording_create(path, &recording));
    for (size_t i = 0; i < COUNT_OF(names); i++)
        if (values[i])
            must(lymphcl_recording_set(recording, names[i], values[i]));
    protect_input(path);
    for (size_t i = 0; i < COUNT_OF(names); i++)
        protect_input(strcmp(names[i], "passive") == 0 ? values[i] : NULL);
    report(recording, path, quiet);
    must(beats ? lymphcl_recording_beats(recording, &t) : lymphcl_recording_steps(recording, &t));
    print_csv(t);
    lymphcl_table_free(t);
    if (picture) {
        char *stem = with_extension(path, ""), *title = shortened(stem, 100);
        char *file = strrchr(picture, '.') == picture ? with_extension(path, picture)
                                                      : must_format("%s", picture);
        render(&(drawing){draw_recording, recording, "recording", title}, file, false);
        free(stem);
        free(title);
        free(file);
    }
    lymphcl_recording_free(recording);
    return EXIT_DONE;
}
