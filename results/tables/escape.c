#include "results/tables/escape.h"

#include "core/base/array.h"

#include <locale.h>
#include <stdint.h>
#include <string.h>
#include <wchar.h>

/* Writes what stands for a character, or returns false if it stands for itself. */
typedef bool substitution(kb_text *out, kb_character c);

static void substitute(kb_text *out, const char *text, size_t size, substitution *replace,
                       const char *quote)
{
    kb_text_append(out, quote, strlen(quote));
    for (const char *end = text + size; text < end;) {
        const kb_character c = kb_take_character(&text, end);
        if (!replace(out, c))
            kb_text_append(out, c.bytes, c.size);
    }
    kb_text_append(out, quote, strlen(quote));
}

static bool is_one_of(uint32_t code, const char *set)
{
    return code > 0 && code < 0x80 && strchr(set, (int)code);
}

static bool put(kb_text *out, const char *text)
{
    kb_text_append(out, text, strlen(text));
    return true;
}

static bool put_between(kb_text *out, const char *before, kb_character c, const char *after)
{
    kb_text_printf(out, "%s%c%s", before, (char)c.code, after);
    return true;
}

void kb_escape_terminal(kb_text *out, const char *text, size_t size)
{
    substitute(out, text, size, kb_escape_control, "");
}

static bool for_csv(kb_text *out, kb_character c)
{
    return c.code == '"' && put(out, "\"\"");
}

void kb_escape_csv(kb_text *out, const char *text, size_t size)
{
    size_t blanks = 0;
    while (blanks < size && is_one_of((unsigned char)text[blanks], " \t\r\n"))
        blanks++;
    const bool formula = blanks < size && is_one_of((unsigned char)text[blanks], "=+-@");

    bool quoted = size == 0 || blanks > 0;
    for (size_t i = 0; i < size; i++)
        quoted = quoted || is_one_of((unsigned char)text[i], ",;\"\t\r\n");

    put(out, quoted ? "\"" : "");
    put(out, formula ? "'" : "");
    substitute(out, text, size, for_csv, "");
    put(out, quoted ? "\"" : "");
}

static bool for_markdown(kb_text *out, kb_character c)
{
    if (kb_is_control(c))
        return put(out, c.code == '\n' ? "<br>" : " ");
    return is_one_of(c.code, "\\`*_[]<>|~^&$") && put_between(out, "\\", c, "");
}

void kb_escape_markdown(kb_text *out, const char *text, size_t size)
{
    substitute(out, text, size, for_markdown, "");
}

/* What titles often have, and pdfLaTeX has only in mathematics. */
static const char *latex_symbol(uint32_t code)
{
    static const struct {
        wchar_t code;
        const char *command;
    } symbols[] = {
        {L'α', "\\alpha"},      {L'β', "\\beta"},    {L'γ', "\\gamma"},   {L'δ', "\\delta"},
        {L'ε', "\\varepsilon"}, {L'ζ', "\\zeta"},    {L'η', "\\eta"},     {L'θ', "\\theta"},
        {L'ι', "\\iota"},       {L'κ', "\\kappa"},   {L'λ', "\\lambda"},  {L'μ', "\\mu"},
        {L'ν', "\\nu"},         {L'ξ', "\\xi"},      {L'π', "\\pi"},      {L'ρ', "\\rho"},
        {L'σ', "\\sigma"},      {L'τ', "\\tau"},     {L'υ', "\\upsilon"}, {L'φ', "\\varphi"},
        {L'χ', "\\chi"},        {L'ψ', "\\psi"},     {L'ω', "\\omega"},   {L'Γ', "\\Gamma"},
        {L'Δ', "\\Delta"},      {L'Θ', "\\Theta"},   {L'Λ', "\\Lambda"},  {L'Ξ', "\\Xi"},
        {L'Π', "\\Pi"},         {L'Σ', "\\Sigma"},   {L'Φ', "\\Phi"},     {L'Ψ', "\\Psi"},
        {L'Ω', "\\Omega"},      {L'ϵ', "\\epsilon"}, {L'ϕ', "\\phi"},     {L'∞', "\\infty"},
        {L'×', "\\times"},      {L'≤', "\\leq"},     {L'≥', "\\geq"},     {L'≠', "\\neq"},
        {L'≈', "\\approx"},     {L'−', "-"},         {L'∗', "\\ast"}};
    for (size_t i = 0; i < KB_COUNT(symbols) && code >= 0x80; i++) {
        if ((uint32_t)symbols[i].code == code)
            return symbols[i].command;
    }
    return NULL;
}

static bool for_latex(kb_text *out, kb_character c)
{
    /* The default font encoding has no \textquotedbl, but its typewriter font has the glyph. */
    static const char *const commands[0x80] = {
        ['\\'] = "\\textbackslash{}", ['~'] = "\\textasciitilde{}",   ['^'] = "\\textasciicircum{}",
        ['<'] = "\\textless{}",       ['>'] = "\\textgreater{}",      ['|'] = "\\textbar{}",
        ['`'] = "\\textasciigrave{}", ['\''] = "\\textquotesingle{}", ['"'] = "\\texttt{\\char34}",
    };
    if (kb_is_control(c))
        return put(out, " ");
    if (c.code < 0x80 && commands[c.code])
        return put(out, commands[c.code]);
    if (latex_symbol(c.code))
        return put(out, "\\ensuremath{") && put(out, latex_symbol(c.code)) && put(out, "}");
    if (is_one_of(c.code, "&%$#_{}"))
        return put_between(out, "\\", c, "");

    /* A doubled hyphen or comma is a ligature; the others would be arguments of a row's end. */
    const bool ligature = is_one_of(c.code, "-,") && c.next == (char)c.code;
    return (ligature || is_one_of(c.code, "[]*")) && put_between(out, "{", c, "}");
}

void kb_escape_latex(kb_text *out, const char *text, size_t size)
{
    substitute(out, text, size, for_latex, "");
}

/* Backquotes run commands even within quotes, and a digit would lengthen the escape before it. */
static bool for_gnuplot(kb_text *out, kb_character c)
{
    if (kb_is_control(c) || c.code == ' ' || c.code == 0xfffe || c.code == 0xffff) /* not in XML */
        return put(out, " ");
    if ((c.code >= 'a' && c.code <= 'z') || (c.code >= 'A' && c.code <= 'Z'))
        return false;
    for (size_t i = 0; i < c.size; i++)
        kb_text_printf(out, "\\%03o", (unsigned char)c.bytes[i]);
    return true;
}

void kb_escape_gnuplot(kb_text *out, const char *text, size_t size)
{
    substitute(out, text, size, for_gnuplot, "\"");
}

/* The C library knows widths only within a UTF-8 locale, which the program does not run in. */
static size_t width_beyond_ascii(uint32_t code)
{
    const locale_t unicode = newlocale(LC_CTYPE_MASK, "C.UTF-8", (locale_t)0);
    if (!unicode)
        return 1;
    const locale_t previous = uselocale(unicode);
    const int width = wcwidth((wchar_t)code);
    uselocale(previous);
    freelocale(unicode);
    return width < 0 ? 1 : (size_t)width;
}

size_t kb_text_width(const char *text, size_t size)
{
    enum { FIRST_COMBINING = 0x300 };
    size_t width = 0;
    for (const char *end = text + size; text < end;) {
        const uint32_t code = kb_take_character(&text, end).code;
        width += code < FIRST_COMBINING ? 1 : width_beyond_ascii(code);
    }
    return width;
}
