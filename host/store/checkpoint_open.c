/* The rules for taking over an output and its checkpoint. */
#include "base/warnings.h"
#include "input/read.h"
#include "store/checkpoint.h"
#include "store/result.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static lymphcl_code lock_journal(checkpoint *c)
{
    const char *path = c->journal.path.text;
    if (mkdir(c->folder.text, 0777) != 0 && errno != EEXIST)
        return errno == ENOENT || errno == ENOTDIR
                   ? bad_input("cannot write %s: there is no folder %s; create it", c->output.text,
                               path_folder(c->output.text).text)
                   : write_error(c->output.text);
    c->journal.file = open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0666);
    if (c->journal.file < 0)
        return write_error(path);
    lock_state lock = try_lock(c->journal.file, true);
    if (lock == LOCK_UNSUPPORTED)
        TRY(claim_take(&c->claim, path_join(c->folder.text, "owner").text));
    /* A run that has just ended takes its journal away. */
    struct stat held, named;
    if ((lock != LOCK_HELD && !c->claim.is_held) || fstat(c->journal.file, &held) != 0 ||
        stat(path, &named) != 0 || held.st_ino != named.st_ino)
        return machine_error("another run is writing %s; wait for it, or choose another output",
                             c->output.text);
    c->is_ours = held.st_size == 0;
    return LYMPHCL_OK;
}

lymphcl_code check_replaceable(const char *output)
{
    struct stat status;
    if (stat(output, &status) != 0)
        return LYMPHCL_OK;
    if (!S_ISREG(status.st_mode))
        return bad_input("%s is not an ordinary file; name a file for the result", output);
    int file = open(output, O_RDWR | O_CLOEXEC);
    if (file < 0)
        return write_error(output);
    bool is_locked = try_lock(file, true) == LOCK_TAKEN;
    close(file);
    return is_locked
               ? machine_error(
                     "%s is locked by another program; close it there, or choose another output",
                     output)
               : LYMPHCL_OK;
}

/* The line of `text` that holds `offset`, or its surroundings if the line is long. */
static short_text line_around(const char *text, size_t offset)
{
    size_t start = offset;
    while (start > 0 && text[start - 1] != '\n' && offset - start < 40)
        start--;
    char line[64];
    const char *from = skip_blanks(text + start);
    size_t length = strcspn(from, "\n");
    format_text(line, sizeof line, "%.*s", (int)(length < sizeof line ? length : sizeof line),
                from);
    return excerpt(*line ? line : "nothing");
}

lymphcl_code name_the_change(const char *before, const char *now, const char *output)
{
    size_t at = 0, section = 0, row = 0;
    const char *table = strstr(now, "\n  table:\n");
    for (; before[at] == now[at]; at++) {
        if (now[at] == '\n' && now[at + 1] > ' ')
            section = at + 1;
        row += now[at] == '\n' && table && now + at > table;
    }
    char where[128];
    if (row > 2)
        format_text(where, sizeof where, "member %zu of the table", row - 3);
    else
        format_text(where, sizeof where, "%.*s", (int)strcspn(now + section, ":"), now + section);
    return bad_input(
        "cannot resume %s: the ensemble has changed (%s: '%s' is now '%s'); undo the change, or "
        "start again with --force instead of --resume",
        output, where, line_around(before, at).text, line_around(now, at).text);
}

static bool has_only_labels(const design *d)
{
    return design_text_count(d) == 1 &&
           strcmp(ITEMS(d->text_names, short_text)->text, "label") == 0;
}

/* The stored text is read and written again, since an earlier release may have spelt it otherwise.
 */
static lymphcl_code require_same(const checkpoint *c, const char *stored, const char *yaml)
{
    const char *output = c->output.text;
    if (strcmp(stored, yaml) == 0)
        return LYMPHCL_OK;
    spec *s;
    buffer again = {0};
    TRY(read_resolved_ensemble(stored, output, &s));
    spec alike = *s;
    alike.verify = c->spec->verify;
    /* Earlier releases kept one column of text, and not its name. */
    const design *ours = &c->spec->design;
    if (has_only_labels(&s->design) && !has_only_labels(ours) &&
        s->design.members == ours->members) {
        alike.design.labels = ours->labels;
        alike.design.label_starts = ours->label_starts;
        alike.design.text_names = ours->text_names;
    }
    lymphcl_code code = write_ensemble(&alike, &again);
    if (code == LYMPHCL_OK && strcmp(again.data, yaml) != 0)
        code = name_the_change(again.data, yaml, output);
    buffer_free(&again);
    spec_free(s);
    return code;
}

