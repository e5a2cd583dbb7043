#include "problems/equations/expression.h"

#include "core/base/array.h"
#include "problems/equations/functions.h"
#include "problems/yaml/source.h"

#include <stdio.h>

static const char blanks[] = " \t\r\n";

typedef struct parser {
    kb_scope *scope;
    kb_graph *graph;
    const kb_yaml *value;
    const char *at; /* the next token */
    kb_error *error;
} parser;

static void locate(const parser *in, const char *at)
{
    const kb_yaml place = kb_yaml_place_in(in->value, (size_t)(at - in->value->text));
    kb_yaml_locate(&place, in->error);
}

#define refuse(in, at, ...) (kb_error_set((in)->error, __VA_ARGS__), locate(in, at), KB_BAD_INPUT)

static void skip(parser *in, size_t size)
{
    in->at += size;
    in->at += strspn(in->at, blanks);
}

/* A word must not be the start of a longer name. */
static bool sees(const parser *in, const char *token)
{
    if (*in->at != *token)
        return false;
    const size_t size = strlen(token);
    return strncmp(in->at, token, size) == 0 &&
           (kb_name_length(token) == 0 || kb_name_length(in->at) == size);
}

static bool take(parser *in, const char *token)
{
    const bool seen = sees(in, token);
    if (seen)
        skip(in, strlen(token));
    return seen;
}

static bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

static kb_status unexpected(const parser *in, const char *wanted)
{
    const char *end = in->at + kb_name_length(in->at);
    if (!*in->at)
        return refuse(in, in->at, "expected %s, but the expression ends", wanted);
    const bool is_value = end > in->at || is_digit(*in->at) || *in->at == '(';
    if (end == in->at)
        kb_take_character(&end, in->at + strlen(in->at));
    return refuse(in, in->at, "expected %s, not \"%.*s\"%s", wanted,
                  (int)(end - in->at < KB_MAX_NAME ? end - in->at : KB_MAX_NAME), in->at,
                  sees(in, "?")                            ? "; a condition is where(test, a, b)"
                  : sees(in, "=")                          ? "; a comparison is =="
                  : sees(in, "[")                          ? "; each coordinate has its own name"
                  : is_value && strstr(wanted, "operator") ? "; a product needs its *"
                                                           : "");
}

typedef enum level { CHOICE, OR, AND, NOT, COMPARISON, SUM, PRODUCT, SIGN } level;

/* Reads operators of that level, and those that bind more tightly. */
static kb_status parse(parser *in, level lowest, kb_term *term);

static kb_status close_bracket(parser *in, const char *opened)
{
    if (take(in, ")"))
        return KB_OK;
    if (*in->at)
        return unexpected(in, "an operator or \")\"");
    return refuse(in, opened,
                  "this \"(\" is never closed; inside [] or {}, put an expression that has a comma "
                  "in quotes");
}

static kb_status parse_number(parser *in, kb_term *term)
{
    const char *end = in->at + strspn(in->at, "0123456789._");
    if ((*end == 'e' || *end == 'E') && is_digit(end[end[1] == '+' || end[1] == '-' ? 2 : 1]))
        end += 2 + strspn(end + 2, "0123456789");
    if (strncmp(end, "deg", 3) == 0 && kb_name_length(end) == 3)
        end += 3;
    char text[400];
    double number = 0;
    const size_t size = (size_t)(end - in->at);
    if (size >= sizeof text)
        return refuse(in, in->at, "this number has too many digits");
    snprintf(text, sizeof text, "%.*s", (int)size, in->at);
    if (kb_parse_number(text, &number, in->error) != KB_OK)
        return refuse(in, in->at, "expected a finite number, not \"%.80s\"", text);
    *term = kb_graph_constant(in->graph, number);
    skip(in, size);
    return KB_OK;
}

static kb_status unknown(const parser *in, const char *at, const char *name, bool called)
{
    if (called && kb_scope_find(in->scope, name))
        return refuse(in, at, "\"%s\" is no function; a product needs its *", name);
    if (!called && kb_function_find(name))
        return refuse(in, at, "%s is a function; write %s(...)", name, name);
    if (!called && strcmp(name, "t") == 0)
        return refuse(in, at, "unknown name \"t\"; for the time, add a state whose rate is 1");
    kb_suggestion near = {.word = name};
    for (size_t i = 0; called && kb_function_at(i); i++)
        kb_suggestion_offer(&near, kb_function_at(i)->name);
    for (size_t i = 0; !called && i <= in->scope->count; i++)
        kb_suggestion_offer(&near, i < in->scope->count ? in->scope->symbols[i].name : "pi");
    const char *what = called ? "function" : "name";
    if (near.best)
        return refuse(in, at, "unknown %s \"%s\"; did you mean \"%s\"?", what, name, near.best);
    return refuse(in, at, "unknown %s \"%s\"%s", what, name,
                  called ? "" : "; it is no state, control, parameter or term of \"let\"");
}

