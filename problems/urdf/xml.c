#include "problems/urdf/xml.h"

#include "problems/files/files.h"
#include "problems/files/scalars.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define XML_DTD /* declares the limits on entities */
#include <expat.h>

typedef struct builder {
    XML_Parser parser;
    const char *path;
    kb_xml *root, *open;
    size_t depth, count;
    bool takes_macros;
    size_t main_line, line; /* of the next element, if a <?source?> came before it; or 0 */
    char source[PATH_MAX];
    kb_status status;
    kb_error *error;
} builder;

/* One block holds the element, the pointers to its attributes, and all their text. */
static kb_xml *create_element(const char *name, const char **attributes, const char *source)
{
    size_t count = 0, text_size = strlen(name) + strlen(source) + 2;
    for (; attributes[count]; count++)
        text_size += strlen(attributes[count]) + 1;
    kb_xml *element = calloc(1, sizeof *element + (count + 1) * sizeof(char *) + text_size);
    if (!element)
        return NULL;
    char *text = (char *)&element->attributes[count + 1];
    for (size_t i = 0; i < count; i++) {
        element->attributes[i] = text;
        text = stpcpy(text, attributes[i]) + 1;
    }
    element->name = text;
    text = stpcpy(text, name) + 1;
    element->path = memcpy(text, source, strlen(source) + 1);
    return element;
}

static kb_status add_element(builder *b, const char *name, const char **attributes)
{
    if (++b->depth > KB_XML_MAX_DEPTH)
        return kb_fail(b->error, KB_BAD_INPUT, "elements are nested past the limit of %d",
                       KB_XML_MAX_DEPTH);
    if (++b->count > KB_XML_MAX_ELEMENTS)
        return kb_fail(b->error, KB_BAD_INPUT, "the file has more than the limit of %d elements",
                       KB_XML_MAX_ELEMENTS);
    if (!b->takes_macros && strncmp(name, "xacro:", 6) == 0)
        return kb_fail(b->error, KB_BAD_INPUT,
                       "<%.80s> is xacro; expand the file first: xacro FILE > PLAIN_FILE", name);

    kb_xml *element = create_element(name, attributes, b->source), *parent = b->open;
    if (!element)
        return kb_fail_memory(b->error);
    element->path = *b->source ? element->path : b->path;
    element->line = b->line ? b->line : XML_GetCurrentLineNumber(b->parser);
    element->main_line = b->line ? b->main_line : element->line;
    b->line = 0;
    *b->source = '\0';
    element->parent = parent;
    if (!parent) {
        b->root = element;
    } else {
        *(parent->last ? &parent->last->next : &parent->first) = element;
        parent->last = element;
    }
    b->open = element;
    return KB_OK;
}

static void on_start(void *data, const char *name, const char **attributes)
{
    builder *b = data;
    if (b->status != KB_OK)
        return;
    b->status = add_element(b, name, attributes);
    if (b->status != KB_OK)
        XML_StopParser(b->parser, XML_FALSE);
}

static void on_end(void *data, const char *name)
{
    (void)name;
    builder *b = data;
    if (b->status != KB_OK)
        return;
    b->open = b->open->parent;
    b->depth--;
}

static void on_text(void *data, const char *text, int size)
{
    builder *b = data;
    if (b->status != KB_OK)
        return;
    kb_text *into = b->open->last ? &b->open->last->tail : &b->open->text;
    for (; size > 0 && into->size == 0 && strchr(" \t\n", *text); size--)
        text++;
    if (size > 0)
        kb_text_append(into, text, (size_t)size);
    if (into->failed) {
        b->status = kb_fail_memory(b->error);
        XML_StopParser(b->parser, XML_FALSE);
    }
}

static void on_instruction(void *data, const char *target, const char *text)
{
    builder *b = data;
    char *end = NULL;
    if (strcmp(target, "source") != 0 || b->takes_macros)
        return;
    b->main_line = strtoul(text, &end, 10);
    b->line = strtoul(end, &end, 10);
    snprintf(b->source, sizeof b->source, "%s", end + (*end == ' '));
}

/* Without these two, expat leaves out what another file defines, and says nothing. */

static int refuse_external_definitions(void *data)
{
    (void)data;
    return XML_STATUS_ERROR;
}

static int refuse_external_entity(XML_Parser parser, const char *context, const char *base,
                                  const char *system_id, const char *public_id)
{
    (void)parser, (void)context, (void)base, (void)system_id, (void)public_id;
    return XML_STATUS_ERROR;
}

static kb_status explain(const builder *b)
{
    switch (XML_GetErrorCode(b->parser)) {
    case XML_ERROR_NO_MEMORY:
        return kb_fail_memory(b->error);
    case XML_ERROR_AMPLIFICATION_LIMIT_BREACH:
        return kb_fail(b->error, KB_BAD_INPUT, "entities expand past the limit of %d MiB",
                       KB_XML_MAX_BYTES >> 20);
    case XML_ERROR_NOT_STANDALONE:
    case XML_ERROR_EXTERNAL_ENTITY_HANDLING:
        return kb_fail(b->error, KB_BAD_INPUT,
                       "definitions in other files are not read; put them in this one");
    case XML_ERROR_TAG_MISMATCH:
    case XML_ERROR_NO_ELEMENTS:
        if (b->open)
            return kb_fail(b->error, KB_BAD_INPUT, "<%.80s> of line %zu is not closed",
                           b->open->name, b->open->line);
        break;
    default:
        break;
    }
    return kb_fail(b->error, KB_BAD_INPUT, "this is not XML: %s",
                   XML_ErrorString(XML_GetErrorCode(b->parser)));
}

