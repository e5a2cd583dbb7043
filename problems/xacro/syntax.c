#include "problems/xacro/syntax.h"

#include "core/base/array.h"

#include <string.h>

#define DIGITS "0123456789"
#define LETTERS "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz_"

typedef struct parser {
    kb_xacro *x;
    const char *text, *at;
} parser;

/* How tightly each sign binds. Of two that begin alike, the longer is first. */
enum { CONDITIONAL, OR, AND, NOT, COMPARISON, SUM, PRODUCT, SIGN, POWER };
static const struct {
    const char *sign;
    int level;
} signs[] = {
    {"or", OR},
    {"and", AND},
    {"==", COMPARISON},
    {"!=", COMPARISON},
    {"<=", COMPARISON},
    {">=", COMPARISON},
    {"<", COMPARISON},
    {">", COMPARISON},
    {"in", COMPARISON},
    {"not in", COMPARISON},
    {"is not", COMPARISON},
    {"is", COMPARISON},
    {"+", SUM},
    {"-", SUM},
    {"**", POWER},
    {"*", PRODUCT},
    {"//", PRODUCT},
    {"/", PRODUCT},
    {"%", PRODUCT},
};

static kb_syntax *parse(parser *in, int level);

static bool is_one_of(char c, const char *set)
{
    return c && strchr(set, c);
}

static char peek(parser *in)
{
    in->at += strspn(in->at, " \t\n");
    return (char)(in->x->status == KB_OK ? *in->at : '\0');
}

/* A blank in `sign` stands for any number of them. */
static bool accept(parser *in, const char *sign)
{
    if (!peek(in))
        return false;
    const char *at = in->at;
    for (; *sign; sign++) {
        if (*at++ != *sign)
            return false;
        at += *sign == ' ' ? strspn(at, " ") : 0;
    }
    if (is_one_of(at[-1], LETTERS) && is_one_of(*at, LETTERS DIGITS))
        return false;
    in->at = at;
    return true;
}

static kb_syntax *refuse(parser *in, const char *expected)
{
    if (peek(in))
        kb_xacro_fail(in->x, "in \"%.200s\", expected %s before \"%.20s\"", in->text, expected,
                      in->at);
    kb_xacro_fail(in->x, "in \"%.200s\", expected %s at the end", in->text, expected);
    return NULL;
}

static void expect(parser *in, const char *sign)
{
    if (!accept(in, sign))
        refuse(in, sign);
}

static kb_syntax *add(kb_syntax *parent, kb_syntax *operand)
{
    if (parent && operand) {
        *(parent->last ? &parent->last->next : &parent->first) = operand;
        parent->last = operand;
    }
    return parent;
}

static kb_syntax *make(parser *in, kb_syntax_kind kind, kb_object value, kb_syntax *operand)
{
    kb_syntax *made = kb_xacro_allocate(in->x, sizeof *made);
    if (made)
        *made = (kb_syntax){kind, value, operand, operand, NULL};
    return made;
}

static kb_object take_name(parser *in)
{
    if (!is_one_of(peek(in), LETTERS))
        refuse(in, "a name");
    const size_t size = strspn(in->at, LETTERS DIGITS);
    in->at += size;
    return kb_object_copy(in->x, in->at - size, size);
}

static kb_syntax *parse_number(parser *in)
{
    size_t size = strspn(in->at, DIGITS ".");
    const char *exponent = in->at + size;
    if (is_one_of(*exponent, "eE")) {
        exponent += 1 + is_one_of(exponent[1], "+-");
        size = is_one_of(*exponent, DIGITS) ? (size_t)(exponent - in->at) + strspn(exponent, DIGITS)
                                            : size;
    }
    const kb_object number =
        kb_object_parse_number(in->x, kb_object_copy(in->x, in->at, size).text);
    if (number.type == KB_NONE_TYPE)
        return refuse(in, "a number");
    in->at += size;
    return make(in, KB_SYNTAX_LITERAL, number, NULL);
}