static kb_status parse_call(parser *in, const char *at, const char *name, kb_term *term)
{
    const kb_function *function = kb_function_find(name);
    const char *opened = in->at;
    if (!function)
        return unknown(in, at, name, true);
    if (function->turns && !in->scope->has_attitude)
        return refuse(in, at, "%s needs a state that is an attitude", name);
    kb_term arguments[KB_MAX_ARGUMENTS];
    size_t count = 0;
    skip(in, 1);
    while (count == 0 ? !sees(in, ")") : take(in, ",")) {
        if (count == KB_MAX_ARGUMENTS)
            return refuse(in, in->at, "a function takes at most %d arguments", KB_MAX_ARGUMENTS);
        KB_TRY(parse(in, CHOICE, &arguments[count++]));
    }
    KB_TRY(close_bracket(in, opened));
    if (count < function->arguments || (count > function->arguments && !function->takes_more))
        return refuse(in, at, "%s takes %u argument%s%s, not %zu", name, function->arguments,
                      function->arguments > 1 ? "s" : "", function->takes_more ? " or more" : "",
                      count);
    *term = kb_function_call(function, in->graph, in->scope->attitude, arguments, count);
    return KB_OK;
}

static kb_status parse_name(parser *in, kb_term *term)
{
    static const char *const modules[] = {"np.", "numpy.", "math."};
    for (size_t i = 0; i < KB_COUNT(modules); i++) {
        if (strncmp(in->at, modules[i], strlen(modules[i])) == 0)
            in->at += strlen(modules[i]);
    }
    const char *at = in->at;
    const size_t size = kb_name_length(at);
    char name[KB_MAX_NAME + 1] = {0};
    if (size == 0)
        return unexpected(in, "a number, a name or \"(\"");
    if (size > KB_MAX_NAME)
        return refuse(in, at, "a name has at most %d letters", KB_MAX_NAME);
    memcpy(name, at, size);
    skip(in, size);
    if (sees(in, "("))
        return parse_call(in, at, name, term);

    kb_scope_entry *symbol = kb_scope_find(in->scope, name);
    const bool is_pi = strcmp(name, "pi") == 0 || strcmp(name, "π") == 0;
    if (!symbol && !is_pi && strcmp(name, "inf") != 0)
        return unknown(in, at, name, false);
    if (symbol && symbol->being_read)
        return refuse(in, at, "\"%s\" is defined in terms of itself", name);
    if (symbol)
        KB_TRY(kb_read_symbol(in->scope, symbol, in->error));
    *term = symbol ? symbol->term : kb_graph_constant(in->graph, is_pi ? KB_PI : INFINITY);
    return KB_OK;
}

/* With its sign or "not" before it, and its power after. */
static kb_status parse_operand(parser *in, level lowest, kb_term *term)
{
    const char *at = in->at;
    if (take(in, "+"))
        return parse(in, SIGN, term);
    const bool minus = take(in, "-") || take(in, "−"),
               word = !minus && lowest <= NOT && take(in, "not");
    if (minus || word || take(in, "!") || take(in, "~")) {
        KB_TRY(parse(in, word ? NOT : SIGN, term));
        *term = minus ? KB_TERM(in->graph, NEGATE, *term) : kb_term_not(in->graph, *term);
        return KB_OK;
    }
    if (take(in, "(")) {
        KB_TRY(parse(in, CHOICE, term));
        KB_TRY(close_bracket(in, at));
    } else {
        KB_TRY(is_digit(at[*at == '.']) ? parse_number(in, term) : parse_name(in, term));
    }
    if (take(in, "**") || take(in, "^")) {
        kb_term exponent = KB_ZERO_TERM;
        KB_TRY(parse(in, SIGN, &exponent));
        *term = kb_term_power(in->graph, *term, exponent);
    }
    return KB_OK;
}

typedef struct infix {
    const char *token;
    level level;
    kb_operation operation;
    bool swaps, negates, floors;
} infix;

/* A token comes before those that it begins with. */
static const infix infixes[] = {
    {"+", SUM, .operation = KB_OP_ADD},
    {"-", SUM, .operation = KB_OP_SUBTRACT},
    {"−", SUM, .operation = KB_OP_SUBTRACT},
    {"*", PRODUCT, .operation = KB_OP_MULTIPLY},
    {"//", PRODUCT, KB_OP_DIVIDE, .floors = true},
    {"/", PRODUCT, .operation = KB_OP_DIVIDE},
    {"%", PRODUCT, .operation = KB_OP_MOD},
    {"<=", COMPARISON, .operation = KB_OP_AT_MOST},
    {"<", COMPARISON, .operation = KB_OP_LESS},
    {">=", COMPARISON, KB_OP_AT_MOST, .swaps = true},
    {">", COMPARISON, KB_OP_LESS, .swaps = true},
    {"==", COMPARISON, .operation = KB_OP_EQUAL},
    {"!=", COMPARISON, KB_OP_EQUAL, .negates = true},
    {"and", .level = AND},
    {"&&", .level = AND},
    {"&", .level = AND},
    {"or", .level = OR},
    {"||", .level = OR},
    {"|", .level = OR},
};

static const infix *take_infix(parser *in, level lowest)
{
    for (const infix *i = infixes; i < infixes + KB_COUNT(infixes); i++) {
        if (i->level >= lowest && take(in, i->token))
            return i;
    }
    return NULL;
}

