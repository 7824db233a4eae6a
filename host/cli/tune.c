#include "cli/commands.h"
#include "cli/layout_flags.h"
#include "cli/watch.h"

#include <math.h>
#include <string.h>

static void print_choice(const lymphcl_table *t, size_t row)
{
    const double ratio = lymphcl_table_number(t, row, "ratio");
    printf("\nkept for device %s: %s\n", lymphcl_table_text(t, row, "device"),
           lymphcl_table_text(t, row, "layout"));
    if (ratio > 1)
        printf("It is %.2f +- %.2f times as quick as the start.\n", ratio,
               lymphcl_table_number(t, row, "ratio_error"));
    else
        puts("That is the start: no other layout won beyond the noise.");
    printf("Runs with this scheme, precision and vessel will use it. It is stored in\n%s\n",
           lymphcl_table_text(t, row, "file"));
}

static void print_row(const lymphcl_table *t, size_t row)
{
    const char *verdict = lymphcl_table_text(t, row, "verdict");
    const double rate = lymphcl_table_number(t, row, "rate");
    const bool is_start = strcmp(verdict, "start") == 0;
    if (is_start)
        printf("\n%-62s %11s  %s\n", "layout", "M updates/s", "over the best before it");
    printf("%-62s ", lymphcl_table_text(t, row, "layout"));
    if (isnan(rate))
        printf("%11s  ", "");
    else
        printf("%11.1f  ", rate / 1e6);
    if (!isnan(rate) && !is_start)
        printf("%.2f +- %.2f  ", lymphcl_table_number(t, row, "ratio"),
               lymphcl_table_number(t, row, "ratio_error"));
    puts(verdict);
}

int command_tune(int argc, const char **argv)
{
    static ensemble_flags changes;
    static char *device, *seconds;
    static int forget, quiet;
    const struct poptOption options[] = {
        {"device", 0, POPT_ARG_STRING, &device, 0,
         "'all', or numbers from 'lymphcl devices' with commas", "LIST"},
        {"seconds", 0, POPT_ARG_STRING, &seconds, 0,
         "about how long to take for a device (default 60)", "N"},
        {"forget", 0, POPT_ARG_NONE, &forget, 0, "go back to the default layout", NULL},
        {"quiet", 'q', POPT_ARG_NONE, &quiet, 0, "print only warnings and errors", NULL},
        {NULL, 0, POPT_ARG_INCLUDE_TABLE, (void *)ensemble_options(&changes), 0,
         "Changing the ensemble:", NULL},
        {NULL, 0, POPT_ARG_INCLUDE_TABLE, (void *)layout_options(), 0,
         "The layout to start from:", NULL},
        POPT_TABLEEND};
    catch_signals();
    lymphcl_ensemble *ensemble =
        load_ensemble(parse_options(argc, argv, options, "[ENSEMBLE.yaml] [OPTION...]"), &changes);
    const int budget = whole_option("seconds", seconds, 60);
    display d = {.quiet = quiet, .is_tuning = true};
    lymphcl_run *run;
    lymphcl_table *t = NULL;
    must(lymphcl_run_create(ensemble, &run));
    lymphcl_ensemble_free(ensemble);
    set_run_option(run, "device", device);
    set_layout(run);
    watch_run(run, &d);
    const lymphcl_code code =
        forget ? lymphcl_run_forget_tuning(run) : lymphcl_run_tune(run, budget, &t);
    clear_bar(&d);
    lymphcl_run_free(run);
    must(code);
    for (size_t row = 0; t && !quiet && row < lymphcl_table_rows(t); row++)
        (*lymphcl_table_text(t, row, "file") ? print_choice : print_row)(t, row);
    lymphcl_table_free(t);
    return EXIT_DONE;
}
