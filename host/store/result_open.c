/* Opening a result, or a view of an unfinished run. */
#include "input/read.h"
#include "store/checkpoint.h"
#include "store/result.h"
#include "store/result_write.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>

/* The view is a result file in a scratch folder, which goes as soon as it is open. */
static lymphcl_code open_view(checkpoint *c, journal_head *head, lymphcl_result **result)
{
    const char *path = c->journal.path.text;
    spec *s;
    resolved *ensemble;
    path_text folder;
    TRY(journal_read_head(&c->journal, head));
    if (head->state != HEAD_SOUND)
        return bad_input(
            "%s holds nothing yet, or its start is damaged; run the ensemble again with --resume",
            path);
    TRY(read_resolved_ensemble(head->yaml.data, path, &s));
    TRY(resolved_create(s, &ensemble));
    lymphcl_code code = scratch_folder(&folder);
    if (code == LYMPHCL_OK) {
        path_text view = path_join(folder.text, "result.h5");
        code = result_write_file(view.text, &c->base, ensemble, NULL, NULL);
        if (code == LYMPHCL_OK)
            code = result_open_file(view.text, c->output.text, result);
        remove_folder(folder.text);
    }
    resolved_release(ensemble);
    return code;
}

lymphcl_code lymphcl_result_open(const char *path, lymphcl_result **result)
{
    *result = NULL;
    const path_text unfinished_fit = path_with_suffix(path, UNFINISHED_SUFFIX);
    if (!path_exists(path) && path_exists(unfinished_fit.text))
        return result_open_file(unfinished_fit.text, unfinished_fit.text, result);
    checkpoint c;
    checkpoint_init(&c, path);
    if (path_exists(path))
        c.journal.path = path_join(path, "journal");
    if (!path_exists(c.journal.path.text))
        return result_open_file(path, path, result);
    c.journal.file = open(c.journal.path.text, O_RDONLY | O_CLOEXEC);
    if (c.journal.file < 0)
        return bad_input("cannot read %s: %s", c.journal.path.text, strerror(errno));
    journal_head head;
    lymphcl_code code = open_view(&c, &head, result);
    buffer_free(&head.yaml);
    checkpoint_close(&c);
    return code;
}
