/* lymphcl plot: its options. */
#include "plot/plot.h"

#include "console/fit_report.h"
#include "plot/fit.h"
#include "plot/kinds.h"
#include "plot/render.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { LONGEST_NAME = 40 };

static struct {
    char *output, *kind, *columns, *title, *member, *lymphangion, *by, *path;
    int script;
    double time;
} flags = {.time = NAN};

/* cpf stays high in a vessel that moves no lymph, so q_mean stands beside it. */
static void choose_indexes(plot_source *s, kind k)
{
    bool shows_outflow = k == MAPS || k == CURVES || k == MEMBERS;
    for (size_t i = 0; i < s->source_count; i++)
        shows_outflow &= s[i].is_network;
    const char *usual = k == WINDOWS    ? "frequency,edd,esd,amp,ef,fpf,cpf,q_mean"
                        : k == NETWORK  ? "q_mean,p_mean,frequency,ef"
                        : shows_outflow ? "outflow,frequency,ef,sv,edd,q_mean,p_mean,esp"
                                        : "frequency,ef,sv,edd,cpf,q_mean,sw,esp";
    char *list = must_format("%s", flags.columns ? flags.columns : usual);
    s->index_count = 0;
    for (char *name = strtok(list, ", "); name && s->result; name = strtok(NULL, ", ")) {
        if (!drawn_index(s, name) || s->index_count == MOST_SHOWN)
            die(EXIT_INPUT,
                "--columns: '%s' is no index, or one too many; 'lymphcl parameters --indexes' "
                "lists them",
                name);
        if (!shows_outflow && strcmp(drawn_index(s, name), OUTFLOW) == 0)
            die(EXIT_INPUT, "--columns: outflow is for the maps, curves and members of networks; "
                            "leave it out here");
        s->indexes[s->index_count++] = drawn_index(s, name);
    }
    free(list);
    if (s->result && s->index_count == 0)
        die(EXIT_INPUT, "--columns is empty; name at least one index");
}

static void take_choices(plot_source *s)
{
    const int member = whole_option("member", flags.member, -1);
    const int lymphangion = whole_option("lymphangion", flags.lymphangion, -1);
    if (lymphangion >= (int)s->lymphangions || member >= (int)s->members)
        die(EXIT_INPUT,
            "in %s, the last member is %zu and the last lymphangion %zu; choose within these",
            s->name, s->members - 1, s->lymphangions - 1);
    s->lymphangion = lymphangion < 0 ? s->lymphangions / 2 : (size_t)lymphangion;
    s->is_member_chosen = member >= 0;
    s->member = s->is_member_chosen ? (size_t)member : 0;
    s->time = flags.time;
    s->by = flags.by;
    s->path = flags.path;
    s->trace = s->is_member_chosen ? trace_position(s, s->member) : 0;
    if (s->trace < s->traced)
        s->member = (size_t)s->traced_members[s->trace];
    else
        s->traced = 0;
}

/* Files of one name in different folders go by their paths. */
static void name_sources(plot_source *s, const char *const *paths)
{
    bool are_alike = false;
    for (size_t k = 0; k < s->source_count; k++)
        for (size_t other = 0; other < k; other++)
            are_alike |= strcmp(s[k].name, s[other].name) == 0;
    for (size_t k = 0; k < s->source_count && s->source_count > 1; k++) {
        char *plain = s[k].name;
        const size_t length = strlen(paths[k]);
        const char *tail = paths[k] + (length > LONGEST_NAME ? length - LONGEST_NAME : 0);
        while ((*tail & 0xc0) == 0x80)
            tail++;
        s[k].name = shortened(are_alike ? tail : plain, LONGEST_NAME);
        free(plain);
    }
}

static void open_sources(plot_source *s, const char *path)
{
    const char *paths[MOST_SOURCES];
    size_t count = 0;
    for (; path; path = next_file()) {
        if (count == MOST_SOURCES)
            die(EXIT_INPUT, "more than the limit of %d files; overlay fewer", MOST_SOURCES);
        source_open(&s[count], paths[count] = path);
        if (s[count].result && is_fit(s[count].result)) {
            if (count > 0 || next_file() || flags.by || flags.member || flags.lymphangion)
                die(EXIT_INPUT,
                    "%s is a fit; plot it alone, and without --by, --member or --lymphangion",
                    path);
            s->source_count = 1;
            return;
        }
        take_choices(&s[count]);
        if (!s[count].result != !s->result)
            die(EXIT_INPUT, "%s: give only results, or only ensemble files", path);
        count++;
    }
    if (flags.by && !s->result)
        die(EXIT_INPUT, "--by groups the members of a result; run the ensemble first");
    s->source_count = count;
    name_sources(s, paths);
}

typedef struct {
    plot_source *sources;
    kind kind;
} request;

static void draw_request(figure *f, void *subject)
{
    const request *r = subject;
    kinds[r->kind].draw(f, r->sources);
}

static void draw_kind(plot_source *s, kind k, const char *path, const char *title)
{
    choose_indexes(s, k);
    render(&(drawing){draw_request, &(request){s, k}, kinds[k].name, title}, path, flags.script);
}

