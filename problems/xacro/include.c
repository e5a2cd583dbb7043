/* xacro:include. */
#include "problems/xacro/evaluate.h"
#include "problems/xacro/expand.h"
#include "problems/xacro/functions.h"

#include <glob.h>
#include <stdlib.h>
#include <string.h>

const kb_xml *kb_xacro_parse_file(kb_xacro *x, const kb_file *file)
{
    const kb_object path = kb_object_text(file->path), *known = kb_object_find(x, x->trees, path);
    kb_xml *root = NULL;
    if (known || x->status != KB_OK)
        return known ? known->element : NULL;
    if (kb_xacro_check(x, kb_xml_parse_macros(file->path, file->bytes.data, file->bytes.size, &root,
                                              x->error)))
        kb_object_set(x, x->trees, path, (kb_object){KB_ELEMENT_TYPE, .element = root});
    if (x->status == KB_OK)
        return root;
    kb_xml_free(root);
    return NULL;
}

static void include_file(kb_xacro *x, const char *name, kb_xacro_place at)
{
    const kb_file *file = kb_xacro_open(x, name);
    const kb_xml *root = file ? kb_xacro_parse_file(x, file) : NULL;
    const char *includer = x->included_path;
    if (!root)
        return;
    x->included_path = root->path;
    x->call_depth++;
    kb_xacro_expand_children(x, root, at);
    x->call_depth--;
    x->included_path = includer;
}

static int by_bytes(const void *a, const void *b)
{
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

/* The folder before the first wildcard is found as any other name is. */
static void include_matches(kb_xacro *x, const char *name, kb_xacro_place at)
{
    const char *rest = name + strcspn(name, "*?[");
    while (rest > name && rest[-1] != '/')
        rest--;
    kb_text folder = {0}, pattern = {0};
    glob_t found = {0};
    if (x->files->sealed || strchr(rest, '/'))
        kb_xacro_fail(x, "only a file's own name can have wildcards, and only on the disk");
    if (kb_xacro_locate(x, rest > name ? kb_object_copy(x, name, (size_t)(rest - name)).text : ".",
                        &folder)) {
        char *full = realpath(folder.data, NULL);
        for (const char *c = full ? full : folder.data; *c; c++)
            kb_text_printf(&pattern, "%s%c", strchr("*?[\\", *c) ? "\\" : "", *c);
        free(full);
        kb_text_printf(&pattern, "/%s", rest);
        if (pattern.failed || glob(pattern.data, GLOB_NOSORT, NULL, &found) == GLOB_NOSPACE)
            kb_xacro_check(x, kb_fail_memory(x->error));
    }
    if (found.gl_pathc > 0)
        qsort((void *)found.gl_pathv, found.gl_pathc, sizeof *found.gl_pathv, by_bytes);
    for (size_t i = 0; i < found.gl_pathc; i++)
        include_file(x, found.gl_pathv[i], at);
    globfree(&found);
    kb_text_free(&folder);
    kb_text_free(&pattern);
}

void kb_xacro_include(kb_xacro *x, const kb_xml *element, kb_xacro_place at)
{
    const char *name = kb_xacro_text_of(x, element, at.scope, "filename").text;
    const kb_object space = kb_object_str(x, kb_xacro_value_of(x, element, at.scope, "ns", ""));
    const bool is_optional = kb_xacro_holds(x, element, at.scope, "optional", "false");
    kb_xacro_scope *inner = space.size > 0 ? kb_xacro_new_scope(x, at.scope) : at.scope;
    if (!inner || x->status != KB_OK)
        return;
    if (space.size > 0) {
        inner->is_namespace = true;
        kb_object_set(x, at.scope->names, space, (kb_object){KB_NAMESPACE_TYPE, .scope = inner});
    }
    kb_text path = {0};
    if (strpbrk(name, "*?["))
        include_matches(x, name, (kb_xacro_place){inner, at.parent});
    else if (!is_optional || kb_xacro_locate(x, name, &path))
        include_file(x, name, (kb_xacro_place){inner, at.parent});
    else if (x->status == KB_BAD_INPUT && x->steps <= KB_XACRO_MAX_STEPS)
        x->status = KB_OK;
    kb_text_free(&path);
}
