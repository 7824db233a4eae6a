#include "recording/columns.h"

#include "base/warnings.h"
#include "model/units.h"

#include <string.h>
#include <strings.h>

enum { MOST_COLUMNS = 8 * MOST_VESSELS };

typedef struct {
    int fits[ROLES];
    bool is_length, is_other; /* by its unit: the latter is in pixels, say, or in per cent */
    short_text tag;           /* which vessel it is of, if its headings say so */
    bool is_taken;            /* by the user or the layout */
} column_facts;

typedef struct {
    const sheet *sheet;
    const column_choice *choice;
    column_facts *facts;
    size_t width;
    size_t fixed[ROLES];
    bool needs_time;
    /* Of the vessel whose columns are being found, among so many side by side. */
    size_t vessel, vessels;
    bool is_tagged[NAMED_ROLES]; /* each vessel has a column of that role with its own tag */
} column_search;

heading_fit judge_recording_heading(const char *cell, const void *choice)
{
    const heading h = heading_of(cell);
    bool fits = fit_for(&h, ROLE_SET_PRESSURE) > 0 || hint_of_vessels(&h) == NAMES_VESSELS;
    for (role which = 0; which < (role)NAMED_ROLES; which++) {
        const char *chosen = ((const column_choice *)choice)->headings[which];
        fits |= fit_for(&h, which) > 0 ||
                (*chosen && (same_word(chosen, cell) || same_word(chosen, h.name)));
    }
    return fits && h.name[0] ? HEADING_SURE : HEADING_UNKNOWN;
}

/* A lower tier says more of its heading, as "Inner" under "Diameter". An upper one names the
 * vessel. */
static void learn_column(const sheet *s, size_t position, column_facts *c)
{
    const char *own = row_cell(&s->header, position), *tier = row_cell(&s->tier, position);
    char both[2 * LONGEST_HEADING];
    format_text(both, sizeof both, "%s %s", own, tier);
    const heading alone = heading_of(own), joined = *tier ? heading_of(both) : alone;
    const heading *telling = s->is_tier_below ? &joined : &alone;
    for (role which = 0; which < ROLES; which++)
        c->fits[which] = fit_for(telling, which);
    c->tag = words_beside_role(&joined);
    c->is_length = has_unit_of(telling, ROLE_DIAMETER);
    c->is_other = !c->is_length && (uncalibrated_unit(telling) || is_unit(telling->unit.text));
}

static int best_fit(const column_search *h, role which, const short_text *tag)
{
    int best = 0;
    for (const column_facts *c = h->facts; c < h->facts + h->width; c++)
        if (!c->is_taken && c->fits[which] > best && (!tag || same_word(c->tag.text, tag->text)))
            best = c->fits[which];
    return best;
}

static lymphcl_code refuse_role(const sheet *s, role which, bool has_several)
{
    return bad_input("%s: %s heading names the %s; say which column holds it with --%s, by its "
                     "heading or its number from 1%s%s%s",
                     s->name, has_several ? "more than one" : "no", role_names[which],
                     role_names[which],
                     which == ROLE_TIME ? ", or give the frames in a second with --rate" : "",
                     row_size(&s->header) ? ". The headings are " : "", sheet_headings(s).text);
}

/* Columns that are headed alike go with the vessels in turn, if there is one for each. A time may
 * also come again for each channel, and then the last before the diameter is taken. Returns how
 * many columns are left to choose from. */
static size_t find_best(const column_search *h, role which, const short_text *tag, size_t diameter,
                        size_t *found)
{
    const sheet_row *header = &h->sheet->header;
    const int best = best_fit(h, which, tag);
    size_t equals = 0, first = NO_COLUMN, in_turn = NO_COLUMN, before = NO_COLUMN;
    bool are_alike = true;
    for (size_t i = 0; i < h->width && best > 0; i++) {
        const column_facts *c = &h->facts[i];
        if (c->is_taken || c->fits[which] != best || (tag && !same_word(c->tag.text, tag->text)))
            continue;
        in_turn = equals == h->vessel ? i : in_turn;
        first = equals++ ? first : i;
        before = i < diameter || before == NO_COLUMN ? i : before;
        are_alike &= strcmp(row_cell(header, i), row_cell(header, first)) == 0;
    }
    const bool has_one_each = equals == h->vessels;
    *found = has_one_each ? in_turn : before;
    return equals > 1 && are_alike && (has_one_each || which == ROLE_TIME) ? 1 : equals;
}

