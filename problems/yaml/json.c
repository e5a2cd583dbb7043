#include "problems/yaml/json.h"

#include <inttypes.h>
#include <string.h>

static void quote(kb_text *json, const char *text)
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

void kb_json_raw(kb_text *json, const char *key, const char *text)
{
    if (json->size > 0 && !strchr("[{", json->data[json->size - 1]))
        kb_text_append(json, ",", 1);
    if (key) {
        quote(json, key);
        kb_text_append(json, ":", 1);
    }
    kb_text_append(json, text, strlen(text));
}

void kb_json_string(kb_text *json, const char *key, const char *text)
{
    kb_json_raw(json, key, "");
    quote(json, text);
}

void kb_json_number(kb_text *json, const char *key, double number)
{
    kb_json_raw(json, key, kb_exact(number).text);
}

void kb_json_count(kb_text *json, const char *key, uint64_t count)
{
    kb_json_raw(json, key, "");
    kb_text_printf(json, "%" PRIu64, count);
}

void kb_json_numbers(kb_text *json, const char *key, const double *numbers, size_t count)
{
    kb_json_raw(json, key, "[");
    for (size_t i = 0; i < count; i++)
        kb_json_number(json, NULL, numbers[i]);
    kb_json_close(json, "]");
}

void kb_json_close(kb_text *json, const char *bracket)
{
    kb_text_append(json, bracket, 1);
}

kb_status kb_json_keep(kb_text *json, kb_document *document, const char **kept, kb_error *error)
{
    *kept = json->failed ? NULL : kb_document_printf(document, "%s", kb_text_string(json));
    kb_text_free(json);
    return *kept ? KB_OK : kb_fail_memory(error);
}
