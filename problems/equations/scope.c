#include "problems/equations/scope.h"

#include "core/base/array.h"
#include "core/base/sort.h"

#include <stdlib.h>

size_t kb_name_length(const char *text)
{
    const unsigned char *at = (const unsigned char *)text;
    for (size_t size = 0;;) {
        const unsigned char c = at[size];
        if ((c == 0xce || c == 0xcf) && at[size + 1] >> 6 == 2)
            size += 2;
        else if (((c | 32) >= 'a' && (c | 32) <= 'z') || c == '_' ||
                 (size > 0 && c >= '0' && c <= '9'))
            size++;
        else
            return size;
    }
}

kb_status kb_scope_add(kb_scope *scope, kb_scope_entry symbol, kb_error *error)
{
    static const char *const reserved[] = {"pi", "π", "and", "or", "not", "if", "else", "let"};
    const size_t size = kb_name_length(symbol.name);
    if (size == 0 || size > KB_MAX_NAME || symbol.name[size] != '\0')
        return kb_yaml_fail(symbol.place, error,
                            "%s cannot be called \"%.80s\": a name is up to %d letters, digits and "
                            "underscores, and begins with no digit",
                            symbol.kind, symbol.name, KB_MAX_NAME);
    for (size_t i = 0; i < KB_COUNT(reserved); i++) {
        if (strcmp(symbol.name, reserved[i]) == 0)
            return kb_yaml_fail(symbol.place, error,
                                "%s cannot be called \"%s\", which has a meaning of its own",
                                symbol.kind, symbol.name);
    }
    if (!KB_RESERVE(scope->symbols, scope->capacity, scope->count + 1))
        return kb_fail_memory(error);
    symbol.order = scope->count;
    scope->symbols[scope->count++] = symbol;
    return KB_OK;
}

static int by_name(const void *a, const void *b)
{
    return strcmp(((const kb_scope_entry *)a)->name, ((const kb_scope_entry *)b)->name);
}

static int by_name_and_order(const void *first, const void *second)
{
    const kb_scope_entry *a = first, *b = second;
    const int names = by_name(a, b);
    return names != 0 ? names : KB_ORDER(a->order, b->order);
}

kb_status kb_scope_seal(kb_scope *scope, kb_error *error)
{
    qsort(scope->symbols, scope->count, sizeof *scope->symbols, by_name_and_order);
    for (const kb_scope_entry *s = scope->symbols + 1; s < scope->symbols + scope->count; s++) {
        if (by_name(s - 1, s) == 0)
            return kb_yaml_fail(s->place, error, "\"%s\" is %s already", s->name, s[-1].kind);
    }
    return KB_OK;
}

kb_scope_entry *kb_scope_find(const kb_scope *scope, const char *name)
{
    return bsearch(&(kb_scope_entry){.name = name}, scope->symbols, scope->count,
                   sizeof *scope->symbols, by_name);
}

void kb_scope_free(kb_scope *scope)
{
    free(scope->symbols);
}
