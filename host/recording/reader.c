#include "recording/reader.h"

#include "base/warnings.h"
#include "recording/blocks.h"
#include "recording/layouts.h"
#include "recording/vessel_names.h"

#include <math.h>
#include <string.h>

typedef struct {
    sheet sheet;
    sheet_row row;
    const column_choice *choice;
    block_head head;
    bool is_new_block;
    buffer sets;
    vessel_names names;
    buffer tracks; /* by name, and then by set */
} reader;

static size_t set_count(const reader *r)
{
    return ITEM_COUNT(r->sets, column_set);
}

static lymphcl_code begin_block(reader *r)
{
    const size_t before = set_count(r);
    bool has_time;
    TRY(make_block_header(&r->head, &r->row, &r->sheet, &has_time));
    if (!has_time && !(r->head.interval > 0) && r->choice->rate == 0)
        return bad_input("%s:%zu: this block has neither times nor their interval; export it again "
                         "with the time, or give --rate",
                         r->sheet.name, r->row.line);
    TRY(find_column_sets(&r->sheet, r->choice, NULL, has_time, &r->sets));
    if (before > 0 && set_count(r) != before)
        return bad_input("%s:%zu: this block has %zu diameters, and the one before %zu; choose one "
                         "with --diameter, or export the blocks one by one",
                         r->sheet.name, r->row.line, set_count(r), before);
    for (size_t k = 0; k < set_count(r) && !has_time && !r->choice->headings[ROLE_TIME][0]; k++)
        ITEMS(r->sets, column_set)[k].columns[ROLE_TIME].position = NO_COLUMN;
    for (size_t k = 0; k < ITEM_COUNT(r->tracks, track); k++)
        ITEMS(r->tracks, track)[k].is_new_block = true;
    r->is_new_block = false;
    return LYMPHCL_OK;
}

static lymphcl_code take_samples(reader *r)
{
    column_set *sets = ITEMS(r->sets, column_set);
    bool is_title;
    TRY(take_title(&r->names, &r->sheet, &r->row, &is_title));
    /* Such a row, as a header that comes again, stays with the vessel before it. */
    const char *diameter = row_cell(&r->row, sets->columns[ROLE_DIAMETER].position);
    if (r->tracks.size == 0 || !cell_is_text(diameter))
        TRY(name_row(&r->names, &r->sheet, &r->row));
    const size_t first = r->names.last * set_count(r);
    if (first + set_count(r) > MOST_VESSELS)
        return bad_input(
            "%s:%zu: its column of names has more than the limit of %d vessels; split the file, "
            "or rename that column if it names none",
            r->sheet.name, r->row.line, MOST_VESSELS);
    if (first == ITEM_COUNT(r->tracks, track) &&
        !buffer_grow(&r->tracks, set_count(r) * sizeof(track)))
        return out_of_memory();
    const bool is_header =
        *diameter &&
        strcmp(diameter, row_cell(&r->sheet.header, sets->columns[ROLE_DIAMETER].position)) == 0;
    for (size_t k = 0; k < set_count(r) && !is_title && !is_header; k++)
        track_add_row(&ITEMS(r->tracks, track)[first + k], &r->sheet, &r->row, &sets[k], r->choice,
                      r->head.interval);
    return LYMPHCL_OK;
}

static lymphcl_code read_rows(reader *r)
{
    r->head = open_blocks(&r->sheet);
    r->is_new_block = r->head.kind != NO_BLOCKS;
    if (r->is_new_block) {
        TRY(sheet_next(&r->sheet, &r->row));
    } else {
        TRY(open_table(&r->sheet, r->choice, &r->row, &r->sets));
        TRY(find_name_columns(&r->sheet, &r->row, &r->sets, &r->names));
    }
    while (row_size(&r->row) > 0) {
        bool is_head;
        TRY(take_head_line(&r->head, &r->row, &is_head));
        r->is_new_block |= is_head;
        if (!is_head && r->is_new_block)
            TRY(begin_block(r));
        if (!is_head)
            TRY(take_samples(r));
        TRY(sheet_next(&r->sheet, &r->row));
    }
    return r->tracks.size > 0 ? LYMPHCL_OK
                              : bad_input("%s has no rows of time and diameter", r->sheet.name);
}

/* Among several vessels, one that has too little to measure does not stop the others. */
static lymphcl_code finish_tracks(reader *r, buffer *vessels)
{
    const size_t count = ITEM_COUNT(r->tracks, track), before = vessels->size;
    for (size_t k = 0; k < count; k++) {
        track *t = &ITEMS(r->tracks, track)[k];
        const column_set *set = &ITEMS(r->sets, column_set)[k % set_count(r)];
        const char *name = ITEMS(r->names.names, short_text)[k / set_count(r)].text;
        format_text(t->out.vessel.text, sizeof t->out.vessel.text, "%s%s%s", name,
                    *name && set->vessel.text[0] ? " " : "", set->vessel.text);
        buffer_printf(&t->out.place, count > 1 ? "%s, vessel '%s'" : "%s", r->sheet.name,
                      t->out.vessel.text);
        const lymphcl_code code = track_finish(t, &r->sheet, set, r->choice);
        if (code == LYMPHCL_BAD_INPUT && (k + 1 < count || vessels->size > before)) {
            add_warning(r->sheet.kind.warnings, "%s; that vessel is left out",
                        lymphcl_last_error());
            continue;
        }
        TRY(code);
        buffer_add(vessels, &t->out, sizeof t->out);
        TRY(buffer_check(vessels));
        t->out = (recorded){0};
    }
    return sheet_check_marks(&r->sheet);
}

lymphcl_code read_recording(const char *text, const char *name, const column_choice *choice,
                            buffer *warnings, buffer *vessels)
{
    reader r = {.choice = choice,
                .sheet = {.name = name,
                          .kind = {judge_recording_heading, choice, 2, warnings, true},
                          .text = text,
                          .titles_end = text,
                          .rest = text}};
    lymphcl_code code = read_rows(&r);
    if (code == LYMPHCL_OK)
        code = finish_tracks(&r, vessels);
    for (size_t k = 0; k < ITEM_COUNT(r.tracks, track); k++) {
        track_free(&ITEMS(r.tracks, track)[k]);
        recorded_free(&ITEMS(r.tracks, track)[k].out);
    }
    sheet_close(&r.sheet);
    row_free(&r.row);
    block_head_free(&r.head);
    vessel_names_free(&r.names);
    buffer_free(&r.sets);
    buffer_free(&r.tracks);
    return code;
}
