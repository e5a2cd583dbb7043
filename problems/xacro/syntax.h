/* The part of Python's grammar of expressions that xacro files use. */
#ifndef KB_PROBLEMS_XACRO_SYNTAX_H
#define KB_PROBLEMS_XACRO_SYNTAX_H

#include "problems/xacro/value.h"

/* With its operands. */
typedef enum kb_syntax_kind {
    KB_SYNTAX_LITERAL,
    KB_SYNTAX_NAME,
    KB_SYNTAX_LIST,          /* the items */
    KB_SYNTAX_TUPLE,         /* the items */
    KB_SYNTAX_DICT,          /* each key, and its value */
    KB_SYNTAX_COMPREHENSION, /* the item, its names, what they go through, and any condition */
    KB_SYNTAX_CONDITIONAL,   /* if true, the condition, if false */
    KB_SYNTAX_UNARY,
    KB_SYNTAX_BINARY,
    KB_SYNTAX_COMPARISON, /* the first, then a KB_SYNTAX_UNARY for each sign and what follows it */
    KB_SYNTAX_MEMBER,     /* the owner */
    KB_SYNTAX_INDEX,      /* the owner, the index */
    KB_SYNTAX_SLICE,      /* the owner, start, stop, step */
    KB_SYNTAX_CALL,       /* the function, then its arguments */
    KB_SYNTAX_KEYWORD,    /* an argument with a name; "**" spreads a dict */
} kb_syntax_kind;

typedef struct kb_syntax {
    kb_syntax_kind kind;
    kb_object value; /* a literal, or as a str the name or the sign */
    struct kb_syntax *first, *last, *next;
} kb_syntax;

/* NULL on failure. */
const kb_syntax *kb_xacro_parse(kb_xacro *x, const char *expression);

#endif
