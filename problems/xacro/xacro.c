#include "problems/xacro/xacro.h"

#include "core/base/hash.h"
#include "core/system/process.h"
#include "problems/xacro/expand.h"
#include "problems/yaml/values.h"

#include <string.h>

static const char heading[] = "<!-- Expanded from xacro by kinobench. -->\n", suffix[] = "#xacro-";

bool kb_is_expansion(const kb_file *file)
{
    return strncmp(kb_text_string(&file->bytes), heading, strlen(heading)) == 0;
}

const char *kb_source_of(kb_document *memory, const char *name)
{
    const size_t size = strlen(name), added = strlen(suffix) + strlen(kb_hash_digits(0).text);
    const bool has_suffix =
        size > added && strncmp(name + size - added, suffix, strlen(suffix)) == 0;
    return has_suffix ? kb_document_printf(memory, "%.*s", (int)(size - added), name) : name;
}

static void write_escaped(kb_text *out, const char *text)
{
    for (const char *end = text + strlen(text); text < end;) {
        const kb_character c = kb_take_character(&text, end);
        if (c.code < 128 && strchr("<>&\"\t", (int)c.code))
            kb_text_printf(out, "&#%u;", (unsigned)c.code);
        else if (kb_is_control(c))
            kb_text_append(out, c.code == '\n' ? "\n" : " ", 1);
        else
            kb_text_append(out, c.bytes, c.size);
    }
}

static void write_element(kb_xacro *x, const kb_expanded *element, size_t depth, kb_text *out)
{
    if (depth >= KB_XML_MAX_DEPTH)
        kb_xacro_fail(x, "the expansion is nested past the limit of %d", KB_XML_MAX_DEPTH);
    if (element->path && depth > 0)
        kb_text_printf(out, "\n%*s", 2 * (int)depth, "");
    if (element->path) {
        kb_text_printf(out, "<?source %zu %zu ", element->main_line, element->line);
        write_escaped(out, element->path == x->main_path ? "" : element->path);
        kb_text_printf(out, "?>");
    }
    kb_text_printf(out, "<%s", element->name);
    for (size_t i = 0; i < kb_object_count(element->attributes); i += 2) {
        kb_text_printf(out, " %s=\"", element->attributes.items->at[i].text);
        write_escaped(out, element->attributes.items->at[i + 1].text);
        kb_text_printf(out, "\"");
    }
    kb_text_printf(out, element->first ? ">" : "/>");
    for (const kb_expanded *child = element->first; child && kb_xacro_spend(x, 1);
         child = child->next) {
        if (child->name)
            write_element(x, child, depth + 1, out);
        else
            write_escaped(out, child->text);
        if (out->size > KB_XML_MAX_BYTES)
            kb_xacro_fail(x, "the expansion is past the limit of %d MiB", KB_XML_MAX_BYTES >> 20);
    }
    if (element->first)
        kb_text_printf(out, "</%s>", element->name);
}

static kb_status refuse_unknown_arguments(kb_xacro *x, const kb_yaml *arguments, kb_error *error)
{
    for (size_t i = 0; arguments && i < arguments->count && x->status == KB_OK; i++) {
        kb_suggestion suggestion = {.word = arguments->keys[i]->text};
        if (kb_object_find(x, x->known_arguments, kb_object_text(suggestion.word)))
            continue;
        kb_object_offer_keys(x->known_arguments, "", &suggestion);
        return kb_fail(error, KB_BAD_INPUT, "%s has no argument \"%.80s\"%s%s%s", x->main_path,
                       suggestion.word, suggestion.best ? "; did you mean \"" : "",
                       suggestion.best ? suggestion.best : "", suggestion.best ? "\"?" : "");
    }
    return x->status;
}

static kb_status expand_here(kb_files *files, const kb_xacro_request *request, kb_text *text,
                             kb_error *error)
{
    const kb_yaml *arguments = request->arguments;
    kb_xacro x = {files, request->path, .error = error};
    x.arguments = kb_object_collection(&x, KB_DICT_TYPE);
    x.known_arguments = kb_object_collection(&x, KB_DICT_TYPE);
    for (size_t i = 0; arguments && i < arguments->count; i++)
        kb_object_set(&x, x.arguments, kb_object_text(arguments->keys[i]->text),
                      kb_object_text(arguments->items[i]->text));
    const kb_expanded *root = kb_xacro_expand(&x);
    if (root)
        write_element(&x, root, 0, text);
    const kb_status status = refuse_unknown_arguments(&x, arguments, error);
    kb_xacro_free(&x);
    return status;
}

