#include "cli/commands.h"
#include "cli/watch.h"
#include "console/report.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#define DEFAULT_MEMBERS "16"

static double value_at(lymphcl_result *result, const char *name, size_t member, double window,
                       size_t lymphangion)
{
    char *path = must_format("%s%s", window < 0 ? "" : "windows/", name);
    const size_t place[] = {member, window < 0 ? lymphangion : (size_t)window, lymphangion};
    double value;
    must(lymphcl_result_read_block(result, path, window < 0 ? 2 : 3, place, (size_t[]){1, 1, 1},
                                   NULL, &value));
    free(path);
    return value;
}

static void print_index(lymphcl_result *result, lymphcl_result *found, const char *name,
                        const char *unit)
{
    char *path = must_format("accuracy/%s", name);
    const double error = attribute_number(found, path, "largest_error");
    if (!isnan(error)) {
        const size_t member = (size_t)attribute_number(found, path, "at_member"),
                     lymphangion = (size_t)attribute_number(found, path, "at_lymphangion");
        const double window = attribute_number(found, path, "at_window");
        printf("%-10s %-8s %9.2f %% %10zu %12zu %12.5g %12.3g", name, shown_unit(unit), 100 * error,
               member, lymphangion, value_at(result, name, member, window, lymphangion),
               attribute_number(found, path, "difference"));
        if (window >= 0)
            printf("  in window %.0f", window);
        putchar('\n');
    }
    free(path);
}

static void print_indexes(lymphcl_result *result, lymphcl_result *found)
{
    lymphcl_table *indexes;
    must(lymphcl_list_indexes(&indexes));
    printf(
        "The largest error of each index, beyond its floor, against the implicit scheme with %.0f "
        "cells and a\ntolerance of %.2g. Those of sensitive members are left out.\n\n",
        attribute_number(found, "accuracy", "cells"),
        attribute_number(found, "accuracy", "tolerance"));
    printf("%-19s %11s %10s %12s %12s %12s\n", "index", "error", "member", "lymphangion", "value",
           "less fine");
    for (size_t row = 0; row < lymphcl_table_rows(indexes); row++)
        print_index(result, found, lymphcl_table_text(indexes, row, "name"),
                    lymphcl_table_text(indexes, row, "unit"));
    lymphcl_table_free(indexes);
}

static void print_members(lymphcl_result *found)
{
    enum { MOST_SHOWN = 12 };
    double *verdicts = read_all(found, "accuracy/verdict");
    const char *gap = "\n";
    for (int verdict = LYMPHCL_SENSITIVE; lymphcl_verdict_name(verdict); verdict++) {
        size_t count = 0;
        for (size_t member = 0; member < lymphcl_result_members(found); member++) {
            if (verdicts[member] != verdict || ++count > MOST_SHOWN)
                continue;
            if (count == 1)
                printf("%s%s members:", gap, lymphcl_verdict_name(verdict));
            printf(" %zu", member);
            gap = "";
        }
        if (count > MOST_SHOWN)
            printf(" and %zu more", count - MOST_SHOWN);
        if (count > 0)
            putchar('\n');
    }
    free(verdicts);
}

static size_t members_option(const char *text)
{
    if (strcmp(text, "all") == 0)
        return SIZE_MAX;
    char *end;
    const long long count = strtoll(text, &end, 10);
    if (end == text || *end || count < 1)
        die(EXIT_INPUT, "--members %s: give a whole number from 1 up, or 'all'", text);
    return (size_t)count;
}

int command_verify(int argc, const char **argv)
{
    static char *members, *device;
    static const struct poptOption options[] = {
        {"members", 0, POPT_ARG_STRING, &members, 0,
         "how many to solve again, those most at risk first (default " DEFAULT_MEMBERS ")",
         "N|all"},
        {"device", 0, POPT_ARG_STRING, &device, 0, "a number from 'lymphcl devices'", "N"},
        POPT_TABLEEND};
    catch_signals();
    const char *path = parse_options(argc, argv, options, "OUT.h5 [OPTION...]");
    const size_t count = members_option(members ? members : DEFAULT_MEMBERS);
    lymphcl_result *result, *found;
    lymphcl_ensemble *any;
    lymphcl_run *like;
    display d = {0};
    must(lymphcl_result_open(path, &result));
    must(lymphcl_ensemble_create(&any));
    must(lymphcl_run_create(any, &like));
    lymphcl_ensemble_free(any);
    if (device)
        must(lymphcl_run_set(like, "device", device));
    watch_run(like, &d);
    const lymphcl_code code = lymphcl_result_verify(result, count, like, &found);
    clear_bar(&d);
    lymphcl_run_free(like);
    must(code);
    print_indexes(result, found);
    print_members(found);
    report_accuracy(stdout, found);
    report_warnings(stdout, found);
    lymphcl_result_free(found);
    lymphcl_result_free(result);
    return EXIT_DONE;
}
