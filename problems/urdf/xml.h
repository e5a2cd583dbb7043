/* An XML file as a tree of elements with their attributes and text. */
#ifndef KB_PROBLEMS_URDF_XML_H
#define KB_PROBLEMS_URDF_XML_H

#include "core/base/text.h"

#include <stddef.h>

enum {
    KB_XML_MAX_BYTES = 16 << 20, /* of the file, and of what its entities add */
    KB_XML_MAX_DEPTH = 64,
    KB_XML_MAX_ELEMENTS = 200000,
};

typedef struct kb_xml {
    struct kb_xml *parent, *first, *last; /* `first` and `last` are children */
    struct kb_xml *next;
    const char *path, *name;
    size_t line;
    size_t main_line;         /* `line`, or in an expansion that of the main file which led here */
    kb_text text, tail;       /* before its first child, and after its end; no leading blanks */
    const char *attributes[]; /* name, value, name, value, then NULL */
} kb_xml;

/* Takes what kb_decode_text takes, whatever encoding the file declares. It never opens another
 * file. `path` is for messages, and must outlive the tree. An element after
 * <?source MAIN_LINE LINE PATH?> has that place, with `path` if PATH is empty. */
kb_status kb_xml_parse(const char *path, const void *bytes, size_t size, kb_xml **root,
                       kb_error *error);

/* The same, but elements of xacro are not refused. */
kb_status kb_xml_parse_macros(const char *path, const void *bytes, size_t size, kb_xml **root,
                              kb_error *error);

void kb_xml_free(kb_xml *root); /* takes NULL too */

/* Names are matched by kb_compare_names. Each gives NULL if there is none. */
const char *kb_xml_attribute(const kb_xml *element, const char *name);
/* The first of `element` and the siblings after it that has that name. Takes NULL too. */
const kb_xml *kb_xml_find(const kb_xml *element, const char *name);

/* Sets a message that starts with the element's file and line, and gives KB_BAD_INPUT. */
#define kb_xml_fail(element, error, ...)                                                           \
    (kb_error_set((error), __VA_ARGS__),                                                           \
     kb_error_prefix((error), "%s:%zu: ", (element)->path, (element)->line), KB_BAD_INPUT)

#endif
