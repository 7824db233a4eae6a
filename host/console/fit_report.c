#include "console/fit_report.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { LINE_WIDTH = 100 };

lymphcl_run *create_fit(lymphcl_ensemble *ensemble)
{
    lymphcl_run *run;
    lymphcl_table *warnings;
    must(lymphcl_run_create_fit(ensemble, &run, &warnings));
    print_warnings(stderr, warnings);
    return run;
}

void report_problem(FILE *out, const lymphcl_run *run)
{
    lymphcl_table *t;
    must(lymphcl_run_describe_fit(run, &t));
    const size_t last = lymphcl_table_rows(t) - 1;
    fputs("fitting", out);
    for (size_t i = 0; i < last; i++)
        fprintf(out, " %s%s", lymphcl_table_text(t, i, "name"), i + 1 < last ? "," : "");
    fprintf(out, " to %s measurements, with %s populations of %s particles\n",
            lymphcl_table_text(t, last, "measurements"), lymphcl_table_text(t, last, "populations"),
            lymphcl_table_text(t, last, "particles"));
    lymphcl_table_free(t);
}

bool is_fit(lymphcl_result *result)
{
    return lymphcl_result_members(result) == 0;
}

static double number_at(lymphcl_result *fit, const char *name, size_t position)
{
    double value;
    must(lymphcl_result_read_block(fit, name, 1, &position, &(size_t){1}, NULL, &value));
    return value;
}

/* To a hundredth or so of the interval's width. */
static words rounded(double value, double width)
{
    words out;
    const double decimals = width > 0 ? 2 - floor(log10(width)) : 3;
    if (fabs(decimals) < 9 && fabs(value) < 1e12)
        snprintf(out.text, sizeof out.text, "%.*f", (int)fmax(0, decimals),
                 round(value * pow(10, decimals)) / pow(10, decimals));
    else
        snprintf(out.text, sizeof out.text, "%.4g", value);
    return out;
}

static void print_unknowns(FILE *out, lymphcl_result *fit)
{
    const size_t count = lymphcl_result_extent(fit, "summary/name", 0);
    lymphcl_table *names, *units;
    must(lymphcl_result_read_text(fit, "summary/name", 0, count, &names));
    must(lymphcl_result_read_text(fit, "summary/unit", 0, count, &units));
    fprintf(out, "\n%-16s %10s   %-24s %-9s %6s %7s\n", "parameter", "median",
            "      95 % interval", "unit", "ESS", "R-hat");
    for (size_t k = 0; k < count; k++) {
        const char *unit = lymphcl_table_text(units, k, "text");
        const double factor = chosen_factor(unit), low = factor * number_at(fit, "summary/low", k),
                     high = factor * number_at(fit, "summary/high", k);
        char *line = must_format(
            "%-16s %10s   %10s to %-10s %-9s %6.0f %7.3f", lymphcl_table_text(names, k, "text"),
            rounded(factor * number_at(fit, "summary/median", k), high - low).text,
            rounded(low, high - low).text, rounded(high, high - low).text, shown_unit(unit),
            floor(number_at(fit, "summary/ess", k)), number_at(fit, "summary/r_hat", k));
        print_text(out, line);
        fputc('\n', out);
        free(line);
    }
    lymphcl_table_free(names);
    lymphcl_table_free(units);
}

/* On a terminal, it is broken between words. */
static void print_paragraph(FILE *out, char *text, bool is_broken)
{
    while (is_broken && strlen(text) > LINE_WIDTH) {
        char *end = memrchr(text, ' ', LINE_WIDTH);
        if (!end)
            break;
        *end = '\0';
        print_text(out, text);
        fputs("\n  ", out);
        text = end + 1;
    }
    print_text(out, text);
    fputc('\n', out);
}

void report_fit(FILE *out, lymphcl_result *fit)
{
    if (attribute_number(fit, "/", "partial") != 0) {
        fputs("\nNOT THE POSTERIOR: these are the populations on their way there\n", out);
        print_unknowns(out, fit);
    } else {
        print_unknowns(out, fit);
        fprintf(out, "log evidence %.2f, with a standard error of %.2f\n",
                attribute_number(fit, "/", "log_evidence"),
                attribute_number(fit, "/", "log_evidence_error"));
    }
    const size_t count = lymphcl_result_extent(fit, "findings/text", 0);
    lymphcl_table *texts;
    must(lymphcl_result_read_text(fit, "findings/text", 0, count, &texts));
    fputc('\n', out);
    for (size_t i = 0; i < count; i++) {
        char *text =
            must_format("%s %s", number_at(fit, "findings/is_warning", i) != 0 ? "warning:" : "-",
                        lymphcl_table_text(texts, i, "text"));
        print_paragraph(out, text, isatty(fileno(out)));
        free(text);
    }
    lymphcl_table_free(texts);
}