/* Version 0.2.0 could write a result that lacked members. Such a one is made again. */
static lymphcl_code accept_finished_result(checkpoint *c, const char *yaml)
{
    buffer stored = {0};
    lymphcl_result *result;
    TRY(result_open_file(c->output.text, c->output.text, &result));
    bool is_partial = result->is_partial;
    lymphcl_code code =
        result->is_fit
            ? bad_input("cannot resume %s, which is a fit; use 'lymphcl fit', or another output",
                        c->output.text)
            : result_ensemble_text(result, &stored);
    lymphcl_result_free(result);
    if (code == LYMPHCL_OK)
        code = require_same(c, stored.data, yaml);
    buffer_free(&stored);
    TRY(code);
    if (is_partial)
        add_warning(
            &c->base.notes,
            "%s lacks some of its members; it stays until a whole result can take its place",
            c->output.text);
    c->replaces |= is_partial;
    c->is_complete = !is_partial;
    return LYMPHCL_OK;
}

static lymphcl_code recover_head(checkpoint *c, const char *yaml, journal_head *head)
{
    bool is_same;
    TRY(journal_is_of(&c->journal, yaml, &is_same));
    if (!is_same)
        return bad_input("cannot resume %s: the start of %s is damaged, and the rest does not show "
                         "that it is of this ensemble; give the very ensemble that it began with, "
                         "restore it from a copy, or start again with --force instead of --resume",
                         c->output.text, c->journal.path.text);
    add_warning(&c->base.notes, "the start of %s was damaged, and has been written again",
                c->journal.path.text);
    buffer_add_text(&head->yaml, yaml);
    return buffer_check(&head->yaml);
}

static lymphcl_code check_unfinished_run(checkpoint *c, const char *yaml, journal_head *head)
{
    if (head->state == HEAD_DAMAGED)
        return recover_head(c, yaml, head);
    const bool is_old = head->first_version == 1;
    lymphcl_code code = require_same(c, head->yaml.data, yaml);
    if (code == LYMPHCL_BAD_INPUT && is_old)
        set_error(
            "%s\nan earlier lymphcl began it, and may have read the same files otherwise (see "
            "the changelog); to go on as it read them, give %s as the ensemble",
            lymphcl_last_error(), c->folder.text);
    c->base.is_outdated = is_old;
    /* A journal does not name its release, but only later ones write this key. */
    c->base.may_be_outdated = !strstr(head->yaml.data, "\n  work_limit: ");
    if (c->base.may_be_outdated && !is_old)
        add_warning(
            &c->base.notes,
            "lymphcl 0.4.0 or earlier began %s. What it computed is kept, with the faults that the "
            "changelog lists, such as a frequency of 0 in a short window; afterwards, --reuse "
            "of the result computes those members again",
            c->output.text);
    if (is_old)
        add_warning(&c->base.notes,
                    "lymphcl 0.2.0 or earlier began %s. What it computed is kept, with the faults "
                    "that the changelog lists; --force in place of --resume computes it all anew",
                    c->output.text);
    return code;
}

static lymphcl_code take_over(checkpoint *c, const char *yaml, journal_head *head, bool resume,
                              bool force)
{
    const char *output = c->output.text;
    if (resume || !force)
        TRY(journal_read_head(&c->journal, head));
    const bool is_begun = head->state != HEAD_NOTHING;
    if (is_begun && !resume)
        return bad_input(
            "%s holds an unfinished run; add --resume to continue it, or --force to start again",
            c->folder.text);
    if (is_begun)
        TRY(check_unfinished_run(c, yaml, head));
    else if (resume && (!c->is_ours || path_exists(c->snapshots.text)))
        add_warning(&c->base.notes, "nothing in %s is sound, so the run starts afresh",
                    c->journal.path.text);
    c->is_ours = true;
    c->base.holds_work = is_begun;
    c->replaces = head->replaces || force;
    if (path_exists(output) && resume && (!c->replaces || !is_begun)) {
        lymphcl_code code = accept_finished_result(c, yaml);
        c->base.holds_work &= !c->is_complete;
        if (c->is_complete || (code != LYMPHCL_OK && !force))
            return code;
    }
    TRY(check_replaceable(output));
    if (path_exists(output) && !c->replaces)
        return bad_input(
            "%s exists already; add --force to replace it, or choose another name with -o", output);
    head->replaces = c->replaces;
    if (is_begun)
        return journal_take_up(&c->journal, head);
    unlink(c->snapshots.text);
    buffer_add_text(&head->yaml, yaml);
    TRY(buffer_check(&head->yaml));
    return journal_restart(&c->journal, head);
}

lymphcl_code checkpoint_open(checkpoint *c, const char *output, resolved *ensemble, bool resume,
                             bool force)
{
    const char *yaml;
    checkpoint_init(c, output);
    c->spec = ensemble->spec;
    TRY(resolved_text(ensemble, &yaml));
    TRY(lock_journal(c));
    journal_head head = {.state = HEAD_NOTHING};
    lymphcl_code code = take_over(c, yaml, &head, resume, force);
    buffer_free(&head.yaml);
    return code;
}