static kb_term combine(kb_graph *g, const infix *how, kb_term a, kb_term b)
{
    if (how->level < NOT) {
        const kb_term no_a = kb_term_not(g, a), no_b = kb_term_not(g, b);
        return kb_term_not(g, how->level == AND ? KB_TERM(g, ADD, no_a, no_b)
                                                : KB_TERM(g, MULTIPLY, no_a, no_b));
    }
    const kb_term made = kb_graph_apply(g, how->operation,
                                        (const kb_term[3]){how->swaps ? b : a, how->swaps ? a : b});
    return how->negates ? kb_term_not(g, made) : how->floors ? KB_TERM(g, FLOOR, made) : made;
}

static kb_status parse_infixes(parser *in, level lowest, kb_term *term)
{
    kb_term right = KB_ZERO_TERM;
    bool compared = false;
    for (const infix *how; (how = take_infix(in, lowest));) {
        /* a < b < c compares b with both. */
        const bool chains = compared && how->level == COMPARISON;
        const kb_term left = chains ? right : *term;
        KB_TRY(parse(in, (level)(how->level + 1), &right));
        const kb_term made = combine(in->graph, how, left, right);
        *term = chains ? KB_TERM(in->graph, MULTIPLY, *term, made) : made;
        compared = how->level == COMPARISON;
    }
    return KB_OK;
}

static kb_status parse(parser *in, level lowest, kb_term *term)
{
    if (in->graph->count > KB_MAX_TERMS)
        return refuse(in, in->at, "the equations are past the limit of %d operations",
                      KB_MAX_TERMS);
    if (++in->scope->depth > KB_MAX_EXPRESSION_DEPTH)
        return refuse(in, in->at,
                      "nested past the limit of %d levels; name the parts under \"let\", each "
                      "before it is used",
                      KB_MAX_EXPRESSION_DEPTH);
    KB_TRY(parse_operand(in, lowest, term));
    KB_TRY(parse_infixes(in, lowest, term));
    if (lowest == CHOICE && take(in, "if")) {
        kb_term condition = KB_ZERO_TERM, otherwise = KB_ZERO_TERM;
        KB_TRY(parse(in, OR, &condition));
        if (!take(in, "else"))
            return unexpected(in, "\"else\"");
        KB_TRY(parse(in, CHOICE, &otherwise));
        *term = KB_TERM(in->graph, WHERE, condition, *term, otherwise);
    }
    in->scope->depth--;
    return KB_OK;
}

kb_status kb_read_expression(kb_scope *scope, const kb_yaml *value, kb_term *term, kb_error *error)
{
    if (!value)
        return KB_OK;
    if (value->kind == KB_YAML_LIST && value->count == 1)
        return kb_yaml_fail(value, error,
                            "expected an expression, but YAML reads a list here; a minus sign "
                            "that comes first takes no space after it, and brackets are round");
    KB_TRY(kb_yaml_expect(value, KB_YAML_SCALAR, error));
    parser in = {scope, scope->graph, value, value->text, error};
    skip(&in, 0);
    KB_TRY(parse(&in, CHOICE, term));
    if (*in.at)
        return unexpected(&in, "an operator");
    return scope->graph->failed ? kb_fail_memory(error) : KB_OK;
}

kb_status kb_read_constant(kb_scope *scope, const kb_yaml *value, double *number, kb_error *error)
{
    kb_term term = KB_ZERO_TERM;
    if (!value)
        return KB_OK;
    KB_TRY(kb_read_expression(scope, value, &term, error));
    const kb_term_def *def = &scope->graph->terms[term];
    if (def->operation != KB_OP_CONSTANT)
        return kb_yaml_fail(value, error,
                            "\"%.80s\" must be constant, but depends on a state or a control",
                            value->text);
    if (!(fabs(def->value) <= 1e9))
        return kb_yaml_fail(value, error, "\"%.80s\" must be finite, and within 1e9 of 0",
                            value->text);
    *number = def->value + 0.0; /* never -0 */
    return KB_OK;
}

kb_status kb_read_expressions(kb_scope *scope, const kb_yaml *list, size_t min_count,
                              size_t max_count, const char *form, kb_term *terms, kb_error *error)
{
    /* The items come first, since a comma in one of them would explain a wrong count. */
    for (size_t i = 0; list->kind == KB_YAML_LIST && i < list->count && i < max_count; i++)
        KB_TRY(kb_read_expression(scope, list->items[i], &terms[i], error));
    if (list->kind != KB_YAML_LIST || list->count < min_count || list->count > max_count)
        return kb_yaml_fail(list, error, "%.80s: expected %s", list->key ? list->key : "", form);
    return KB_OK;
}

kb_status kb_read_symbol(kb_scope *scope, kb_scope_entry *symbol, kb_error *error)
{
    symbol->being_read = true;
    KB_TRY(kb_read_expression(scope, symbol->definition, &symbol->term, error));
    symbol->being_read = false;
    symbol->definition = NULL;
    return KB_OK;
}
