#include "input/decode.h"

#include "base/system.h"
#include "model/spec.h"

#include <errno.h>
#include <iconv.h>
#include <string.h>

static bool starts_with(const buffer *text, const char *mark, size_t size)
{
    return text->size >= size && memcmp(text->data, mark, size) == 0;
}

/* UTF-16 without a mark shows as zeros in every other byte, since our files are mostly ASCII. */
static const char *wide_encoding(const buffer *text)
{
    if (starts_with(text, "\xff\xfe\0\0", 4) || starts_with(text, "\0\0\xfe\xff", 4))
        return "UTF-32";
    if (starts_with(text, "\xff\xfe", 2) || starts_with(text, "\xfe\xff", 2))
        return "UTF-16";
    size_t zeros[2] = {0, 0}, sample = text->size < 256 ? text->size : 256;
    for (size_t i = 0; i < sample; i++)
        zeros[i % 2] += text->data[i] == '\0';
    if (4 * zeros[1] > sample && zeros[0] == 0)
        return "UTF-16LE";
    return 4 * zeros[0] > sample && zeros[1] == 0 ? "UTF-16BE" : NULL;
}

/* Leaves the text alone and returns false if it is not in that encoding. */
static bool convert_from(const char *encoding, buffer *text)
{
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1)
        return false;
    buffer out = {0};
    char *from = text->data;
    size_t left = text->size;
    bool valid = true;
    while (left > 0 && valid && !out.failed) {
        char block[16384], *to = block;
        size_t room = sizeof block;
        valid = iconv(converter, &from, &left, &to, &room) != (size_t)-1 || errno == E2BIG;
        buffer_add(&out, block, sizeof block - room);
    }
    iconv_close(converter);
    buffer_free(valid ? text : &out);
    if (valid)
        *text = out;
    return valid;
}

static void unify_line_ends(buffer *text)
{
    size_t kept = 0;
    for (size_t i = 0; i < text->size; i++) {
        char c = text->data[i];
        if (c == '\r' && text->data[i + 1] == '\n')
            continue;
        text->data[kept++] = (char)(c == '\r' ? '\n' : c);
    }
    /* Some Windows tools end a file with Ctrl-Z. */
    buffer_truncate(text, kept - (kept > 0 && text->data[kept - 1] == '\x1a'));
}

bool is_archive(const buffer *bytes)
{
    return starts_with(bytes, "PK\3\4", 4);
}

lymphcl_code decode_text(buffer *text, const char *name, bool *guessed)
{
    if (is_archive(text))
        return bad_input("%s is a spreadsheet or an archive, not text; give a workbook as a table, "
                         "as under --table or 'data:', or save it as CSV",
                         name);
    if (starts_with(text, "\xd0\xcf\x11\xe0", 4))
        return bad_input("%s is a spreadsheet of the old kind (.xls), or one with a password; save "
                         "it as .xlsx with no password, or as CSV",
                         name);
    const char *wide = wide_encoding(text);
    bool is_unicode = convert_from(wide ? wide : "UTF-8", text);
    if (guessed)
        *guessed = !is_unicode;
    if (!is_unicode && (wide || !convert_from("WINDOWS-1252", text)))
        return bad_input("%s is not valid %s text; save it as UTF-8", name,
                         wide ? wide : "UTF-8 or Windows-1252");
    buffer_add(text, "", 0);
    TRY(buffer_check(text));
    if (starts_with(text, "\xef\xbb\xbf", 3))
        buffer_drop_front(text, 3);
    if (strlen(text->data) < text->size)
        return bad_input("%s holds a zero byte, so it is not a text file; save it as UTF-8", name);
    unify_line_ends(text);
    return LYMPHCL_OK;
}

lymphcl_code read_text_file(const char *path, buffer *text, bool *guessed)
{
    TRY(read_file(path, MOST_FILE_BYTES, text));
    return decode_text(text, path, guessed);
}