/* Also of a diameter that the user chose, which so takes the columns that go with it. */
static void find_vessels(column_search *h, int fit)
{
    for (size_t which = 0; which < NAMED_ROLES; which++)
        h->is_tagged[which] = true;
    for (const column_facts *c = h->facts; c < h->facts + h->width && fit > 0; c++) {
        if (c->fits[ROLE_DIAMETER] != fit)
            continue;
        h->vessel += h->fixed[ROLE_DIAMETER] != NO_COLUMN && c < h->facts + h->fixed[ROLE_DIAMETER];
        h->vessels++;
        for (role which = 0; which < (role)NAMED_ROLES; which++)
            h->is_tagged[which] = h->is_tagged[which] && best_fit(h, which, &c->tag) > 0;
    }
}

static lymphcl_code find_others(const column_search *h, size_t *at)
{
    const size_t diameter = at[ROLE_DIAMETER];
    for (role which = 0; which < (role)NAMED_ROLES; which++) {
        if (at[which] != NO_COLUMN || h->choice->headings[which][0])
            continue;
        const short_text *tag =
            h->vessels > 1 && h->is_tagged[which] ? &h->facts[diameter].tag : NULL;
        const size_t equals = find_best(h, which, tag, diameter, &at[which]);
        if (which == ROLE_TIME ? equals != 1 && h->needs_time : equals > 1)
            return refuse_role(h->sheet, which, equals > 1);
        if (which == ROLE_TIME)
            continue;
        const int fit = best_fit(h, which, tag);
        if (fit == FIT_OF_INLET || fit == FIT_OF_MEAN_PRESSURE)
            find_best(h, ROLE_OUTLET, tag, diameter, &at[ROLE_OUTLET]);
        if (fit == FIT_OF_MEAN_PRESSURE)
            find_best(h, ROLE_INLET, tag, diameter, &at[ROLE_INLET]);
        if (fit == FIT_OF_MEAN_PRESSURE &&
            (at[ROLE_INLET] == NO_COLUMN || at[ROLE_OUTLET] == NO_COLUMN))
            at[ROLE_INLET] = at[ROLE_OUTLET] = NO_COLUMN;
        find_best(h, ROLE_SET_PRESSURE, tag, diameter, &at[ROLE_SET_PRESSURE]);
    }
    return LYMPHCL_OK;
}

static lymphcl_code take_given_unit(const char *typed, role named, sheet_column *c)
{
    /* As in "0.8 um/px". */
    short_text size = excerpt(typed);
    char *slash = strrchr(size.text, '/');
    const heading per = heading_of(slash ? slash + 1 : "");
    if (slash && uncalibrated_unit(&per))
        *slash = '\0';
    const char *given = trim(size.text);
    const lymphcl_code code = is_unit(given) || !cell_is_quantity(given)
                                  ? unit_factor(given, c->unit, &c->factor)
                                  : read_quantity(given, c->unit, 1, &c->factor, NULL);
    if (code != LYMPHCL_OK || !(c->factor > 0))
        return bad_input("--%s-unit %s: %s", role_names[named], given,
                         code ? lymphcl_last_error() : "give a size above 0");
    return LYMPHCL_OK;
}

static bool titles_mention_pixels(const sheet *s)
{
    for (const char *at = s->text; at < s->titles_end; at++)
        if (strncasecmp(at, "pixel", 5) == 0 || strncasecmp(at, "px", 2) == 0)
            return true;
    return false;
}

static lymphcl_code open_role(const column_search *h, role which, size_t position, sheet_column *c)
{
    static const char *const examples[NAMED_ROLES] = {"1 ms", "0.8 um", "10 cmH2O"};
    const sheet *s = h->sheet;
    const role named = which < ROLE_PRESSURE ? which : ROLE_PRESSURE;
    const char *given = h->choice->units[named].text, *label = row_cell(&s->header, position);
    const heading own = heading_of(label), tier = heading_of(row_cell(&s->tier, position));
    *c = (sheet_column){
        .position = position, .unit = role_units[which], .factor = 1, .has_unit = true};
    if (position == NO_COLUMN || *given)
        return position == NO_COLUMN ? LYMPHCL_OK : take_given_unit(given, named, c);
    if (which == ROLE_TIME && counts_frames(&own))
        return h->choice->rate > 0
                   ? LYMPHCL_OK
                   : bad_cell(
                         s, s->header.line, position,
                         "these are frames, not times; give the frames in a second with --rate");
    /* A clock's hours, minutes and seconds need no unit. */
    if (which == ROLE_TIME && strchr(label, ':'))
        return LYMPHCL_OK;
    const char *raw = uncalibrated_unit(own.unit.text[0] || uncalibrated_unit(&own) ? &own : &tier);
    if (raw)
        return bad_cell(s, s->header.line, position,
                        "'%s' is in %s; say what one of its units is with --%s-unit, as in '%s'",
                        excerpt(label).text, raw, role_names[named], examples[named]);
    if (sheet_column_open(s, position, label, c->unit, c) != LYMPHCL_OK)
        return bad_cell(s, s->header.line, position,
                        "%s; or say what one of its units is with --%s-unit", lymphcl_last_error(),
                        role_names[named]);
    if (which == ROLE_DIAMETER && !c->has_unit && titles_mention_pixels(s))
        add_warning(
            s->kind.warnings,
            "%s: the lines above the header mention pixels, but the diameter has no unit and "
            "is read in um; say what one of its units is with --diameter-unit",
            s->name);
    return LYMPHCL_OK;
}