static char *title_of(plot_source *s, const char *path)
{
    lymphcl_table *facts;
    must(s->result ? lymphcl_result_attributes(s->result, "/", &facts)
                   : lymphcl_ensemble_describe(s->ensemble, &facts));
    const char *own = flags.title ? flags.title : lymphcl_table_text(facts, 0, "title");
    bool is_partial = false, is_shared = true;
    for (size_t k = 0; k < s->source_count && s->result; k++) {
        char *other = attribute_text(s[k].result, "/", "title");
        is_shared &= flags.title || (strcmp(other, own) == 0 && (*own || k == 0));
        is_partial |= attribute_number(s[k].result, "/", "partial") > 0;
        free(other);
    }
    is_shared &= s->result || s->source_count == 1 || flags.title;
    char *name = with_extension(path, ""), *brief = shortened(!is_shared            ? ""
                                                              : *own || flags.title ? own
                                                                                    : name,
                                                              100);
    char *title = must_format("%s%s", brief,
                              s->result && is_fit(s->result) &&
                                      attribute_number(s->result, "/", "converged") != 1
                                  ? " (not converged)"
                              : is_partial ? " (partial run)"
                                           : "");
    free(brief);
    free(name);
    lymphcl_table_free(facts);
    return title;
}

/* The caller frees it. */
static char *path_for_kind(const char *name)
{
    const char *extension = strrchr(flags.output, '.');
    return must_format("%.*s-%s%s", (int)(extension - flags.output), flags.output, name, extension);
}

static void plot_kinds(plot_source *s, const char *title)
{
    bool wants_all = flags.kind && strcasecmp(flags.kind, "all") == 0;
    const char *implied = flags.path ? kinds[PATH].name : NULL;
    kind chosen = choose_kind(s, wants_all || !flags.kind ? implied : flags.kind);
    for (kind k = 0; wants_all && k < KINDS; k++) {
        char *name = path_for_kind(kinds[k].name);
        if (k == chosen || fitness_of(k, s) == APT)
            draw_kind(s, k, name, title);
        free(name);
    }
    if (!wants_all)
        draw_kind(s, chosen, flags.output, title);
    if (!flags.kind)
        list_kinds(s, "--kind also offers:", APT, chosen);
}

static void plot_fit(lymphcl_result *result, const char *title)
{
    fit_source source = {result, flags.columns};
    const char *wanted = flags.kind ? flags.kind : "all";
    const bool is_pairs = strcasecmp(wanted, "pairs") == 0,
               is_both = strcasecmp(wanted, "all") == 0;
    if (!is_pairs && !is_both && strcasecmp(wanted, "fit") != 0)
        die(EXIT_INPUT, "--kind %s: a fit has the kinds fit and pairs", wanted);
    check_fit_columns(&source);
    char *pairs_path = path_for_kind("pairs");
    if (!is_pairs)
        render(&(drawing){draw_fit, &source, "fit", title}, flags.output, flags.script);
    if (is_pairs || is_both)
        render(&(drawing){draw_pairs, &source, "pairs", title}, is_both ? pairs_path : flags.output,
               flags.script);
    free(pairs_path);
}

int command_plot(int argc, const char **argv)
{
    const struct poptOption options[] = {
        {"output", 'o', POPT_ARG_STRING, &flags.output, 0,
         "a .png, .svg or .pdf (default: the result's name with .png, here)", "FILE"},
        {"kind", 0, POPT_ARG_STRING, &flags.kind, 0,
         "windows, maps, curves, members, sample, sensitivity, traces, loops, phase, fields, "
         "profiles, network, path, tube-law or frequency; for a fit, fit or pairs; "
         "'all' draws each that suits the file",
         "KIND"},
        {"columns", 0, POPT_ARG_STRING, &flags.columns, 0,
         "the indexes to show, or a fit's parameters, with commas between them", "LIST"},
        {"by", 0, POPT_ARG_STRING, &flags.by, 0,
         "compare the members in groups, by a column of text, a varied parameter or status",
         "COLUMN"},
        {"member", 0, POPT_ARG_STRING, &flags.member, 0,
         "the member (default: the first that is traced)", "N"},
        {"lymphangion", 0, POPT_ARG_STRING, &flags.lymphangion, 0,
         "the lymphangion (default: the middle one)", "N"},
        {"path", 0, POPT_ARG_STRING, &flags.path, 0,
         "places or vessels that the path must pass, with commas between them (default: the "
         "longest)",
         "LIST"},
        {"time", 0, POPT_ARG_DOUBLE, &flags.time, 0, "the time of the profiles (default: the last)",
         "SECONDS"},
        {"title", 0, POPT_ARG_STRING, &flags.title, 0, "in place of the ensemble's title", "TEXT"},
        {"script", 0, POPT_ARG_NONE, &flags.script, 0,
         "keep the gnuplot script (.gp) and its data (.dat)", NULL},
        {NULL, 0, POPT_ARG_INCLUDE_TABLE, (void *)units_option(), 0, NULL, NULL},
        POPT_TABLEEND};
    const char *path = parse_options(argc, argv, options, "OUT.h5...|ENSEMBLE.yaml... [OPTION...]");
    choose_units();
    flags.output = flags.output ? flags.output : with_extension(path, ".png");
    if (!is_picture_name(flags.output))
        die(EXIT_INPUT, "-o %s: the name must end in .png, .svg or .pdf", flags.output);
    static plot_source s[MOST_SOURCES];
    open_sources(s, path);
    char *title = title_of(s, path);
    if (s->result && is_fit(s->result))
        plot_fit(s->result, title);
    else
        plot_kinds(s, title);
    free(title);
    for (size_t k = 0; k < s->source_count; k++)
        source_close(&s[k]);
    return EXIT_DONE;
}
