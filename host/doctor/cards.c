/* The graphics cards that Linux sees, and what keeps one from being an OpenCL device. */
#include "doctor/checks.h"
#include "doctor/packages.h"

#include <dirent.h>
#include <errno.h>
#include <glob.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define TOPIC "cards"
#define JOIN_GROUPS "run 'sudo usermod -aG render,video $USER', and log in again"

/* What to install, and the packages that distributions have it in. */
typedef struct {
    const char *what, *packages[3];
} software;

typedef struct {
    long id;
    const char *name, *kernel_drivers, *node, *icd_file, *libraries[3];
    software kernel, opencl;
    const char *mesa_driver; /* its name in RUSTICL_ENABLE, or NULL */
} maker;

static const maker makers[] = {
    {0x10de,
     "NVIDIA",
     " nvidia ",
     "/dev/nvidiactl",
     "nvidia.icd",
     {"libnvidia-opencl.so.1"},
     {"NVIDIA's driver", {"nvidia-driver nvidia-opencl-icd"}},
     {"NVIDIA's OpenCL driver (of its kernel driver's version)", {"nvidia-opencl-icd"}},
     NULL},
    {0x1002,
     "AMD",
     " amdgpu radeon ",
     "/dev/kfd",
     "amdocl64.icd",
     {"libamdocl64.so", "/opt/rocm/lib/libamdocl64.so"},
     {"a newer kernel, or the firmware that amdgpu needs",
      {"firmware-amd-graphics", "linux-firmware"}},
     {"ROCm's OpenCL driver", {"rocm-opencl-runtime", "rocm-opencl-icd"}},
     "radeonsi"},
    {0x8086,
     "Intel",
     " i915 xe ",
     NULL,
     "intel.icd",
     {"/usr/lib/x86_64-linux-gnu/intel-opencl/libigdrcl.so", "libigdrcl.so"},
     {"a newer kernel, or the firmware that i915 or xe needs",
      {"firmware-intel-graphics", "linux-firmware"}},
     {"Intel's compute runtime", {"intel-opencl-icd"}},
     "iris"}};

typedef struct {
    const maker *maker;
    const char *root; /* of /sys and /dev */
    char *folder, *subject;
    finding_state trouble; /* how much it matters if the card cannot be used */
} card;

static long hex_in(const char *folder, const char *name)
{
    char *text = first_line(folder, name);
    const long number = strtol(text, NULL, 16);
    free(text);
    return number;
}

static char *kernel_advice(const maker *m)
{
    char *install = install_advice(m->kernel.what, m->kernel.packages);
    char *advice = must_format("%s, and restart", install);
    free(install);
    return advice;
}

/* These return whether they found the cause. */
static bool lacks_kernel_driver(findings *f, const card *c)
{
    char target[4096] = "", *link = must_format("%s/driver", c->folder);
    const char *name = readlink(link, target, sizeof target - 1) > 0 ? basename(target) : "";
    char *word = must_format(" %s ", name);
    const bool lacks = !strstr(c->maker->kernel_drivers, word);
    if (lacks)
        add_lack(f, TOPIC, c->trouble, c->subject,
                 *name ? must_format("its kernel driver is %s, under which it cannot compute", name)
                       : must_format("it has no driver"),
                 kernel_advice(c->maker));
    free(link);
    free(word);
    return lacks;
}

static bool is_barred(findings *f, const card *c, const char *node, bool must_exist)
{
    char *path = must_format("%s%s", c->root, node);
    const int error = access(path, R_OK | W_OK) == 0 ? 0 : errno;
    free(path);
    if (error == ENOENT && must_exist)
        add_finding(f, TOPIC, c->trouble, c->subject, must_format("%s is missing", node),
                    "pass the GPU into the container (docker's --device /dev/dri --device "
                    "/dev/kfd, or --gpus all), or ask the batch system for it");
    else if (error && error != ENOENT)
        add_finding(f, TOPIC, c->trouble, c->subject,
                    must_format("you have no permission on %s", node), JOIN_GROUPS);
    return error && (error != ENOENT || must_exist);
}

/* NVIDIA's OpenCL does without the render node. */
static bool lacks_access(findings *f, const card *c)
{
    const bool is_nvidia = c->maker == &makers[0];
    char *pattern = must_format("%s/drm/renderD*", c->folder);
    glob_t found = {0};
    bool barred = false;
    if (!is_nvidia && glob(pattern, 0, NULL, &found) == 0) {
        char *node = must_format("/dev/dri/%s", basename(found.gl_pathv[0]));
        barred = is_barred(f, c, node, true);
        free(node);
    }
    globfree(&found);
    free(pattern);
    return barred || (c->maker->node && is_barred(f, c, c->maker->node, is_nvidia));
}

static bool has_icd_file(const char *library)
{
    char *pattern = must_format("%s/*.icd", icd_folder());
    glob_t found = {0};
    bool has = false;
    for (size_t i = 0, count = glob(pattern, 0, NULL, &found) == 0 ? found.gl_pathc : 0; i < count;
         i++) {
        char *line = first_line(icd_folder(), basename(found.gl_pathv[i]));
        has = has || strstr(line, basename(library));
        free(line);
    }
    globfree(&found);
    free(pattern);
    return has;
}

