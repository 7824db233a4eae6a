#include "cli/commands.h"
#include "cli/launcher.h"
#include "doctor/checks.h"
#include "doctor/privacy.h"

#include <stdlib.h>
#include <string.h>
#include <sys/utsname.h>
#include <unistd.h>

static void add_system(cJSON *report)
{
    cJSON *system = must_json(cJSON_AddObjectToObject(report, "system"));
    struct utsname names;
    if (uname(&names) == 0) {
        put_json_text(system, "kernel", names.release);
        put_json_text(system, "machine", names.machine);
    }
    char *distribution = first_line("/etc", "os-release"), *name = strchr(distribution, '"');
    if (name)
        name[1 + strcspn(name + 1, "\"")] = '\0';
    put_json_text(system, "distribution", name ? name + 1 : distribution);
    free(distribution);
    put_json_text(system, "compiler", __VERSION__);
}

/* Only those that steer lymphcl or a driver: others may hold secrets. */
static void add_variables(cJSON *report)
{
    static const char *const names[] = {"LYMPHCL_CACHE_DIR",
                                        "LYMPHCL_SELF_TEST",
                                        "LYMPHCL_MPI",
                                        "OCL_ICD_VENDORS",
                                        "OCL_ICD_FILENAMES",
                                        "OPENCL_VENDOR_PATH",
                                        "POCL_DEVICES",
                                        "POCL_MAX_PTHREAD_COUNT",
                                        "RUSTICL_ENABLE",
                                        "CUDA_VISIBLE_DEVICES",
                                        "ROCR_VISIBLE_DEVICES",
                                        "GPU_DEVICE_ORDINAL",
                                        "HSA_OVERRIDE_GFX_VERSION"};
    cJSON *variables = must_json(cJSON_AddObjectToObject(report, "variables"));
    for (size_t i = 0; i < COUNT_OF(names); i++)
        if (getenv(names[i]))
            put_json_text(variables, names[i], getenv(names[i]));
}

static void examine(findings *f)
{
    check_drivers(f);
    cJSON *devices = find_devices();
    check_cards(f, devices);
    check_devices(f, devices);
    cJSON_Delete(devices);
    check_cache(f);
    check_gnuplot(f);
    char *library = launcher_library();
    check_mpi(f, library);
    free(library);
}

static void print_json(cJSON *report, size_t faults)
{
    must_json(cJSON_AddNumberToObject(report, "faults", (double)faults));
    anonymise(report);
    char *text = cJSON_Print(report);
    if (!text)
        die(EXIT_MACHINE, "out of memory");
    puts(text);
    cJSON_free(text);
}

int command_doctor(int argc, const char **argv)
{
    static int json;
    static const struct poptOption options[] = {
        {"json", 0, POPT_ARG_NONE, &json, 0, "write a report for a bug, with no user or host name",
         NULL},
        POPT_TABLEEND};
    parse_options(argc, argv, options, NULL);
    cJSON *report = must_json(cJSON_CreateObject());
    must_json(cJSON_AddNumberToObject(report, "format_version", 1));
    put_json_text(report, "version", lymphcl_version());
    add_system(report);
    add_variables(report);
    findings f = {.all = must_json(cJSON_AddArrayToObject(report, "findings")), .is_shown = !json};
    if (!json || isatty(STDERR_FILENO))
        fprintf(json ? stderr : stdout,
                "lymphcl %s. The first time, building the kernels takes up to a minute for each "
                "device.\n",
                lymphcl_version());
    examine(&f);
    if (json)
        print_json(report, f.faults);
    else if (f.faults)
        printf("\n%zu fault%s.\n", f.faults, f.faults == 1 ? "" : "s");
    else
        puts("\nNo faults. 'lymphcl tune' finds a device's quickest layout.");
    cJSON_Delete(report);
    return f.faults ? EXIT_MACHINE : EXIT_DONE;
}
