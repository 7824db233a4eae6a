/* Makes the result file from the journal: the survey of its frames, the root and the provenance. */
#include "store/result_file.h"

#include "store/assembly.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

static size_t larger(size_t a, size_t b)
{
    return a > b ? a : b;
}

static lymphcl_code survey(const frame *f, uint64_t offset, void *user)
{
    assembly *a = user;
    const sample_block *block = frame_payload(f);
    const cycle_report *cycle = frame_payload(f);
    const effort *spent = frame_payload(f);
    if (f->kind == FRAME_OUTCOME) {
        a->finished += a->outcome_offsets[f->member] == 0;
        a->outcome_offsets[f->member] = offset;
        a->device_count = larger(a->device_count, f->source + 1);
    } else if (f->kind == FRAME_DEVICE) {
        buffer_add(&a->devices, f, frame_length(f));
        a->device_count = larger(a->device_count, f->source + 1);
    } else if (f->kind == FRAME_EFFORT) {
        effort_add(&a->effort, spent);
    } else {
        buffer_add(&a->trace_frames, &(frame_place){f->member, offset}, sizeof(frame_place));
        if (f->kind == FRAME_SAMPLES)
            a->samples = larger(a->samples, (size_t)(block->first + block->count));
        else
            a->cycles = larger(a->cycles, (size_t)cycle->cycle + 1);
    }
    return a->devices.failed || a->trace_frames.failed ? out_of_memory() : LYMPHCL_OK;
}

static void write_root(assembly *a)
{
    h5_writer *w = &a->file;
    const spec *s = a->spec;
    h5_whole_attribute(w, w->file, "format_version", 1, &(int){RESULT_FORMAT_VERSION});
    h5_text_attribute(w, w->file, "source", "lymphcl " LYMPHCL_VERSION);
    h5_text_attribute(w, w->file, "title", buffer_text(&s->title));
    h5_text_attribute(w, w->file, "design", design_names[s->design.kind]);
    h5_whole_attribute(w, w->file, "partial", 1, &(int){a->finished < s->design.members});
    a->member = h5_add_even_axis(w, w->file, "member", NULL, "member, in design order",
                                 s->design.members, 0, 1);
    a->lymphangion = h5_add_even_axis(w, w->file, "lymphangion", NULL,
                                      "lymphangion, from the inlet", (size_t)s->lymphangions, 0, 1);
}

static void write_devices(assembly *a)
{
    h5_writer *w = &a->file;
    const size_t count = a->device_count;
    if (count == 0)
        return;
    h5_axis axis = h5_add_even_axis(w, a->provenance, "device_number", NULL, "number in 'device'",
                                    count, 0, 1);
    hid_t names =
        h5_add(w, a->provenance,
               &(h5_dataset){"devices", NULL, "device, driver and layout", 0, 1, {axis}, {0}});
    size_t offset = 0;
    for (const frame *f; (f = frame_next(&a->devices, &offset));)
        h5_write(w, names, 0, &(size_t){f->source}, &(size_t){1}, &(const char *){frame_text(f)});
}

static void write_provenance(assembly *a, const char *yaml)
{
    h5_writer *w = &a->file;
    hid_t group = a->provenance;
    const effort *e = &a->effort;
    char created[32] = "";
    struct tm utc;
    if (gmtime_r(&(time_t){time(NULL)}, &utc) &&
        strftime(created, sizeof created, "%Y-%m-%dT%H:%M:%SZ", &utc))
        h5_text_attribute(w, group, "created", created);
    h5_text_attribute(w, group, "version", LYMPHCL_VERSION);
    h5_text_attribute(w, group, "precision", a->spec->fp64 ? "fp64" : "fp32");
    h5_number_attribute(w, group, "compute_seconds", e->seconds);
    h5_number_attribute(w, group, "device_seconds", e->device_seconds);
    h5_number_attribute(w, group, "startup_seconds", e->startup_seconds);
    h5_number_attribute(w, group, "longest_launch_seconds", e->longest_launch);
    h5_number_attribute(w, group, "cell_updates", e->cell_updates);
    h5_number_attribute(w, group, "lane_share",
                        e->lane_updates > 0 ? e->cell_updates / e->lane_updates : NAN);
    hid_t text = h5_add(
        w, group, &(h5_dataset){.name = "ensemble", .long_name = "the resolved ensemble file"});
    h5_write(w, text, 0, NULL, NULL, &yaml);
    write_devices(a);
}

lymphcl_code result_write(const char *path, journal *j, const spec *s, const char *yaml,
                          size_t *missing)
{
    assembly a = {
        .spec = s, .journal = j, .outcome_offsets = calloc(s->design.members, sizeof(uint64_t))};
    lymphcl_code code = a.outcome_offsets ? journal_scan(j, s, survey, &a) : out_of_memory();
    if (missing)
        *missing = s->design.members - a.finished;
    if (code == LYMPHCL_OK && (!missing || *missing == 0)) {
        h5_create(&a.file, path);
        write_root(&a);
        a.provenance = h5_group(&a.file, "provenance");
        write_provenance(&a, yaml);
        write_members(&a);
        write_traces(&a);
        write_sensitivity(&a);
        code = h5_close(&a.file);
    }
    free(a.outcome_offsets);
    buffer_free(&a.trace_frames);
    buffer_free(&a.devices);
    return code;
}
