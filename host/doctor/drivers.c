/* The OpenCL drivers that the loader is told of. */
#include "doctor/apart.h"
#include "doctor/checks.h"
#include "doctor/packages.h"

#include <dirent.h>
#include <dlfcn.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define TOPIC "drivers"

static const char *variable(const char *name)
{
    const char *value = getenv(name);
    return value && *value ? value : NULL;
}

static bool is_folder(const char *path)
{
    struct stat status;
    return path && stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

const char *icd_folder(void)
{
    const char *chosen = variable("OCL_ICD_VENDORS"), *path = variable("OPENCL_VENDOR_PATH");
    return is_folder(chosen) ? chosen : path ? path : "/etc/OpenCL/vendors";
}

char *first_line(const char *folder, const char *name)
{
    char line[4096] = "", *path = must_format("%s/%s", folder, name);
    FILE *file = fopen(path, "r");
    free(path);
    if (file && !fgets(line, sizeof line, file))
        line[0] = '\0';
    if (file)
        fclose(file);
    return must_format("%.*s", (int)strcspn(line, "\n"), line);
}

static cJSON *try_loading(const void *library)
{
    return dlopen(library, RTLD_LAZY | RTLD_LOCAL) ? must_json(cJSON_CreateObject())
                                                   : json_error(dlerror());
}

char *loading_fault(const char *library)
{
    cJSON *answer = run_apart(try_loading, library, 60);
    char *fault =
        *json_text(answer, "error") ? must_format("%s", json_text(answer, "error")) : NULL;
    cJSON_Delete(answer);
    return fault;
}

static void check_file(findings *f, const char *name)
{
    char *path = must_format("%s/%s", icd_folder(), name),
         *library = first_line(icd_folder(), name);
    char *fault =
        access(path, R_OK) != 0 ? must_format("it cannot be read (%s)", strerror(errno))
        : !*library             ? must_format("it names no library")
        : strchr(library, '\r')
            ? must_format(
                  "its line ends as on Windows, which the loader takes for part of the name")
            : loading_fault(library);
    if (fault)
        add_finding(f, TOPIC, STATE_FAULT, path, fault,
                    "install that driver again; if it is gone for good, delete this file");
    else if (strstr(library, RUSTICL_LIBRARY) && !variable("RUSTICL_ENABLE"))
        add_finding(
            f, TOPIC, STATE_NOTE, path,
            must_format("%s loads, but Mesa's rusticl hides most devices unless asked", library),
            "to use it, set RUSTICL_ENABLE to radeonsi (AMD), iris (Intel) or llvmpipe "
            "(the CPU, slowly)");
    else
        add_finding(f, TOPIC, STATE_OK, path, must_format("%s loads", library), NULL);
    free(path);
    free(library);
}

static int is_icd_file(const struct dirent *entry)
{
    const char *dot = strrchr(entry->d_name, '.');
    return dot && strcmp(dot, ".icd") == 0;
}

void check_drivers(findings *f)
{
    static const char *const steering[] = {"OCL_ICD_VENDORS", "OPENCL_VENDOR_PATH",
                                           "OCL_ICD_FILENAMES"};
    for (size_t i = 0; i < COUNT_OF(steering); i++)
        if (variable(steering[i]))
            add_finding(
                f, TOPIC, STATE_NOTE, steering[i],
                must_format("it is set to %s, and so chooses the drivers", variable(steering[i])),
                "unset it if a device is missing");
    struct dirent **entries = NULL;
    const int count = scandir(icd_folder(), &entries, is_icd_file, alphasort);
    for (int i = 0; i < count; i++) {
        check_file(f, entries[i]->d_name);
        free(entries[i]);
    }
    free(entries);
    const bool is_named = variable("OCL_ICD_FILENAMES") ||
                          (variable("OCL_ICD_VENDORS") && !is_folder(variable("OCL_ICD_VENDORS")));
    if (count <= 0 && !is_named)
        add_lack(f, TOPIC, STATE_FAULT, icd_folder(),
                 must_format("there is no ICD file, so no driver is found"),
                 INSTALL_ADVICE("your GPU maker's OpenCL driver or, to run on the CPU, PoCL",
                                "pocl-opencl-icd"));
}