static kb_syntax *parse_string(parser *in)
{
    const char quote = *in->at++, *end = in->at;
    while (*end && *end != quote)
        end += *end == '\\' && end[1] ? 2 : 1;
    char *text = kb_xacro_allocate(in->x, (size_t)(end - in->at) + 1);
    for (char *to = text; to && in->at < end; in->at++) {
        const bool escaped = *in->at == '\\' && is_one_of(in->at[1], "nt\\'\"");
        in->at += escaped;
        *to++ = (char)(escaped && *in->at == 'n'   ? '\n'
                       : escaped && *in->at == 't' ? '\t'
                                                   : *in->at);
    }
    if (!text || !*end)
        return refuse(in, "a closing quote");
    in->at++;
    return make(in, KB_SYNTAX_LITERAL, kb_object_text(text), NULL);
}

/* An item of a list or a call, which may turn out to be a comprehension. */
static kb_syntax *parse_item(parser *in)
{
    kb_syntax *item = parse(in, CONDITIONAL);
    if (!accept(in, "for"))
        return item;
    kb_syntax *names = make(in, KB_SYNTAX_TUPLE, KB_NONE, NULL);
    const bool bracketed = accept(in, "(");
    do
        add(names, make(in, KB_SYNTAX_NAME, take_name(in), NULL));
    while (accept(in, ","));
    if (bracketed)
        expect(in, ")");
    expect(in, "in");
    item = add(make(in, KB_SYNTAX_COMPREHENSION, kb_object_bool(true), item), names);
    add(item, parse(in, OR));
    return accept(in, "if") ? add(item, parse(in, OR)) : item;
}

static kb_syntax *parse_brackets(parser *in, kb_syntax_kind kind, const char *close)
{
    kb_syntax *made = make(in, kind, KB_NONE, NULL);
    bool has_comma = false;
    while (peek(in) && peek(in) != *close) {
        add(made, parse_item(in));
        if (kind == KB_SYNTAX_DICT) {
            expect(in, ":");
            add(made, parse(in, CONDITIONAL));
        }
        if (!accept(in, ","))
            break;
        has_comma = true;
    }
    expect(in, close);
    if (!made || !made->first || has_comma || kind == KB_SYNTAX_DICT)
        return made;

    /* A comprehension's value says that it has yet to use up the brackets round it. */
    const bool is_open =
        made->first->kind == KB_SYNTAX_COMPREHENSION && kb_object_truth(made->first->value);
    if (is_open)
        made->first->value = KB_NONE;
    return is_open || kind == KB_SYNTAX_TUPLE ? made->first : made;
}

static kb_syntax *parse_atom(parser *in)
{
    const char next = peek(in);
    if (is_one_of(next, DIGITS "."))
        return parse_number(in);
    if (is_one_of(next, "'\""))
        return parse_string(in);
    if (accept(in, "("))
        return parse_brackets(in, KB_SYNTAX_TUPLE, ")");
    if (accept(in, "["))
        return parse_brackets(in, KB_SYNTAX_LIST, "]");
    if (accept(in, "{"))
        return parse_brackets(in, KB_SYNTAX_DICT, "}");
    if (accept(in, "lambda"))
        kb_xacro_fail(in->x,
                      "lambda is not understood; use a comprehension, or \"xacro: program\"");
    return is_one_of(next, LETTERS) ? make(in, KB_SYNTAX_NAME, take_name(in), NULL)
                                    : refuse(in, "a value");
}

static kb_syntax *parse_argument(parser *in)
{
    if (accept(in, "**"))
        return make(in, KB_SYNTAX_KEYWORD, kb_object_text("**"), parse(in, CONDITIONAL));
    const char *end = in->at + strspn(in->at, LETTERS DIGITS);
    end += strspn(end, " ");
    if (end[0] != '=' || end[1] == '=')
        return parse_item(in);
    const kb_object name = take_name(in);
    expect(in, "=");
    return make(in, KB_SYNTAX_KEYWORD, name, parse(in, CONDITIONAL));
}

