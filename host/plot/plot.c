/* lymphcl plot: chooses the picture, and has gnuplot draw it. */
#include "plot/plot.h"

#include "plot/pictures.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/wait.h>
#include <unistd.h>

enum { FEW_LEVELS = 6, FEW_MEMBERS = 30, FEW_SAMPLES = 12 };

typedef enum { UNFIT, POSSIBLE, APT } fitness;

typedef enum {
    SENSITIVITY,
    MAPS,
    CURVES,
    PROFILES,
    TRACES,
    MEMBERS,
    SAMPLE,
    LOOPS,
    PHASE,
    FIELDS,
    TUBE_LAW,
    FREQUENCY,
    KINDS
} kind;

/* The first that is apt is the default. */
static const struct {
    const char *name, *needs;
    void (*draw)(figure *f, plot_source *s);
} kinds[KINDS] = {
    {"sensitivity", "varied parameters and three members", picture_sensitivity},
    {"maps", "a grid of two parameters", picture_maps},
    {"curves", "one varied parameter, or a grid of two", picture_curves},
    {"profiles", "traces with 'fields: true'", picture_profiles},
    {"traces", "traces", picture_traces},
    {"members", "a result of at most 30 members", picture_members},
    {"sample", "a result of several members", picture_sample},
    {"loops", "traces", picture_loops},
    {"phase", "traces", picture_phase},
    {"fields", "traces with 'fields: true'", picture_fields},
    {"tube-law", "", picture_tube_law},
    {"frequency", "", picture_frequency},
};

static fitness rated(bool possible, bool apt)
{
    return !possible ? UNFIT : apt ? APT : POSSIBLE;
}

static fitness fitness_of(kind k, const plot_source *s)
{
    bool is_plane = s->is_grid && s->factor_count == 2,
         has_traces = s->traced > 0 && s->samples > 0;
    bool is_map =
        is_plane && s->factors[0].levels > FEW_LEVELS && s->factors[1].levels > FEW_LEVELS;
    bool is_line = s->factor_count == 1 && s->members > 1, is_few = s->members <= FEW_MEMBERS;
    if (k == TUBE_LAW || k == FREQUENCY)
        return rated(true, !s->result);
    const fitness all[KINDS] = {
        [SENSITIVITY] = rated(s->factor_count > 0 && s->members > 2, s->is_study),
        [MAPS] = rated(is_plane, is_map),
        [CURVES] = rated(is_plane || is_line,
                         !is_map && !s->is_study && !s->has_labels && (s->is_grid || is_few)),
        [PROFILES] = rated(has_traces && s->cells > 0, s->samples <= FEW_SAMPLES),
        [TRACES] = rated(has_traces, s->samples > FEW_SAMPLES || s->cells == 0),
        [MEMBERS] = rated(is_few, !s->is_grid && !s->is_study && (s->members > 1 || !has_traces)),
        [SAMPLE] = rated(s->members > 1, s->is_grid ? s->factor_count > 2 : !is_few),
        [LOOPS] = rated(has_traces, s->samples > FEW_SAMPLES),
        [PHASE] = rated(has_traces, s->samples > FEW_SAMPLES && s->members == 1),
        [FIELDS] = rated(has_traces && s->cells > 0, s->samples > FEW_SAMPLES)};
    return s->result ? all[k] : UNFIT;
}

static void list_kinds(const plot_source *s, const char *lead, fitness least, kind except)
{
    for (kind k = 0; k < KINDS; k++) {
        if (k == except || fitness_of(k, s) < least)
            continue;
        fprintf(stderr, "%s %s", lead, kinds[k].name);
        lead = ",";
    }
    if (*lead == ',')
        fputc('\n', stderr);
}

static kind choose_kind(const plot_source *s, const char *name)
{
    for (kind k = 0; k < KINDS; k++) {
        if (name ? strcasecmp(name, kinds[k].name) != 0 : fitness_of(k, s) != APT)
            continue;
        if (fitness_of(k, s) != UNFIT)
            return k;
        list_kinds(s, "this file can be drawn as:", POSSIBLE, KINDS);
        die(EXIT_INPUT, "--kind %s needs %s", name, kinds[k].needs);
    }
    if (!name)
        return s->members <= FEW_MEMBERS ? MEMBERS : SAMPLE;
    list_kinds(s, "this file can be drawn as: all,", POSSIBLE, KINDS);
    die(EXIT_INPUT, "--kind %s: there is no such picture", name);
}