static lymphcl_code add_set(const column_search *h, size_t diameter, buffer *sets)
{
    size_t at[ROLES];
    memcpy(at, h->fixed, sizeof at);
    at[ROLE_DIAMETER] = diameter;
    TRY(find_others(h, at));
    if (ITEM_COUNT(*sets, column_set) == MOST_VESSELS)
        return bad_input("%s has more than the limit of %d vessels; split it", h->sheet->name,
                         MOST_VESSELS);
    column_set *set = buffer_grow(sets, sizeof *set);
    if (!set)
        return out_of_memory();
    for (role which = 0; which < ROLES; which++)
        TRY(open_role(h, which, at[which], &set->columns[which]));
    return LYMPHCL_OK;
}

/* By the tier that tells them apart, or else by the number of the column. */
static void name_sets(const sheet *s, buffer *sets)
{
    column_set *all = ITEMS(*sets, column_set);
    const size_t count = ITEM_COUNT(*sets, column_set);
    const sheet_row *const rows[] = {&s->header, &s->tier};
    bool differ = false;
    for (size_t r = 0; r < COUNT_OF(rows) && !differ; r++) {
        differ = true;
        for (size_t k = 0; k < count; k++) {
            const char *cell = row_cell(rows[r], all[k].columns[ROLE_DIAMETER].position);
            all[k].vessel = excerpt(r ? cell : heading_of(cell).name);
            for (size_t other = 0; other < k; other++)
                differ &= !same_word(all[k].vessel.text, all[other].vessel.text);
        }
    }
    for (size_t k = 0; k < count && !differ; k++)
        format_text(all[k].vessel.text, sizeof(short_text), "column %zu",
                    all[k].columns[ROLE_DIAMETER].position + 1);
}

static lymphcl_code take_choices(column_search *h)
{
    for (role which = 0; which < (role)NAMED_ROLES; which++) {
        const char *wanted = h->choice->headings[which];
        if (!*wanted)
            continue;
        h->fixed[which] = NO_COLUMN;
        if (which == ROLE_PRESSURE)
            h->fixed[ROLE_OUTLET] = NO_COLUMN;
        if (!(which == ROLE_PRESSURE && same_word(wanted, "none")) &&
            sheet_find_column(h->sheet, wanted, &h->fixed[which]) != LYMPHCL_OK)
            return bad_input("--%s: %s", role_names[which], lymphcl_last_error());
    }
    for (role which = 0; which < ROLES; which++)
        if (h->fixed[which] < h->width)
            h->facts[h->fixed[which]].is_taken = true;
    return LYMPHCL_OK;
}

/* Where no heading names a diameter, one that spans the vessels' names may. */
static void take_diameters_from_tier(const column_search *h)
{
    if (best_fit(h, ROLE_DIAMETER, NULL) > FIT_OF_GUESSED_DIAMETER ||
        !sheet_has_spanning_tier(h->sheet))
        return;
    for (size_t i = 0; i < h->width; i++) {
        const heading above = heading_of(row_cell(&h->sheet->tier, i));
        int *fits = h->facts[i].fits;
        if (!fits[ROLE_TIME] && !fits[ROLE_PRESSURE] &&
            fit_for(&above, ROLE_DIAMETER) > fits[ROLE_DIAMETER])
            fits[ROLE_DIAMETER] = fit_for(&above, ROLE_DIAMETER);
    }
}

