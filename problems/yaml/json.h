/* Writes JSON with no blanks and with exact numbers, so that equal things give equal text. */
#ifndef KB_PROBLEMS_YAML_JSON_H
#define KB_PROBLEMS_YAML_JSON_H

#include "problems/yaml/document.h"

/* Each puts a comma first where one is due. `key` is NULL in a list and for the outermost value. */

void kb_json_raw(kb_text *json, const char *key, const char *text); /* such as "true", or "{" */
void kb_json_string(kb_text *json, const char *key, const char *text);
void kb_json_number(kb_text *json, const char *key, double number);
void kb_json_count(kb_text *json, const char *key, uint64_t count);
void kb_json_numbers(kb_text *json, const char *key, const double *numbers, size_t count);

/* Ends an object or a list with "}" or "]". */
void kb_json_close(kb_text *json, const char *bracket);

/* Moves the text into `document`, and frees `json` even on failure. */
kb_status kb_json_keep(kb_text *json, kb_document *document, const char **kept, kb_error *error);

#endif