static const char *installed_library(const maker *m)
{
    for (const char *const *library = m->libraries; *library; library++) {
        char *fault = loading_fault(*library);
        const bool loads = !fault;
        free(fault);
        if (loads)
            return *library;
    }
    return NULL;
}

/* Mesa's rusticl is the second choice, for a card that no driver shows. */
static char *opencl_advice(const maker *m, bool has_other_driver)
{
    char *own = install_advice(m->opencl.what, m->opencl.packages);
    if (has_other_driver || !m->mesa_driver)
        return own;
    char *mesa = has_icd_file(RUSTICL_LIBRARY)
                     ? must_format("use Mesa's rusticl, which is installed")
                     : INSTALL_ADVICE("Mesa's rusticl", "mesa-opencl-icd");
    char *advice = must_format("%s; or %s, and set RUSTICL_ENABLE=%s", own, mesa, m->mesa_driver);
    free(own);
    free(mesa);
    return advice;
}

static void blame_opencl_driver(findings *f, const card *c, bool has_other_driver)
{
    const char *library = installed_library(c->maker);
    const finding_state state = has_other_driver ? STATE_NOTE : c->trouble;
    if (!library) {
        add_lack(
            f, TOPIC, state, c->subject,
            must_format(
                "%s",
                has_other_driver
                    ? "only another's OpenCL driver shows it, and the maker's is usually quicker"
                    : "it has no OpenCL driver"),
            opencl_advice(c->maker, has_other_driver));
    } else if (!has_icd_file(library)) {
        add_lack(f, TOPIC, state, c->subject,
                 must_format("%s is installed, but its ICD file is missing", library),
                 must_format("run 'echo %s | sudo tee %s/%s'", library, icd_folder(),
                             c->maker->icd_file));
    } else {
        add_finding(f, TOPIC, state, c->subject,
                    must_format("%s is installed, but does not show it", library),
                    "restart if the driver was updated; otherwise install a version that supports "
                    "this card, and unset any variable *_VISIBLE_DEVICES");
    }
}

/* OpenCL 1.2 does not say where a device is, so a card goes by its maker's devices. */
static void check_card(findings *f, card *c, const cJSON *devices)
{
    bool by_maker = false, by_other = false, has_other_gpu = false;
    for (const cJSON *d = cJSON_IsArray(devices) ? devices->child : NULL; d; d = d->next) {
        const bool is_gpu = strcmp(json_text(d, "kind"), "GPU") == 0;
        const bool is_own = is_gpu && json_number(d, "vendor_id") == (double)c->maker->id;
        by_maker |= is_own && json_number(d, "makers_driver") != 0;
        by_other |= is_own;
        has_other_gpu |= is_gpu && !is_own;
    }
    /* The graphics in an Intel processor lie on bus 0, and are no loss beside a card. */
    c->trouble = has_other_gpu && strstr(c->folder, ":00:02.") ? STATE_NOTE : STATE_FAULT;
    if (lacks_kernel_driver(f, c) || lacks_access(f, c))
        return;
    if (by_maker)
        add_finding(f, TOPIC, STATE_OK, c->subject, must_format("its maker's driver is at work"),
                    NULL);
    else
        blame_opencl_driver(f, c, by_other);
}

static const maker *maker_of(const char *folder)
{
    enum { DISPLAY_CLASS = 3, ACCELERATOR_CLASS = 0x12 };
    const long kind = hex_in(folder, "class") >> 16, id = hex_in(folder, "vendor");
    for (const maker *m = makers; m < makers + COUNT_OF(makers); m++)
        if (m->id == id &&
            (kind == DISPLAY_CLASS || (kind == ACCELERATOR_CLASS && m == &makers[1])))
            return m;
    return NULL;
}

void check_cards(findings *f, const cJSON *devices)
{
    const char *given = getenv("LYMPHCL_SYSTEM_ROOT"), *root = given ? given : "";
    char *bus = must_format("%s/sys/bus/pci/devices", root);
    struct dirent **entries = NULL;
    const int count = scandir(bus, &entries, NULL, alphasort);
    bool has_card = false;
    for (int i = 0; i < count; i++) {
        card c = {.root = root, .folder = must_format("%s/%s", bus, entries[i]->d_name)};
        c.maker = maker_of(c.folder);
        if (c.maker) {
            c.subject = must_format("%s card %04lx at %s", c.maker->name,
                                    hex_in(c.folder, "device"), entries[i]->d_name);
            check_card(f, &c, devices);
            has_card = true;
        }
        free(c.subject);
        free(c.folder);
        free(entries[i]);
    }
    if (!has_card)
        add_finding(f, TOPIC, STATE_NOTE, "PCI bus",
                    must_format("it shows no GPU from NVIDIA, AMD or Intel"), NULL);
    free(entries);
    free(bus);
}
