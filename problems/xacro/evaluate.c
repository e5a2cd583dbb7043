#include "problems/xacro/evaluate.h"

#include "problems/xacro/functions.h"
#include "problems/xacro/operators.h"
#include "problems/xacro/syntax.h"

#include <string.h>

static kb_object evaluate(kb_xacro *x, kb_xacro_scope *scope, const kb_syntax *tree);

kb_xacro_scope *kb_xacro_new_scope(kb_xacro *x, kb_xacro_scope *parent)
{
    const kb_object names = kb_object_collection(x, KB_DICT_TYPE);
    kb_xacro_scope *scope = kb_xacro_allocate(x, sizeof *scope);
    if (scope)
        *scope = (kb_xacro_scope){parent, names, false};
    return scope;
}

kb_object kb_xacro_literal(kb_xacro *x, kb_object value)
{
    if (value.type != KB_STR_TYPE)
        return value;
    const char *text = value.text;
    if (value.size >= 2 && text[0] == '\'' && text[value.size - 1] == '\'')
        return kb_object_copy(x, text + 1, value.size - 2);
    const bool is_true = strcmp(text, "true") == 0 || strcmp(text, "True") == 0;
    if (is_true || strcmp(text, "false") == 0 || strcmp(text, "False") == 0)
        return kb_object_bool(is_true);
    const kb_object number = kb_object_parse_number(x, text);
    return number.type == KB_NONE_TYPE ? value : number;
}

/* No expression adds to a scope of properties, so `slot` stays where it is. */
static kb_object evaluate_lazy(kb_xacro *x, kb_xacro_scope *scope, kb_object name, kb_object *slot)
{
    if (slot->type == KB_EVALUATING_TYPE)
        return kb_xacro_fail(x,
                             "the property \"%.80s\" is defined by itself; to change one from its "
                             "old value, give lazy_eval=\"false\"",
                             name.text);
    const kb_xml *user = x->element;
    const kb_object lazy = *slot;
    x->element = lazy.element;
    slot->type = KB_EVALUATING_TYPE;
    const kb_object value = kb_xacro_literal(x, kb_xacro_substitute(x, scope, lazy.text));
    x->element = user;
    *slot = x->status == KB_OK ? value : lazy;
    return value;
}

bool kb_xacro_look_up(kb_xacro *x, kb_xacro_scope *scope, kb_object name, kb_object *value)
{
    for (; scope && kb_xacro_spend(x, 1); scope = scope->parent) {
        kb_object *found = kb_object_find(x, scope->names, name);
        if (!found)
            continue;
        const bool is_lazy = found->type == KB_LAZY_TYPE || found->type == KB_EVALUATING_TYPE;
        *value = is_lazy ? evaluate_lazy(x, scope, name, found) : *found;
        return true;
    }
    return false;
}

kb_object kb_xacro_fail_undefined(kb_xacro *x, const kb_xacro_scope *scope, const char *what,
                                  const char *prefix, const char *name)
{
    kb_suggestion suggestion = {.word = name};
    for (; scope && kb_xacro_spend(x, 16 * kb_object_count(scope->names)); scope = scope->parent)
        kb_object_offer_keys(scope->names, prefix, &suggestion);
    return kb_xacro_fail_unknown(x, what, &suggestion);
}

static kb_object member_of(kb_xacro *x, kb_object owner, kb_object name)
{
    kb_object value = KB_NONE;
    if (owner.type == KB_DICT_TYPE)
        return kb_object_index(x, owner, name);
    if (owner.type == KB_NAMESPACE_TYPE
            ? kb_xacro_look_up(x, owner.scope, name, &value)
            : owner.type == KB_FUNCTION_TYPE && kb_xacro_builtin(name.text, &value))
        return value;
    return kb_xacro_fail(x, "%s has no member \"%.80s\" that is understood",
                         owner.type == KB_FUNCTION_TYPE ? owner.text : kb_object_type_name(owner),
                         name.text);
}

static kb_object evaluate_call(kb_xacro *x, kb_xacro_scope *scope, const kb_syntax *callee)
{
    const bool is_member = callee->kind == KB_SYNTAX_MEMBER;
    kb_object function = evaluate(x, scope, is_member ? callee->first : callee);
    const kb_object arguments = kb_object_collection(x, KB_LIST_TYPE);
    const kb_object keywords = kb_object_collection(x, KB_DICT_TYPE);
    for (const kb_syntax *a = callee->next; a; a = a->next) {
        const kb_object value = evaluate(x, scope, a->kind == KB_SYNTAX_KEYWORD ? a->first : a);
        if (a->kind != KB_SYNTAX_KEYWORD)
            kb_object_push(x, arguments, value);
        else if (*a->value.text != '*')
            kb_object_set(x, keywords, a->value, value);
        else if (value.type != KB_DICT_TYPE)
            return kb_xacro_fail(x, "** takes a dict, not %s", kb_object_type_name(value));
        else
            for (size_t i = 0; i < value.items->count; i += 2)
                kb_object_set(x, keywords, value.items->at[i], value.items->at[i + 1]);
    }
    if (is_member && function.type < KB_NAMESPACE_TYPE)
        return kb_object_count(keywords) > 0
                   ? kb_xacro_fail(x, "%.80s() takes no argument by name", callee->value.text)
                   : kb_xacro_call_method(x, function, callee->value.text, arguments);
    function = is_member ? member_of(x, function, callee->value) : function;
    return function.type == KB_FUNCTION_TYPE
               ? kb_xacro_call(x, function.text, arguments, keywords)
               : kb_xacro_fail(x, "%s cannot be called", kb_object_type_name(function));
}

