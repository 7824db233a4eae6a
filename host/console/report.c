#include "console/report.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

double *read_all(lymphcl_result *result, const char *name)
{
    size_t count = 1;
    for (size_t axis = 0, length; (length = lymphcl_result_extent(result, name, axis)) > 0; axis++)
        if (__builtin_mul_overflow(count, length, &count))
            die(EXIT_INPUT, "'%s' has an impossible size; the result is damaged", name);
    double *values = must_allocate(count, sizeof *values);
    must(lymphcl_result_read(result, name, values, count));
    return values;
}

char *attribute_text(lymphcl_result *result, const char *object, const char *name)
{
    lymphcl_table *t;
    must(lymphcl_result_attributes(result, object, &t));
    char *text = must_format("%s", lymphcl_table_text(t, 0, name));
    lymphcl_table_free(t);
    return text;
}

double attribute_number(lymphcl_result *result, const char *object, const char *name)
{
    lymphcl_table *t;
    must(lymphcl_result_attributes(result, object, &t));
    double value = lymphcl_table_number(t, 0, name);
    lymphcl_table_free(t);
    return value;
}

size_t count_status(lymphcl_result *result, lymphcl_status status)
{
    double *statuses = read_all(result, "status");
    size_t count = 0;
    for (size_t i = 0; i < lymphcl_result_members(result); i++)
        count += statuses[i] == (int)status;
    free(statuses);
    return count;
}

static double member_fact(lymphcl_result *result, const char *name, size_t member)
{
    double value;
    must(lymphcl_result_read_block(result, name, 1, &member, &(size_t){1}, NULL, &value));
    return value;
}

static void report_failures(FILE *out, lymphcl_result *result)
{
    double *causes = read_all(result, "failure_cause");
    for (int cause = 1; lymphcl_cause_name(cause); cause++) {
        size_t count = 0, first = 0;
        for (size_t i = lymphcl_result_members(result); i-- > 0;) {
            count += causes[i] == cause;
            first = causes[i] == cause ? i : first;
        }
        if (count == 0)
            continue;
        fprintf(out, "  %zu failed by %s; the first is member %zu", count,
                lymphcl_cause_name(cause), first);
        if (member_fact(result, "failure_cell", first) >= 0)
            fprintf(out, ", at t = %.4g s in lymphangion %.0f, cell %.0f",
                    member_fact(result, "end_time", first),
                    member_fact(result, "failure_lymphangion", first),
                    member_fact(result, "failure_cell", first));
        fprintf(out, "\n    %s\n", lymphcl_cause_remedy(cause));
    }
    free(causes);
}

void report_statuses(FILE *out, lymphcl_result *result)
{
    size_t members = lymphcl_result_members(result);
    const char *separator = ": ";
    fprintf(out, "%zu member%s", members, members == 1 ? "" : "s");
    for (int status = 0; lymphcl_status_name(status); status++) {
        size_t count = count_status(result, (lymphcl_status)status);
        if (count == 0 && status != LYMPHCL_FAILED)
            continue;
        fprintf(out, "%s%zu %s", separator, count, lymphcl_status_name(status));
        separator = ", ";
    }
    fputc('\n', out);
    report_failures(out, result);
}

void report_warnings(FILE *out, lymphcl_result *result)
{
    lymphcl_table *warnings;
    must(lymphcl_result_warnings(result, &warnings));
    print_warnings(out, warnings);
}

static void print_count(FILE *out, const lymphcl_table *found, const char *verdict,
                        const char *gloss)
{
    if (lymphcl_table_number(found, 0, verdict) > 0)
        fprintf(out, ", %.0f %s%s", lymphcl_table_number(found, 0, verdict), verdict, gloss);
}

void report_accuracy(FILE *out, lymphcl_result *result)
{
    lymphcl_table *t;
    if (lymphcl_result_extent(result, "accuracy/verdict", 0) == 0)
        return;
    must(lymphcl_result_attributes(result, "accuracy", &t));
    double count = 0;
    for (int verdict = LYMPHCL_SOUND; lymphcl_verdict_name(verdict); verdict++)
        count += lymphcl_table_number(t, 0, lymphcl_verdict_name(verdict));
    fprintf(out, "\nverified %.0f member%s against a finer solution: %.0f sound", count,
            count == 1 ? "" : "s", lymphcl_table_number(t, 0, "sound"));
    print_count(out, t, "sensitive", " to the least change");
    print_count(out, t, "wrong", "");
    print_count(out, t, "unsolved", " by the fine solver");
    const double error = 100 * lymphcl_table_number(t, 0, "largest_error");
    if (error >= 0.01) {
        fprintf(out, "; the largest error is %.*f %%, in ", error < 1 ? 2 : 1, error);
        print_text(out, lymphcl_table_text(t, 0, "at_index"));
    } else if (error >= 0) {
        fputs("; the largest error is under 0.01 %", out);
    }
    fputc('\n', out);
    lymphcl_table_free(t);
}

static bool is_main_index(const char *name)
{
    static const char *const names[] = {"frequency", "ef", "sv", "cpf", "esp", "q_mean"};
    for (size_t i = 0; i < COUNT_OF(names); i++)
        if (strcmp(name, names[i]) == 0)
            return true;
    return false;
}

static void print_value(FILE *out, double value)
{
    if (isnan(value))
        fprintf(out, " %10s", "-");
    else
        fprintf(out, " %10.5g", value);
}

void report_indexes(FILE *out, lymphcl_result *result, bool brief)
{
    static const char *const one[] = {"mean", NULL};
    static const char *const few[] = {"mean", "sd", "min", "median", "max", NULL};
    static const char *const all[] = {"mean", "sd",  "min", "p5",    "p25", "median",
                                      "p75",  "p95", "max", "count", NULL};
    size_t n = lymphcl_result_lymphangions(result);
    bool alone = lymphcl_result_members(result) == 1;
    const char *const *columns = alone ? one : brief ? few : all;
    lymphcl_table *t;
    must(lymphcl_result_statistics(result, &t));
    double heading_for = -1;
    for (size_t row = 0; row < lymphcl_table_rows(t); row++) {
        double l = lymphcl_table_number(t, row, "lymphangion");
        const char *name = lymphcl_table_text(t, row, "name");
        if (brief && (!is_main_index(name) || (n > 3 && (size_t)l != n / 2)))
            continue;
        if (l != heading_for) {
            char heading[32];
            snprintf(heading, sizeof heading, n > 1 ? "lymphangion %.0f" : "index", l);
            fprintf(out, "\n%-19s", heading);
            for (size_t c = 0; columns[c]; c++)
                fprintf(out, " %10s", alone ? "value" : columns[c]);
            fputc('\n', out);
            heading_for = l;
        }
        fprintf(out, "%-10s %-8s", name, shown_unit(lymphcl_table_text(t, row, "unit")));
        for (size_t c = 0; columns[c]; c++)
            print_value(out, lymphcl_table_number(t, row, columns[c]));
        fputc('\n', out);
    }
    lymphcl_table_free(t);
}