static struct {
    char *output, *kind, *columns, *title, *member, *lymphangion;
    int script;
    double time;
} flags = {.time = NAN};

static void choose_indexes(plot_source *s)
{
    char *list = must_format("%s", flags.columns ? flags.columns : "frequency,ef,sv,cpf,sw,esp");
    for (char *name = strtok(list, ", "); name && s->result; name = strtok(NULL, ", ")) {
        if (!index_named(s, name) || s->index_count == MOST_SHOWN)
            die(EXIT_INPUT,
                "--columns: '%s' is no index, or one too many; 'lymphcl parameters --indexes' "
                "lists them",
                name);
        s->indexes[s->index_count++] = index_named(s, name);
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
        die(EXIT_INPUT, "the last member is %zu and the last lymphangion %zu; choose within these",
            s->members - 1, s->lymphangions - 1);
    s->lymphangion = lymphangion < 0 ? s->lymphangions / 2 : (size_t)lymphangion;
    s->is_member_chosen = member >= 0;
    s->member = s->is_member_chosen ? (size_t)member : 0;
    s->time = flags.time;
    choose_indexes(s);
    if (s->traced == 0)
        return;
    double *numbers = read_all(s->result, "traces/traced_member");
    while (s->is_member_chosen && s->trace < s->traced && numbers[s->trace] != member)
        s->trace++;
    for (size_t i = 0; i < s->traced; i++)
        if (!(numbers[i] >= 0 && numbers[i] < (double)s->members))
            die(EXIT_INPUT, "the traced members are not the result's; it is damaged");
    if (s->trace < s->traced)
        s->member = (size_t)numbers[s->trace];
    else
        s->traced = 0;
    free(numbers);
}

static FILE *create(const char *path)
{
    FILE *file = fopen(path, "w");
    if (!file)
        die(errno == ENOENT ? EXIT_INPUT : EXIT_MACHINE, "cannot write %s: %s", path,
            strerror(errno));
    return file;
}

/* No shell is involved. Returns NULL, or what went wrong. */
static const char *run_gnuplot(const char *script)
{
    pid_t child;
    int status = 0;
    char *const arguments[] = {"gnuplot", "--default-settings", (char *)script, NULL};
    int error = posix_spawnp(&child, "gnuplot", NULL, NULL, arguments, environ);
    if (error != 0)
        return "plot needs gnuplot; install it with 'sudo apt-get install gnuplot-nox'";
    if (waitpid(child, &status, 0) < 0 || !WIFEXITED(status) || WEXITSTATUS(status) != 0)
        return "gnuplot could not draw the picture; --script keeps its script for a look";
    return NULL;
}

static void render(plot_source *s, kind k, const char *path, const char *title)
{
    /* gnuplot takes a name that starts with | or < for a command. */
    char *picture = must_format("%s%s", *path == '/' ? "" : "./", path);
    int stem = (int)(strrchr(picture, '.') - picture);
    char *base = flags.script ? must_format("%.*s", stem, picture)
                              : must_format("%.*s.%ld.tmp", stem, picture, (long)getpid());
    char *script = must_format("%s.gp", base), *data = must_format("%s.dat", base);
    figure f = {.picture = picture,
                .data_path = data,
                .title = title,
                .left = 85,
                .right = 30,
                .bottom = 85,
                .gap_x = 100,
                .gap_y = 85};
    char *texts[2];
    size_t sizes[2];
    f.script = open_memstream(&texts[0], &sizes[0]);
    f.data = open_memstream(&texts[1], &sizes[1]);
    if (!f.script || !f.data)
        die(EXIT_MACHINE, "out of memory");
    kinds[k].draw(&f, s);
    say(&f, "unset multiplot\nunset output\n");
    if (fclose(f.script) != 0 || fclose(f.data) != 0)
        die(EXIT_MACHINE, "out of memory");
    const char *trouble = NULL;
    for (int i = 0; i < 2; i++) {
        FILE *file = create(i ? data : script);
        bool written = fwrite(texts[i], 1, sizes[i], file) == sizes[i];
        trouble = fclose(file) != 0 || !written
                      ? "cannot write the script and its data; is the disk full?"
                      : trouble;
        free(texts[i]);
    }
    trouble = trouble ? trouble : run_gnuplot(script);
    if (flags.script)
        fprintf(stderr, "wrote %s and %s\n", script, data);
    else if (unlink(script) != 0 || unlink(data) != 0)
        fprintf(stderr, "warning: cannot remove %s or %s\n", script, data);
    if (trouble)
        die(EXIT_MACHINE, "%s", trouble);
    fprintf(stderr, "wrote %s (%s)\n", path, kinds[k].name);
    void *owned[] = {picture, base, script, data};
    for (size_t i = 0; i < COUNT_OF(owned); i++)
        free(owned[i]);
}

static char *title_of(plot_source *s, const char *path)
{
    lymphcl_table *facts;
    must(s->result ? lymphcl_result_attributes(s->result, "/", &facts)
                   : lymphcl_ensemble_describe(s->ensemble, &facts));
    const char *own = flags.title ? flags.title : lymphcl_table_text(facts, 0, "title");
    char *name = with_extension(path, ""),
         *brief = shortened(*own || flags.title ? own : name, 100);
    char *title = must_format(
        "%s%s", brief, lymphcl_table_number(facts, 0, "partial") > 0 ? " (partial run)" : "");
    free(brief);
    free(name);
    lymphcl_table_free(facts);
    return title;
}

int command_plot(int argc, const char **argv)
{
    static const struct poptOption options[] = {
        {"output", 'o', POPT_ARG_STRING, &flags.output, 0,
         "a .png, .svg or .pdf (default: the result's name with .png, here)", "FILE"},
        {"kind", 0, POPT_ARG_STRING, &flags.kind, 0,
         "maps, curves, members, sample, sensitivity, traces, loops, phase, fields, profiles, "
         "tube-law or frequency; "
         "'all' draws each that suits the file",
         "KIND"},
        {"columns", 0, POPT_ARG_STRING, &flags.columns, 0,
         "the indexes to show, with commas between them", "LIST"},
        {"member", 0, POPT_ARG_STRING, &flags.member, 0,
         "the member (default: the first that is traced)", "N"},
        {"lymphangion", 0, POPT_ARG_STRING, &flags.lymphangion, 0,
         "the lymphangion (default: the middle one)", "N"},
        {"time", 0, POPT_ARG_DOUBLE, &flags.time, 0, "the time of the profiles (default: the last)",
         "SECONDS"},
        {"title", 0, POPT_ARG_STRING, &flags.title, 0, "in place of the ensemble's title", "TEXT"},
        {"script", 0, POPT_ARG_NONE, &flags.script, 0,
         "keep the gnuplot script (.gp) and its data (.dat)", NULL},
        POPT_TABLEEND};
    const char *path = parse_options(argc, argv, options, "OUT.h5|ENSEMBLE.yaml [OPTION...]");
    flags.output = flags.output ? flags.output : with_extension(path, ".png");
    const char *extension = strrchr(flags.output, '.');
    if (!extension || (strcasecmp(extension, ".png") != 0 && strcasecmp(extension, ".svg") != 0 &&
                       strcasecmp(extension, ".pdf") != 0))
        die(EXIT_INPUT, "-o %s: the name must end in .png, .svg or .pdf", flags.output);
    static plot_source s;
    source_open(&s, path);
    take_choices(&s);
    char *title = title_of(&s, path);
    bool wants_all = flags.kind && strcasecmp(flags.kind, "all") == 0;
    kind chosen = choose_kind(&s, wants_all ? NULL : flags.kind);
    for (kind k = 0; wants_all && k < KINDS; k++) {
        char *name = must_format("%.*s-%s%s", (int)(extension - flags.output), flags.output,
                                 kinds[k].name, extension);
        if (k == chosen || fitness_of(k, &s) == APT)
            render(&s, k, name, title);
        free(name);
    }
    if (!wants_all)
        render(&s, chosen, flags.output, title);
    if (!flags.kind)
        list_kinds(&s, "--kind also offers:", APT, chosen);
    free(title);
    source_close(&s);
    return EXIT_DONE;
}