static kb_object comprehend(kb_xacro *x, kb_xacro_scope *outer, const kb_syntax *item)
{
    const kb_syntax *names = item->next->first, *source = item->next->next;
    const kb_object all = kb_object_list(x, evaluate(x, outer, source));
    const kb_object list = kb_object_collection(x, KB_LIST_TYPE);
    kb_xacro_scope *scope = kb_xacro_new_scope(x, outer);
    for (size_t i = 0; scope && i < kb_object_count(all) && x->status == KB_OK; i++) {
        const kb_object each = all.items->at[i];
        kb_object index = kb_object_number(KB_INT_TYPE, 0);
        for (const kb_syntax *name = names; name; name = name->next, index.number++)
            kb_object_set(x, scope->names, name->value,
                          names->next ? kb_object_index(x, each, index) : each);
        if (!source->next || kb_object_truth(evaluate(x, scope, source->next)))
            kb_object_push(x, list, evaluate(x, scope, item));
    }
    return list;
}

static kb_object evaluate_collection(kb_xacro *x, kb_xacro_scope *scope, kb_object_type type,
                                     const kb_syntax *item)
{
    const kb_object made = kb_object_collection(x, type);
    for (; item; item = item->next) {
        const kb_object value = evaluate(x, scope, item);
        if (type == KB_DICT_TYPE) {
            item = item->next;
            kb_object_set(x, made, value, evaluate(x, scope, item));
        } else {
            kb_object_push(x, made, value);
        }
    }
    return made;
}

/* The kinds that begin by evaluating their first operand, to `a`. */
static kb_object evaluate_rest(kb_xacro *x, kb_xacro_scope *scope, const kb_syntax *tree,
                               kb_object a)
{
    const kb_syntax *second = tree->first->next;
    const char *sign = tree->value.text;
    kb_object parts[3];
    switch (tree->kind) {
    case KB_SYNTAX_UNARY:
        if (*sign == 'n')
            return kb_object_bool(!kb_object_truth(a));
        return kb_object_is_number(a)
                   ? kb_object_operate(x, "*", a,
                                       kb_object_number(KB_INT_TYPE, *sign == '-' ? -1 : 1))
                   : kb_xacro_fail(x, "%s cannot stand before %s", sign, kb_object_type_name(a));
    case KB_SYNTAX_BINARY:
        if (*sign == 'a' || *sign == 'o')
            return kb_object_truth(a) == (*sign == 'o') ? a : evaluate(x, scope, second);
        return kb_object_operate(x, sign, a, evaluate(x, scope, second));
    case KB_SYNTAX_COMPARISON:
        for (; second; second = second->next) {
            const kb_object b = evaluate(x, scope, second->first);
            if (!kb_object_compare(x, second->value.text, a, b))
                return kb_object_bool(false);
            a = b;
        }
        return kb_object_bool(true);
    case KB_SYNTAX_MEMBER:
        return member_of(x, a, tree->value);
    case KB_SYNTAX_INDEX:
        parts[0] = evaluate(x, scope, second);
        return a.type == KB_NAMESPACE_TYPE ? member_of(x, a, kb_object_str(x, parts[0]))
                                           : kb_object_index(x, a, parts[0]);
    default:
        for (size_t i = 0; i < 3; i++, second = second->next)
            parts[i] = evaluate(x, scope, second);
        return kb_object_slice(x, a, parts);
    }
}

static kb_object evaluate(kb_xacro *x, kb_xacro_scope *scope, const kb_syntax *tree)
{
    if (!tree || !kb_xacro_enter(x))
        return KB_NONE;
    kb_object value = tree->value;
    switch (tree->kind) {
    case KB_SYNTAX_LITERAL:
        break;
    case KB_SYNTAX_NAME:
        if (!kb_xacro_look_up(x, scope, tree->value, &value) &&
            !(kb_xacro_spend(x, 16) && kb_xacro_builtin(tree->value.text, &value)))
            kb_xacro_fail_undefined(x, scope, "property or function", "", tree->value.text);
        break;
    case KB_SYNTAX_LIST:
    case KB_SYNTAX_TUPLE:
    case KB_SYNTAX_DICT:
        value = evaluate_collection(
            x, scope, (kb_object_type)(KB_LIST_TYPE + (tree->kind - KB_SYNTAX_LIST)), tree->first);
        break;
    case KB_SYNTAX_COMPREHENSION:
        value = comprehend(x, scope, tree->first);
        break;
    case KB_SYNTAX_CONDITIONAL:
        value = evaluate(x, scope,
                         kb_object_truth(evaluate(x, scope, tree->first->next)) ? tree->first
                                                                                : tree->last);
        break;
    case KB_SYNTAX_CALL:
        value = evaluate_call(x, scope, tree->first);
        break;
    default:
        value = evaluate_rest(x, scope, tree, evaluate(x, scope, tree->first));
    }
    x->depth--;
    return x->status == KB_OK ? value : KB_NONE;
}