static kb_syntax *parse_subscript(parser *in, kb_syntax *owner)
{
    kb_syntax *made = make(in, KB_SYNTAX_INDEX, KB_NONE, owner);
    for (int part = 0; made && part < 3; part++) {
        const bool is_absent = peek(in) == ':' || (part > 0 && peek(in) == ']');
        add(made, is_absent ? make(in, KB_SYNTAX_LITERAL, KB_NONE, NULL) : parse(in, CONDITIONAL));
        if (part < 2 && accept(in, ":"))
            made->kind = KB_SYNTAX_SLICE;
        else if (part == 0)
            break;
    }
    expect(in, "]");
    return made;
}

static kb_syntax *parse_operand(parser *in)
{
    if (accept(in, "not"))
        return make(in, KB_SYNTAX_UNARY, kb_object_text("not"), parse(in, NOT));
    if (is_one_of(peek(in), "+-")) {
        const kb_object sign = kb_object_text(*in->at++ == '-' ? "-" : "+");
        return make(in, KB_SYNTAX_UNARY, sign, parse(in, SIGN));
    }
    kb_syntax *made = parse_atom(in);
    while (is_one_of(peek(in), ".[(")) {
        const char opening = *in->at++;
        if (opening != '(') {
            made = opening == '.' ? make(in, KB_SYNTAX_MEMBER, take_name(in), made)
                                  : parse_subscript(in, made);
            continue;
        }
        made = make(in, KB_SYNTAX_CALL, KB_NONE, made);
        for (bool more = true; more && peek(in) && peek(in) != ')'; more = accept(in, ","))
            add(made, parse_argument(in));
        expect(in, ")");
    }
    return made;
}

/* The index of the sign that follows, which is taken, if it binds at least that tightly; or -1. */
static int take_sign(parser *in, int level)
{
    const char *before = in->at;
    for (size_t i = 0; i < KB_COUNT(signs); i++) {
        if (!accept(in, signs[i].sign))
            continue;
        if (signs[i].level >= level)
            return (int)i;
        break;
    }
    in->at = before;
    return -1;
}

/* By precedence climbing. */
static kb_syntax *parse(parser *in, int level)
{
    if (!kb_xacro_enter(in->x))
        return NULL;
    kb_syntax *left = parse_operand(in), *chain = NULL;
    for (int i = take_sign(in, level); i >= 0; i = take_sign(in, level)) {
        const kb_object sign = kb_object_text(signs[i].sign);
        kb_syntax *right = parse(in, signs[i].level == POWER ? SIGN : signs[i].level + 1);
        if (signs[i].level != COMPARISON) {
            left = add(make(in, KB_SYNTAX_BINARY, sign, left), right);
            continue;
        }
        if (left != chain)
            left = chain = make(in, KB_SYNTAX_COMPARISON, KB_NONE, left);
        add(chain, make(in, KB_SYNTAX_UNARY, sign, right));
    }
    if (level == CONDITIONAL && accept(in, "if")) {
        left = add(make(in, KB_SYNTAX_CONDITIONAL, KB_NONE, left), parse(in, OR));
        expect(in, "else");
        add(left, parse(in, CONDITIONAL));
    }
    in->x->depth--;
    return left;
}

const kb_syntax *kb_xacro_parse(kb_xacro *x, const char *expression)
{
    parser in = {x, expression, expression};
    kb_syntax *tree = parse(&in, CONDITIONAL);
    if (peek(&in) == ',')
        tree = make(&in, KB_SYNTAX_TUPLE, KB_NONE, tree);
    while (accept(&in, ",") && peek(&in))
        add(tree, parse(&in, CONDITIONAL));
    if (peek(&in))
        refuse(&in, "an operator");
    return x->status == KB_OK ? tree : NULL;
}