/* ROS reads files with "--" inside a comment, or with something before the declaration, and so such
 * files exist. Blanking both keeps the line numbers. */
static void blank_comments_and_declaration(char *text)
{
    static const struct {
        const char *open, *close;
        bool kept;
    } spans[] = {{"<!--", "-->", false}, {"<?xml", "?>", false}, {"<![CDATA[", "]]>", true}};
    for (char *at = strchr(text, '<'); at; at = strchr(at + 1, '<')) {
        for (size_t i = 0; i < sizeof spans / sizeof *spans; i++) {
            if (strncmp(at, spans[i].open, strlen(spans[i].open)) != 0)
                continue;
            char *end = strstr(at + strlen(spans[i].open), spans[i].close);
            if (!end)
                return;
            end += strlen(spans[i].close);
            for (; !spans[i].kept && at < end; at++)
                *at = *at == '\n' ? '\n' : ' ';
            at = end - 1;
            break;
        }
    }
}

static kb_status build(builder *b, kb_text *text)
{
    b->parser = XML_ParserCreate("UTF-8");
    if (!b->parser)
        return kb_fail_memory(b->error);
    XML_SetUserData(b->parser, b);
    XML_SetElementHandler(b->parser, on_start, on_end);
    XML_SetCharacterDataHandler(b->parser, on_text);
    XML_SetProcessingInstructionHandler(b->parser, on_instruction);
    XML_SetNotStandaloneHandler(b->parser, refuse_external_definitions);
    XML_SetExternalEntityRefHandler(b->parser, refuse_external_entity);
    XML_SetBillionLaughsAttackProtectionActivationThreshold(b->parser,
                                                            text->size + KB_XML_MAX_BYTES);
    XML_SetBillionLaughsAttackProtectionMaximumAmplification(b->parser, 1);

    blank_comments_and_declaration(text->data);
    if (XML_Parse(b->parser, text->data, (int)text->size, XML_TRUE) != XML_STATUS_OK) {
        b->status = b->status == KB_OK ? explain(b) : b->status;
        kb_error_prefix(b->error, "%s:%zu: ", b->path, (size_t)XML_GetCurrentLineNumber(b->parser));
    }
    XML_ParserFree(b->parser);
    return b->status;
}

/* A file written from a C string may end with its NUL, and a line's end after that. */
static size_t size_before_nul(const char *bytes, size_t size)
{
    size_t kept = size;
    for (size_t i = size; i > 4 && strchr("\r\n", bytes[i - 1]); i--)
        kept = bytes[i - 1] == '\0' ? i - 1 : kept;
    const bool is_utf16 = kept < size && memchr(bytes, '\0', 4);
    return is_utf16 ? kept + kept % 2 : kept;
}

static kb_status parse(const char *path, const void *bytes, size_t size, bool takes_macros,
                       kb_xml **root, kb_error *error)
{
    *root = NULL;
    if (size > KB_XML_MAX_BYTES)
        return kb_fail(error, KB_BAD_INPUT, "%s: the file is past the limit of %d MiB", path,
                       KB_XML_MAX_BYTES >> 20);
    if (size == 0)
        return kb_fail(error, KB_BAD_INPUT, "%s: the file is empty", path);
    kb_text text = {0};
    builder b = {.path = path, .takes_macros = takes_macros, .error = error};
    kb_status status = kb_decode_text(path, bytes, size_before_nul(bytes, size), &text, error);
    if (status == KB_OK)
        status = build(&b, &text);
    kb_text_free(&text);
    if (status == KB_OK)
        *root = b.root;
    else
        kb_xml_free(b.root);
    return status;
}

kb_status kb_xml_parse(const char *path, const void *bytes, size_t size, kb_xml **root,
                       kb_error *error)
{
    return parse(path, bytes, size, false, root, error);
}

kb_status kb_xml_parse_macros(const char *path, const void *bytes, size_t size, kb_xml **root,
                              kb_error *error)
{
    return parse(path, bytes, size, true, root, error);
}

void kb_xml_free(kb_xml *root)
{
    for (kb_xml *element = root; element;) {
        kb_xml *child = element->first, *parent = element->parent;
        if (child) {
            element->first = child->next;
        } else {
            kb_text_free(&element->text);
            kb_text_free(&element->tail);
            free(element);
        }
        element = child ? child : parent;
    }
}

const char *kb_xml_attribute(const kb_xml *element, const char *name)
{
    for (const char *const *at = element->attributes; *at; at += 2) {
        if (kb_compare_names(*at, name) == 0)
            return at[1];
    }
    return NULL;
}

const kb_xml *kb_xml_find(const kb_xml *element, const char *name)
{
    while (element && kb_compare_names(element->name, name) != 0)
        element = element->next;
    return element;
}
