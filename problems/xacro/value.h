/* The values of xacro's expressions, which are Python's, and the state of one expansion.
 *
 * A failure sticks, as in kb_text: it sets `status`, every later call does nothing and gives None,
 * and loops end because kb_xacro_spend gives false. All memory is the expansion's. */
#ifndef KB_PROBLEMS_XACRO_VALUE_H
#define KB_PROBLEMS_XACRO_VALUE_H

#include "problems/urdf/xml.h"
#include "problems/yaml/document.h"

enum {
    KB_XACRO_MAX_DEPTH = 400, /* of elements, macros, includes and expressions together */
    KB_XACRO_MAX_STEPS = 10000000,
    KB_XACRO_MAX_BYTES = 128 << 20,
};

typedef enum kb_object_type {
    KB_NONE_TYPE,
    KB_BOOL_TYPE,
    KB_INT_TYPE,
    KB_FLOAT_TYPE,
    KB_STR_TYPE,
    KB_LIST_TYPE,
    KB_TUPLE_TYPE,
    KB_DICT_TYPE,
    KB_NAMESPACE_TYPE, /* of an include */
    KB_FUNCTION_TYPE,  /* or a module; known by its `text` */

    /* These are in scopes alone. */
    KB_LAZY_TYPE, /* a property's `text`, and the `element` that defines it */
    KB_EVALUATING_TYPE,
    KB_ELEMENT_TYPE, /* a macro or a property's block */
    KB_BLOCK_TYPE,   /* a macro's block, already expanded */
} kb_object_type;

typedef struct kb_object {
    kb_object_type type;
    const char *text;
    union {
        double number; /* of a bool and an int too */
        size_t size;   /* of a str, in bytes */
        struct kb_items *items;
        struct kb_xacro_scope *scope;
        const kb_xml *element;
        const struct kb_expanded *block;
    };
} kb_object;

/* Of a list or a tuple. A dict has each key and then its value. */
typedef struct kb_items {
    kb_object *at;
    size_t count, capacity;
} kb_items;

typedef struct kb_xacro_scope {
    struct kb_xacro_scope *parent;
    kb_object names; /* a dict; a block's name begins with "*" or "**", and a macro's with "<" */
    bool is_namespace;
} kb_xacro_scope;

typedef struct kb_xacro {
    kb_files *files;
    const char *main_path, *included_path; /* the second is the file that is being gone through */
    const kb_xml *element;                 /* to blame */
    size_t main_line;                      /* of the main file, that led to `element` */
    kb_object arguments, known_arguments;  /* dicts: their values, and those that the files name */
    kb_object trees;                       /* a dict of the files' root elements, by their paths */
    kb_object macros;  /* the last of each name in any scope, which older xacro would find */
    size_t call_depth; /* of macros, blocks and includes */

    kb_document memory;
    size_t depth, steps, bytes;
    kb_status status;
    kb_error *error;
} kb_xacro;

#define KB_NONE ((kb_object){.type = KB_NONE_TYPE})

/* Bad input at `x->element`. */
kb_object kb_xacro_fail(kb_xacro *x, const char *format, ...) KB_PRINTF(2, 3);

/* Takes on the status of a call that was given `x->error`. True if all is well. */
bool kb_xacro_check(kb_xacro *x, kb_status status);

/* Each is false once anything has failed. After a true `enter`, lower `x->depth` again. */
bool kb_xacro_spend(kb_xacro *x, size_t steps);
bool kb_xacro_enter(kb_xacro *x);

void *kb_xacro_allocate(kb_xacro *x, size_t size); /* zeroed, or NULL */

static inline kb_object kb_object_number(kb_object_type type, double number)
{
    return (kb_object){type, .number = number};
}

static inline kb_object kb_object_bool(bool truth)
{
    return kb_object_number(KB_BOOL_TYPE, truth);
}

static inline bool kb_object_is_number(kb_object a)
{
    return a.type >= KB_BOOL_TYPE && a.type <= KB_FLOAT_TYPE;
}

static inline bool kb_object_is_sequence(kb_object a)
{
    return a.type == KB_LIST_TYPE || a.type == KB_TUPLE_TYPE;
}

/* A str that borrows `text`; and one that copies, which is "" after a failure. */
kb_object kb_object_text(const char *text);
kb_object kb_object_copy(kb_xacro *x, const char *text, size_t size);

/* An empty list, tuple or dict. */
kb_object kb_object_collection(kb_xacro *x, kb_object_type type);
size_t kb_object_count(kb_object collection); /* of `items->at`; 0 for anything else */
void kb_object_push(kb_xacro *x, kb_object collection, kb_object item);

/* The pointer holds until the dict grows. NULL if there is no such key. */
kb_object *kb_object_find(kb_xacro *x, kb_object dict, kb_object key);
void kb_object_set(kb_xacro *x, kb_object dict, kb_object key, kb_object value);

/* As Python's bool(), ==, str(), list(), separator.join(map(str, list)) and type().__name__. */
bool kb_object_truth(kb_object a);
bool kb_object_equal(kb_xacro *x, kb_object a, kb_object b);
kb_object kb_object_str(kb_xacro *x, kb_object a);
kb_object kb_object_list(kb_xacro *x, kb_object a);
kb_object kb_object_join(kb_xacro *x, const char *separator, kb_object list);
const char *kb_object_type_name(kb_object a);

/* The int or float that all of `text` spells, but for blanks at its ends; otherwise None. */
kb_object kb_object_parse_number(kb_xacro *x, const char *text);

/* Offers the keys that begin with `prefix`, without it. */
void kb_object_offer_keys(kb_object dict, const char *prefix, kb_suggestion *suggestion);

/* Fails, saying that the suggestion's word is an unknown `what`. */
kb_object kb_xacro_fail_unknown(kb_xacro *x, const char *what, const kb_suggestion *suggestion);

#endif
