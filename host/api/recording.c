#include "api/recording.h"

#include "base/warnings.h"
#include "input/table_file.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static lymphcl_code set_path(path_text *place, const char *path)
{
    *place = path_with_suffix(path, "");
    return place->text[0]
               ? LYMPHCL_OK
               : bad_input("the path of a recording is empty or too long; give that of its file");
}

static void free_takes(buffer *takes)
{
    for (size_t k = 0; k < ITEM_COUNT(*takes, take); k++) {
        recorded_free(&ITEMS(*takes, take)[k].recorded);
        measured_free(&ITEMS(*takes, take)[k].measured);
    }
    buffer_free(takes);
}

static void forget_measurements(lymphcl_recording *r)
{
    free_takes(&r->takes);
    free_takes(&r->passive_takes);
    buffer_free(&r->warnings);
    r->is_measured = false;
}

lymphcl_code lymphcl_recording_add(lymphcl_recording *r, const char *path)
{
    path_text checked;
    TRY(set_path(&checked, path));
    const file_identity own = identify_file(path);
    for (size_t k = 0; k < ITEM_COUNT(r->identities, file_identity); k++)
        if (is_same_identity(ITEMS(r->identities, file_identity)[k], own))
            return bad_input("%s is given twice; give each recording once", path);
    buffer_add(&r->identities, &own, sizeof own);
    TRY(buffer_check(&r->identities));
    forget_measurements(r);
    buffer_add(&r->paths, &checked, sizeof checked);
    return buffer_check(&r->paths);
}

lymphcl_code lymphcl_recording_create(const char *path, lymphcl_recording **out)
{
    lymphcl_recording *r = calloc(1, sizeof *r);
    const lymphcl_code code = r ? lymphcl_recording_add(r, path) : out_of_memory();
    if (r && code == LYMPHCL_OK)
        r->how = (measuring){NAN, NAN, NAN};
    else
        lymphcl_recording_free(r);
    *out = code == LYMPHCL_OK ? r : NULL;
    return code;
}

void lymphcl_recording_free(lymphcl_recording *r)
{
    if (r) {
        forget_measurements(r);
        buffer_free(&r->paths);
        buffer_free(&r->identities);
    }
    free(r);
}

static lymphcl_code set_rate(lymphcl_recording *r, const node *n)
{
    short_text bare = excerpt(n->text);
    char *unit = strstr(bare.text, "fps");
    if (unit && !unit[strlen("fps")])
        *unit = '\0';
    node plain = *n;
    plain.text = bare.text;
    return node_in_range(&plain, "1/s", 0.01, 1e5, &r->choice.rate);
}

static lymphcl_code set_option(lymphcl_recording *r, const node *n)
{
    static const char *const unit_options[] = {"time_unit", "diameter_unit", "pressure_unit", NULL};
    static const char *const name_options[] = {"sheet", "passive_sheet", "vessel", NULL};
    char *const names[] = {r->sheet, r->passive_sheet, r->vessel};
    const int column = word_position(n->key, role_names),
              unit = word_position(n->key, unit_options),
              name = word_position(n->key, name_options);
    if (column >= 0 || name >= 0)
        return node_text(n, column >= 0 ? r->choice.headings[column] : names[name],
                         LONGEST_HEADING);
    if (unit >= 0)
        return node_text(n, r->choice.units[unit].text, sizeof(short_text) - 1);
    if (same_word(n->key, "rate"))
        return set_rate(r, n);
    if (same_word(n->key, "passive"))
        return set_path(&r->passive_path, n->text);
    if (same_word(n->key, "settle"))
        return node_in_range(n, "s", 0, 1e5, &r->how.settle);
    if (same_word(n->key, "shortest_step"))
        return node_in_range(n, "s", 3, 1e5, &r->how.shortest_step);
    if (same_word(n->key, "least_amplitude"))
        return node_in_range(n, "um", 0.01, 1e4, &r->how.least_amplitude);
    return bad_input("unknown option '%s' of a recording; lymphcl.h lists them",
                     excerpt(n->key).text);
}

lymphcl_code lymphcl_recording_set(lymphcl_recording *r, const char *option, const char *value)
{
    node n;
    lymphcl_code code = tree_option(option, value, &n);
    if (code == LYMPHCL_OK)
        code = set_option(r, &n);
    tree_free(&n);
    forget_measurements(r);
    return code;
}

/* Each file and vessel has a list of warnings of its own, so that one with many does not silence
 * the next. */
static lymphcl_code read_takes(lymphcl_recording *r, const char *path, const char *sheet,
                               size_t file, buffer *takes)
{
    buffer text = {0}, vessels = {0}, said = {0};
    lymphcl_code code = read_table_file(path, sheet, &said, &text, NULL);
    if (code == LYMPHCL_OK)
        code = read_recording(buffer_text(&text), path, &r->choice, &said, &vessels);
    for (size_t k = 0; k < ITEM_COUNT(vessels, recorded); k++) {
        take *t = buffer_grow(takes, sizeof *t);
        if (t)
            *t = (take){.recorded = ITEMS(vessels, recorded)[k], .file = file};
        else
            recorded_free(&ITEMS(vessels, recorded)[k]);
    }
    buffer_add(&r->warnings, buffer_text(&said), said.size);
    buffer *owned[] = {&text, &vessels, &said};
    for (size_t i = 0; i < COUNT_OF(owned); i++)
        buffer_free(owned[i]);
    TRY(code);
    return buffer_check(takes);
}