/* A rig may give one diameter both in pixels and in um. */
static void pass_over_uncalibrated(const column_search *h)
{
    for (column_facts *c = h->facts; c < h->facts + h->width; c++)
        for (const column_facts *twin = h->facts; c->is_other && twin < h->facts + h->width; twin++)
            if (twin->is_length && twin->fits[ROLE_DIAMETER] >= c->fits[ROLE_DIAMETER] &&
                same_word(twin->tag.text, c->tag.text))
                c->fits[ROLE_DIAMETER] = 0;
}

/* An outer diameter beside an inner one is no news, but one of another vessel is. */
static void warn_of_other_diameters(const column_search *h, int best)
{
    for (size_t i = 0; i < h->width; i++) {
        const column_facts *c = &h->facts[i];
        if (!c->is_taken && c->fits[ROLE_DIAMETER] > FIT_OF_GUESSED_DIAMETER &&
            best_fit(h, ROLE_DIAMETER, &c->tag) < best && c->tag.text[0])
            add_warning(
                h->sheet->kind.warnings,
                "%s: column %zu (%s) is left out, since other headings name the inner diameter "
                "more clearly; --diameter chooses it",
                h->sheet->name, i + 1, excerpt(row_cell(&h->sheet->header, i)).text);
    }
}

static lymphcl_code find_sets(column_search *h, buffer *sets)
{
    for (size_t i = 0; i < h->width; i++)
        learn_column(h->sheet, i, &h->facts[i]);
    TRY(take_choices(h));
    const size_t chosen = h->fixed[ROLE_DIAMETER];
    if (chosen != NO_COLUMN) {
        find_vessels(h, chosen < h->width ? h->facts[chosen].fits[ROLE_DIAMETER] : 0);
        return add_set(h, chosen, sets);
    }
    take_diameters_from_tier(h);
    pass_over_uncalibrated(h);
    const int best = best_fit(h, ROLE_DIAMETER, NULL);
    warn_of_other_diameters(h, best);
    if (best == 0) {
        const bool lacks_time =
            h->needs_time && h->fixed[ROLE_TIME] == NO_COLUMN && best_fit(h, ROLE_TIME, NULL) == 0;
        return refuse_role(h->sheet, lacks_time ? ROLE_TIME : ROLE_DIAMETER, false);
    }
    if (best == FIT_OF_GUESSED_DIAMETER)
        add_warning(h->sheet->kind.warnings,
                    "%s: no heading says 'diameter', so each column of lengths or of a vessel is "
                    "taken for one; --diameter chooses one",
                    h->sheet->name);
    find_vessels(h, best);
    for (size_t i = 0; i < h->width; i++) {
        if (h->facts[i].fits[ROLE_DIAMETER] != best)
            continue;
        if (!h->facts[i].is_taken)
            TRY(add_set(h, i, sets));
        h->vessel++;
    }
    if (ITEM_COUNT(*sets, column_set) > 1)
        name_sets(h->sheet, sets);
    return LYMPHCL_OK;
}

lymphcl_code find_column_sets(const sheet *s, const column_choice *choice, const size_t *known,
                              bool needs_time, buffer *sets)
{
    column_search h = {
        .sheet = s, .choice = choice, .width = row_size(&s->header), .needs_time = needs_time};
    if (h.width > MOST_COLUMNS)
        return bad_input("%s has more than the limit of %d columns; split it", s->name,
                         MOST_COLUMNS);
    for (role which = 0; which < ROLES; which++)
        h.fixed[which] = known ? known[which] : NO_COLUMN;
    buffer facts = {0};
    h.facts = buffer_grow(&facts, (h.width + 1) * sizeof *h.facts);
    buffer_truncate(sets, 0);
    const lymphcl_code code = h.facts ? find_sets(&h, sets) : out_of_memory();
    buffer_free(&facts);
    return code;
}

void describe_columns(const sheet *s, const column_set *set, buffer *words)
{
    for (role which = 0; which <= ROLE_OUTLET; which++) {
        const size_t at = set->columns[which].position;
        if (at == NO_COLUMN || (which == ROLE_OUTLET && has_role(set, ROLE_INLET)))
            continue;
        if (which == ROLE_OUTLET)
            buffer_printf(words, " and %zu", at + 1);
        else
            buffer_printf(words, "%s%s in column %zu", words->size ? ", " : "", role_names[which],
                          at + 1);
        if (row_size(&s->header) > 0)
            buffer_printf(words, " '%s'", excerpt(row_cell(&s->header, at)).text);
        if (which == ROLE_PRESSURE && !set->columns[which].has_unit)
            buffer_add_text(words, " taken as cmH2O");
    }
}
