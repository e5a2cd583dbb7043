#include "core/base/json.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

/* Stored hashes rest on both ways of quoting: problems on this, imported logs on the next. */
static void quote_bytes(kb_text *json, const char *text)
{
    kb_text_append(json, "\"", 1);
    for (; *text; text++) {
        if (*text == '"' || *text == '\\')
            kb_text_append(json, "\\", 1);
        if ((unsigned char)*text < ' ')
            kb_text_printf(json, "\\u%04x", *text);
        else
            kb_text_append(json, text, 1);
    }
    kb_text_append(json, "\"", 1);
}

static void quote_characters(kb_text *json, const char *text, size_t size)
{
    kb_text_append(json, "\"", 1);
    for (const char *end = text + size; text < end;) {
        const kb_character c = kb_take_character(&text, end);
        if (c.code == '"' || c.code == '\\')
            kb_text_append(json, "\\", 1);
        if (!kb_escape_control(json, c))
            kb_text_append(json, c.bytes, c.size);
    }
    kb_text_append(json, "\"", 1);
}

static void begin_value(kb_text *json, const char *key)
{
    if (json->size > 0 && !strchr("[{: ", json->data[json->size - 1]))
        kb_text_append(json, ",", 1);
    if (key) {
        quote_bytes(json, key);
        kb_text_append(json, ":", 1);
    }
}

void kb_json_raw(kb_text *json, const char *key, const char *text)
{
    begin_value(json, key);
    kb_text_append(json, text, strlen(text));
}

void kb_json_close(kb_text *json, const char *bracket)
{
    kb_text_append(json, bracket, 1);
}

void kb_json_members(kb_text *json, const char *object)
{
    const size_t size = strlen(object);
    if (size <= strlen("{}"))
        return;
    begin_value(json, NULL);
    kb_text_append(json, object + 1, size - 2);
}

void kb_json_string(kb_text *json, const char *key, const char *text)
{
    begin_value(json, key);
    quote_bytes(json, text);
}

void kb_json_text(kb_text *json, const char *key, const char *text)
{
    if (text)
        kb_json_sized_text(json, key, text, strlen(text));
    else
        kb_json_raw(json, key, "null");
}

void kb_json_sized_text(kb_text *json, const char *key, const char *text, size_t size)
{
    begin_value(json, key);
    quote_characters(json, text, size);
}

void kb_json_take_text(kb_text *json, const char *key, kb_text *text)
{
    kb_json_text(json, key, kb_text_string(text));
    json->failed |= text->failed;
    kb_text_free(text);
}

void kb_json_key(kb_text *json, const char *key)
{
    kb_json_text(json, NULL, key);
    kb_text_append(json, ":", 1);
}

void kb_json_count(kb_text *json, const char *key, uint64_t count)
{
    begin_value(json, key);
    kb_text_printf(json, "%" PRIu64, count);
}

void kb_json_number(kb_text *json, const char *key, double number)
{
    kb_json_raw(json, key, kb_exact(number).text);
}

void kb_json_numbers(kb_text *json, const char *key, const double *numbers, size_t count)
{
    kb_json_raw(json, key, "[");
    for (size_t i = 0; i < count; i++)
        kb_json_number(json, NULL, numbers[i]);
    kb_json_close(json, "]");
}

void kb_json_finite(kb_text *json, const char *key, double number)
{
    kb_json_raw(json, key, isfinite(number) ? kb_exact(number).text : "null");
}

void kb_json_rounded(kb_text *json, const char *key, double number)
{
    begin_value(json, key);
    if (isfinite(number))
        kb_text_printf(json, "%.5g", number);
    else
        kb_text_printf(json, "%s", isnan(number) ? "null" : number > 0 ? "1e999" : "-1e999");
}

void kb_json_new_line(kb_text *json, int indent)
{
    begin_value(json, NULL);
    kb_text_printf(json, "\n%*s", indent, "");
}

void kb_json_spaced(kb_text *out, kb_text *json)
{
    bool quoted = false, escaped = false;
    for (const char *at = kb_text_string(json); *at; at++) {
        kb_text_append(out, at, 1);
        if (!quoted && (*at == ':' || *at == ',') && at[1] != '\n')
            kb_text_append(out, " ", 1);
        quoted ^= *at == '"' && !escaped;
        escaped = *at == '\\' && !escaped;
    }
    kb_text_append(out, "\n", 1);
    out->failed |= json->failed;
    kb_text_free(json);
}
