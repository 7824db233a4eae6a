/* Opening a result, or a view of an unfinished run, and making sure of what it is. */
#include "store/result_open.h"

#include "input/read.h"
#include "store/checkpoint.h"
#include "store/result_file.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

bool is_hdf5_file(const char *path)
{
    char mark[8];
    struct stat status;
    int file =
        stat(path, &status) == 0 && S_ISREG(status.st_mode) ? open(path, O_RDONLY | O_CLOEXEC) : -1;
    bool matches = file >= 0 && read_fully_at(file, mark, sizeof mark, 0) &&
                   memcmp(mark, "\x89HDF\r\n\x1a\n", sizeof mark) == 0;
    if (file >= 0)
        close(file);
    return matches;
}

static lymphcl_code identify(lymphcl_result *r)
{
    lymphcl_table *root;
    TRY(lymphcl_result_attributes(r, "/", &root));
    double version = lymphcl_table_number(root, 0, "format_version");
    bool is_ours = strncmp(lymphcl_table_text(root, 0, "source"), "lymphcl", 7) == 0;
    r->is_partial = lymphcl_table_number(root, 0, "partial") > 0;
    lymphcl_table_free(root);
    if (is_ours && version > RESULT_FORMAT_VERSION)
        return bad_input(
            "%s has format version %g, and this lymphcl reads up to %d; use a newer lymphcl",
            r->name.text, version, RESULT_FORMAT_VERSION);
    if (!is_ours || !(version >= 1))
        return bad_input(
            "%s is an HDF5 file, but not a lymphcl result; give the file that 'lymphcl run' wrote",
            r->name.text);
    r->members = lymphcl_result_extent(r, "member", 0);
    r->lymphangions = lymphcl_result_extent(r, "lymphangion", 0);
    if (r->members == 0 || r->members > MOST_MEMBERS || r->lymphangions == 0 ||
        r->lymphangions > MOST_LYMPHANGIONS || lymphcl_result_extent(r, "status", 0) != r->members)
        return damaged(r, "status");
    return LYMPHCL_OK;
}

static lymphcl_code open_file(lymphcl_result *r, const char *path)
{
    if (access(path, R_OK) != 0)
        return bad_input("cannot read %s: %s", path, strerror(errno));
    if (!is_hdf5_file(path))
        return bad_input("%s is not an HDF5 file; give the result that 'lymphcl run' wrote", path);
    r->file = h5_open(path);
    if (r->file < 0)
        return bad_input(
            "cannot open %s: it is truncated or damaged, or another program is writing it; copy it "
            "again, or run the ensemble again",
            path);
    return identify(r);
}

/* The view is a result file in a scratch folder, which goes as soon as it is open. */
static lymphcl_code open_view(lymphcl_result *r, journal *j, journal_head *head)
{
    const buffer *yaml = &head->yaml;
    spec *s;
    path_text folder;
    TRY(journal_read_head(j, head));
    if (head->state != HEAD_SOUND)
        return bad_input(
            "%s holds nothing yet, or its start is damaged; run the ensemble again with --resume",
            j->path.text);
    TRY(read_resolved_ensemble(yaml->data, j->path.text, &s));
    lymphcl_code code = scratch_folder(&folder);
    if (code == LYMPHCL_OK) {
        path_text view = path_join(folder.text, "result.h5");
        code = result_write(view.text, j, s, yaml->data, NULL);
        if (code == LYMPHCL_OK)
            code = open_file(r, view.text);
        remove_folder(folder.text);
    }
    spec_free(s);
    return code;
}

static lymphcl_code open_either(lymphcl_result *r, const char *path)
{
    journal j = {.path = checkpoint_find_journal(path)};
    if (!j.path.text[0])
        return open_file(r, path);
    j.file = open(j.path.text, O_RDONLY | O_CLOEXEC);
    if (j.file < 0)
        return bad_input("cannot read %s: %s", j.path.text, strerror(errno));
    journal_head head;
    lymphcl_code code = open_view(r, &j, &head);
    buffer_free(&head.yaml);
    journal_close(&j);
    return code;
}

lymphcl_code lymphcl_result_open(const char *path, lymphcl_result **result)
{
    *result = NULL;
    lymphcl_result *r = malloc(sizeof *r);
    if (!r)
        return out_of_memory();
    *r = (lymphcl_result){.name = path_with_suffix(path, ""), .file = -1};
    lymphcl_code code = open_either(r, path);
    if (code == LYMPHCL_OK)
        *result = r;
    else
        lymphcl_result_free(r);
    return code;
}

void lymphcl_result_free(lymphcl_result *r)
{
    if (!r)
        return;
    h5_turn before = h5_enter();
    h5_release(r->file);
    h5_leave(before);
    free(r);
}

size_t lymphcl_result_members(const lymphcl_result *r)
{
    return r->members;
}

size_t lymphcl_result_lymphangions(const lymphcl_result *r)
{
    return r->lymphangions;
}

bool result_is_partial(const lymphcl_result *r)
{
    return r->is_partial;
}

lymphcl_code result_ensemble_text(lymphcl_result *r, buffer *yaml)
{
    lymphcl_table *text;
    TRY(lymphcl_result_read_text(r, "provenance/ensemble", 0, 1, &text));
    buffer_add_text(yaml, lymphcl_table_text(text, 0, "text"));
    lymphcl_table_free(text);
    return buffer_check(yaml);
}

lymphcl_code result_read_ensemble(const char *path, buffer *yaml)
{
    lymphcl_result *r;
    TRY(lymphcl_result_open(path, &r));
    lymphcl_code code = result_ensemble_text(r, yaml);
    lymphcl_result_free(r);
    return code;
}