/* In $(eval ...) the names are the arguments. */
static kb_object evaluate_on_arguments(kb_xacro *x, const char *expression)
{
    kb_xacro_scope *scope = kb_xacro_new_scope(x, NULL);
    for (size_t i = 0; scope && i < kb_object_count(x->arguments); i += 2) {
        const kb_object *pair = &x->arguments.items->at[i];
        kb_object_set(x, scope->names, pair[0], kb_xacro_literal(x, pair[1]));
        if (kb_xacro_spend(x, strlen(expression) / 32) && strstr(expression, pair[0].text))
            kb_object_set(x, x->known_arguments, pair[0], KB_NONE);
    }
    return kb_object_str(x, evaluate(x, scope, kb_xacro_parse(x, expression)));
}

/* What stands in $(...). */
static kb_object run_command(kb_xacro *x, kb_object text)
{
    const kb_object none = kb_object_collection(x, KB_LIST_TYPE);
    const kb_object words = kb_xacro_call_method(x, text, "split", none);
    const size_t count = kb_object_count(words);
    const char *name = count > 0 ? words.items->at[0].text : "";
    if (strcmp(name, "eval") == 0)
        return evaluate_on_arguments(x, strstr(text.text, name) + strlen(name));
    if (strcmp(name, "dirname") == 0 || strcmp(name, "cwd") == 0) {
        kb_object_push(x, none, kb_object_text("."));
        return *name == 'c' ? kb_object_text(".") : kb_xacro_call(x, "abs_filename", none, KB_NONE);
    }
    name = strcmp(name, "find-pkg-share") == 0 ? "find" : name;
    const bool is_optional = strcmp(name, "optenv") == 0;
    if (!is_optional && strcmp(name, "arg") != 0 && strcmp(name, "env") != 0 &&
        strcmp(name, "find") != 0)
        return kb_xacro_fail(
            x, "$(%.80s) is not understood; there are arg, find, env, optenv, eval and dirname",
            text.text);

    const kb_object arguments = kb_object_collection(x, KB_LIST_TYPE);
    for (size_t i = 1; i < count; i++)
        kb_object_push(x, i > 1 && is_optional ? none : arguments, words.items->at[i]);
    if (is_optional && count > 1)
        kb_object_push(x, arguments, kb_object_join(x, " ", none));
    return kb_object_str(x, kb_xacro_call(x, name, arguments, KB_NONE));
}

/* The bracket that closes the one at `open`, or NULL. */
static const char *closing(const char *open)
{
    const char close = *open == '{' ? '}' : ')';
    size_t depth = 0;
    for (const char *at = open; *at; at++) {
        depth += *at == *open;
        if (*at == close && --depth == 0)
            return at;
    }
    return NULL;
}

/* Takes the first part off a text that is not empty. */
static kb_object take_part(kb_xacro *x, kb_xacro_scope *scope, const char **text)
{
    const char *at = *text;
    const size_t dollars = strspn(at, "$");
    if (dollars == 0 || (at[dollars] != '{' && at[dollars] != '(')) {
        *text += dollars + strcspn(at + dollars, "$");
        return kb_object_copy(x, at, (size_t)(*text - at));
    }
    if (dollars > 1) {
        *text += dollars + 1;
        return kb_object_copy(x, at + 1, dollars);
    }
    const char *end = closing(at + 1);
    if (!end)
        return kb_xacro_fail(x, "\"%.80s\" is not closed", at);
    *text = end + 1;
    kb_object inner = kb_object_copy(x, at + 2, (size_t)(end - at) - 2);
    if (strchr(inner.text, '$'))
        inner = kb_object_str(x, kb_xacro_substitute(x, scope, inner.text));
    return at[1] == '(' ? run_command(x, inner) : evaluate(x, scope, kb_xacro_parse(x, inner.text));
}

kb_object kb_xacro_substitute(kb_xacro *x, kb_xacro_scope *scope, const char *text)
{
    if (kb_xacro_spend(x, strlen(text) / 32) && !strchr(text, '$'))
        return kb_object_text(text);
    const kb_object parts = kb_object_collection(x, KB_LIST_TYPE);
    if (!kb_xacro_enter(x))
        return KB_NONE;
    while (*text && x->status == KB_OK)
        kb_object_push(x, parts, take_part(x, scope, &text));
    x->depth--;
    return kb_object_count(parts) == 1 ? parts.items->at[0] : kb_object_join(x, "", parts);
}