static lymphcl_code measure_take(lymphcl_recording *r, take *t, measuring how)
{
    buffer said = {0};
    const lymphcl_code code = measure_steps(&t->recorded, how, &said, &t->measured);
    buffer_add(&r->warnings, buffer_text(&said), said.size);
    buffer_free(&said);
    return code;
}

/* Among several files, a vessel is named after its file: by the stem, or by the whole path if two
 * share that. Returns whether the names differ. */
static bool name_takes(lymphcl_recording *r, bool by_path)
{
    take *all = ITEMS(r->takes, take);
    bool differ = true;
    for (size_t k = 0; k < ITEM_COUNT(r->takes, take); k++) {
        const char *path = ITEMS(r->paths, path_text)[all[k].file].text,
                   *own = all[k].recorded.vessel.text;
        const char *slash = strrchr(path, '/'), *stem = slash && !by_path ? slash + 1 : path;
        const char *dot = by_path ? NULL : strrchr(stem, '.');
        const size_t room = sizeof all->name - sizeof(short_text) - 2;
        size_t length = r->paths.size == sizeof(path_text) ? 0
                        : dot && dot > stem                ? (size_t)(dot - stem)
                                                           : strlen(stem);
        stem += length > room ? length - room : 0;
        length = length > room ? room : length;
        format_text(all[k].name, sizeof all->name, "%.*s%s%s", (int)length, stem,
                    length && *own ? ": " : "", own);
        for (size_t other = 0; other < k; other++)
            differ &= strcmp(all[k].name, all[other].name) != 0;
    }
    return differ;
}

static lymphcl_code keep_chosen_vessel(lymphcl_recording *r)
{
    take *all = ITEMS(r->takes, take);
    const size_t count = ITEM_COUNT(r->takes, take);
    size_t chosen = 0;
    while (chosen < count && strcmp(all[chosen].name, r->vessel) != 0)
        chosen++;
    if (chosen == count)
        return bad_input(all->name[0]
                             ? "there is no vessel '%s'; the recording has '%s'%s"
                             : "there is no vessel '%s', since the recording names none%s%s",
                         excerpt(r->vessel).text, all->name,
                         count > 1 ? " and others, which 'lymphcl measure' lists" : "");
    const take kept = all[chosen];
    all[chosen] = (take){0};
    free_takes(&r->takes);
    take *only = buffer_grow(&r->takes, sizeof kept);
    recorded lost = kept.recorded;
    if (only)
        *only = kept;
    else
        recorded_free(&lost);
    return buffer_check(&r->takes);
}

static lymphcl_code match_passive(lymphcl_recording *r, take *t)
{
    take *all = ITEMS(r->passive_takes, take), *found = NULL;
    const size_t count = ITEM_COUNT(r->passive_takes, take);
    for (take *p = all; p < all + count; p++)
        if (strcmp(p->recorded.vessel.text, t->name) == 0 ||
            (count == 1 && ITEM_COUNT(r->takes, take) == 1 &&
             !(p->recorded.vessel.text[0] && t->name[0])))
            found = p;
    if (!found)
        return bad_input("%s has no vessel '%s'; name the vessels alike in both recordings, or "
                         "measure one vessel at a time",
                         r->passive_path.text, t->name);
    TRY(measure_take(r, found, (measuring){r->how.shortest_step, r->how.settle, INFINITY}));
    t->passive = &found->measured;
    for (size_t k = 0; k < ITEM_COUNT(t->measured.steps, pressure_step); k++)
        if (isnan(
                passive_diameter(t->passive, ITEMS(t->measured.steps, pressure_step)[k].pressure)))
            add_warning(&r->warnings,
                        "%s does not reach the pressure of step %zu, which so has no tone",
                        found->recorded.place.data, k);
    return LYMPHCL_OK;
}

lymphcl_code measure_recording(lymphcl_recording *r)
{
    if (r->is_measured)
        return LYMPHCL_OK;
    forget_measurements(r);
    for (size_t k = 0; k < ITEM_COUNT(r->paths, path_text); k++)
        TRY(read_takes(r, ITEMS(r->paths, path_text)[k].text, r->sheet, k, &r->takes));
    if (!name_takes(r, false) && !name_takes(r, true))
        return bad_input(
            "two vessels have names that begin alike and are too long to tell apart; shorten them");
    if (r->vessel[0])
        TRY(keep_chosen_vessel(r));
    if (r->passive_sheet[0] && !r->passive_path.text[0])
        return bad_input(
            "a passive sheet needs its workbook; name that with --passive, even if it is the same");
    if (r->passive_path.text[0])
        TRY(read_takes(r, r->passive_path.text, r->passive_sheet, 0, &r->passive_takes));
    for (size_t k = 0; k < ITEM_COUNT(r->takes, take); k++) {
        TRY(measure_take(r, &ITEMS(r->takes, take)[k], r->how));
        if (r->passive_path.text[0])
            TRY(match_passive(r, &ITEMS(r->takes, take)[k]));
    }
    r->is_measured = !r->warnings.failed;
    return buffer_check(&r->warnings);
}
