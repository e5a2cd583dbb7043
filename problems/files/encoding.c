/* Text in whichever encoding an editor left it, as UTF-8. */
#include "problems/files/files.h"

#include <string.h>

typedef enum encoding { UTF8, UTF16_LITTLE, UTF16_BIG, LATIN1 } encoding;

typedef struct decoder {
    const unsigned char *at, *end;
    encoding encoding;
} decoder;

/* Each gives the next character, or 0 if the bytes there are not one. */

static uint32_t next_utf8(decoder *in)
{
    if (*in->at < 0x80)
        return *in->at++;
    const char *const start = (const char *)in->at, *next = start;
    const kb_character c = kb_take_character(&next, (const char *)in->end);
    in->at += next - start;
    return c.bytes == start ? c.code : 0; /* a replacement has bytes of its own */
}

static uint32_t next_unit(decoder *in)
{
    if (in->end - in->at < 2)
        return 0;
    const uint32_t first = *in->at++, second = *in->at++;
    return in->encoding == UTF16_BIG ? first << 8 | second : second << 8 | first;
}

static uint32_t next_utf16(decoder *in)
{
    const uint32_t high = next_unit(in);
    if (high >> 11 != 0x1b)
        return high;
    const uint32_t low = next_unit(in);
    return high >> 10 == 0x36 && low >> 10 == 0x37
               ? 0x10000 + ((high & 0x3ff) << 10 | (low & 0x3ff))
               : 0;
}

static uint32_t next_character(decoder *in)
{
    if (in->encoding == LATIN1)
        return *in->at++;
    return in->encoding == UTF8 ? next_utf8(in) : next_utf16(in);
}

/* By the byte-order mark, or else by the zero that UTF-16 pairs with an ASCII character. */
static encoding encoding_of(const unsigned char *bytes, size_t size)
{
    if (size >= 2 && ((bytes[0] == 0xfe && bytes[1] == 0xff) || bytes[0] == 0))
        return UTF16_BIG;
    if (size >= 2 && ((bytes[0] == 0xff && bytes[1] == 0xfe) || bytes[1] == 0))
        return UTF16_LITTLE;
    if (size >= 3 && memcmp(bytes, "\xef\xbb\xbf", 3) == 0)
        return UTF8;
    for (decoder in = {bytes, bytes + size, UTF8}; in.at < in.end;) {
        if (next_utf8(&in) == 0)
            return LATIN1;
    }
    return UTF8;
}

static void append_utf8(kb_text *text, uint32_t code)
{
    static const unsigned char leads[] = {0, 0xc0, 0xe0, 0xf0};
    const size_t more = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
    unsigned char bytes[4];
    for (size_t i = more; i > 0; i--, code >>= 6)
        bytes[i] = (unsigned char)(0x80 | (code & 0x3f));
    bytes[0] = (unsigned char)(leads[more] | code);
    kb_text_append(text, bytes, more + 1);
}

kb_status kb_decode_text(const char *path, const void *bytes, size_t size, kb_text *text,
                         kb_error *error)
{
    const uint32_t byte_order_mark = 0xfeff;
    decoder in = {bytes, (const unsigned char *)bytes + size, encoding_of(bytes, size)};
    size_t line = 1;
    for (uint32_t code, last = 0; in.at < in.end; last = code) {
        code = next_character(&in);
        if (code == 0)
            return kb_fail(error, KB_BAD_INPUT, "%s:%zu: this is not text in UTF-8 or UTF-16", path,
                           line);
        if (code == byte_order_mark || (code == '\n' && last == '\r'))
            continue;
        line += code == '\n' || code == '\r';
        append_utf8(text, code == '\r' ? '\n' : code);
    }
    kb_text_append(text, "", 0);
    return text->failed ? kb_fail_memory(error) : KB_OK;
}