static kb_status expand_by_program(const kb_xacro_request *request, kb_text *text, kb_error *error)
{
    const size_t count = request->arguments ? request->arguments->count : 0;
    kb_document memory = {0};
    const char **words = kb_document_allocate(&memory, count + 3, sizeof *words);
    bool whole = words != NULL;
    for (size_t i = 0; whole && i <= count; i++) {
        words[0] = "xacro";
        words[1 + i] =
            i == 0 ? kb_document_printf(&memory, "%s%s", *request->path == '/' ? "" : "./",
                                        request->path)
                   : kb_document_printf(&memory, "%s:=%s", request->arguments->keys[i - 1]->text,
                                        request->arguments->items[i - 1]->text);
        whole = words[1 + i] != NULL;
    }
    kb_process process = {0};
    const int fault = whole ? kb_process_run(words, NULL, &process) : 0;
    kb_text_append(text, process.output.data, process.output.size);
    kb_status status = whole && !process.output.failed ? KB_OK : kb_fail_memory(error);
    if (fault != 0)
        status = kb_fail(error, KB_BAD_INPUT, "cannot run the program xacro: %s", strerror(fault));
    else if (process.ending != 0)
        status = kb_fail(error, KB_BAD_INPUT, "the program xacro failed on %s: %.600s",
                         request->path, kb_text_string(&process.messages));
    kb_text_free(&process.output);
    kb_text_free(&process.messages);
    kb_document_free(&memory);
    return status;
}

kb_status kb_xacro_write(kb_files *files, const kb_xacro_request *request, kb_text *text,
                         kb_error *error)
{
    if (request->by_program && files->sealed)
        return kb_fail(error, KB_BAD_INPUT, "the expansion of %s is not among the stored files",
                       request->path);
    kb_text_printf(text, "%s", heading);
    KB_TRY(request->by_program ? expand_by_program(request, text, error)
                               : expand_here(files, request, text, error));
    kb_text_printf(text, "\n");
    return text->failed ? kb_fail_memory(error) : KB_OK;
}

static kb_status keep_expansion(kb_files *files, const kb_xacro_request *request,
                                const kb_file **kept, kb_error *error)
{
    uint64_t hash = kb_hash_number(0, request->by_program);
    for (size_t i = 0; request->arguments && i < request->arguments->count; i++)
        hash = kb_hash_text(kb_hash_text(hash, request->arguments->keys[i]->text),
                            request->arguments->items[i]->text);
    kb_text name = {0}, text = {0};
    kb_text_printf(&name, "%s%s%s", request->path, suffix, kb_hash_digits(hash).text);
    kb_status status = name.failed ? kb_fail_memory(error) : KB_OK;
    if (status == KB_OK && !kb_files_find(files, name.data)) {
        status = kb_xacro_write(files, request, &text, error);
        if (status == KB_OK)
            status = kb_files_add(files, name.data, text.data, text.size, error);
    }
    if (status == KB_OK)
        *kept = kb_files_find(files, name.data);
    kb_text_free(&name);
    kb_text_free(&text);
    return status;
}

static bool has_xacro(const kb_xml *element)
{
    bool found = strncmp(element->name, "xacro:", 6) == 0;
    for (const char *const *at = element->attributes; *at && !found; at += 2)
        found = strstr(at[1], "${") || strstr(at[1], "$(");
    for (const kb_xml *child = element->first; child && !found; child = child->next)
        found = has_xacro(child);
    return found;
}

kb_status kb_xacro_read(kb_files *files, const kb_xacro_request *request, kb_urdf **urdf,
                        const kb_file **text, kb_error *error)
{
    *urdf = NULL;
    KB_TRY(kb_files_read(files, request->path, text, error));
    const kb_file *file = *text;
    const bool asked = request->by_program || (request->arguments && request->arguments->count > 0);
    if (kb_is_expansion(file) || !asked) {
        const kb_status status = kb_urdf_share(files, file, request->path, urdf, error);
        if (status != KB_BAD_INPUT || kb_is_expansion(file))
            return status;
        kb_xml *root = NULL;
        KB_TRY(kb_xml_parse_macros(file->path, file->bytes.data, file->bytes.size, &root, error));
        const bool is_plain = !has_xacro(root);
        kb_xml_free(root);
        if (is_plain)
            return status;
    }
    KB_TRY(keep_expansion(files, request, text, error));
    return kb_urdf_share(files, *text, request->path, urdf, error);
}
