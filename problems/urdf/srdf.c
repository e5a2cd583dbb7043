#include "problems/urdf/srdf.h"

#include "problems/urdf/read.h"

#include <string.h>

typedef struct reader {
    const kb_urdf *urdf;
    kb_arm_choice *choice;
    kb_error *error;

    size_t unknown_count;
    kb_error first_unknown;
} reader;

/* `*link` is the number of links if the URDF has no such one. */
static kb_status read_link(reader *r, const kb_xml *element, const char *attribute, size_t *link)
{
    const char *name = kb_xml_attribute(element, attribute);
    if (!name)
        return kb_xml_fail(element, r->error, "<%s> needs %s", element->name, attribute);
    *link = 0;
    while (*link < r->urdf->link_count && kb_compare_names(r->urdf->links[*link].name, name) != 0)
        ++*link;
    const bool known = *link < r->urdf->link_count;
    /* A message is slow to make, since it looks for a likely name. */
    if (!known && r->unknown_count++ > 0)
        return KB_OK;
    kb_error *message = known ? r->error : &r->first_unknown;
    if (kb_urdf_parse_link(r->urdf, name, link, message) == KB_OK)
        return KB_OK;
    kb_error_prefix(message, "%s:%zu: ", element->path, element->line);
    return known ? KB_BAD_INPUT : KB_OK;
}

static void allow(reader *r, size_t one, size_t other, bool allowed)
{
    if (one < r->urdf->link_count && other < r->urdf->link_count)
        r->choice->allowed[one][other] = r->choice->allowed[other][one] = allowed;
}

static kb_status read_defaults(reader *r, const kb_xml *root)
{
    static const char name[] = "disable_default_collisions";
    for (const kb_xml *e = kb_xml_find(root->first, name); e; e = kb_xml_find(e->next, name)) {
        size_t link = 0;
        KB_TRY(read_link(r, e, "link", &link));
        for (size_t other = 0; other < r->urdf->link_count; other++)
            allow(r, link, other, true);
    }
    return KB_OK;
}

static kb_status read_pairs(reader *r, const kb_xml *root, const char *name, bool allowed)
{
    for (const kb_xml *e = kb_xml_find(root->first, name); e; e = kb_xml_find(e->next, name)) {
        size_t one = 0, other = 0;
        KB_TRY(read_link(r, e, "link1", &one));
        KB_TRY(read_link(r, e, "link2", &other));
        allow(r, one, other, allowed);
    }
    return KB_OK;
}

kb_status kb_srdf_allow(const kb_xml *root, const kb_urdf *urdf, kb_arm_choice *choice,
                        kb_error *warning, kb_error *error)
{
    if (kb_compare_names(root->name, "robot") != 0)
        return kb_xml_fail(root, error, "an SRDF begins with <robot>, not <%s>", root->name);
    reader r = {urdf, choice, .error = error};

    /* In MoveIt's order, whatever the file's: each overrides those before it. */
    KB_TRY(read_defaults(&r, root));
    KB_TRY(read_pairs(&r, root, "enable_collisions", false));
    KB_TRY(read_pairs(&r, root, "disable_collisions", true));
    if (r.unknown_count > 0)
        kb_error_set(warning, "%s (%s passed over)", r.first_unknown.message,
                     r.unknown_count == 1 ? "the entry is"
                                          : "it and other entries with unknown links are");
    return KB_OK;
}

static const char *attribute_of(const kb_xml *element, const char *name)
{
    const char *value = kb_xml_attribute(element, name);
    return value ? value : "";
}

static const kb_xml *find_named(const kb_xml *root, const char *element, const char *name)
{
    const kb_xml *e = kb_xml_find(root->first, element);
    while (e && strcmp(attribute_of(e, "name"), name) != 0)
        e = kb_xml_find(e->next, element);
    return e;
}

static kb_status add_chain(const kb_xml *chain, const kb_urdf *urdf, bool *members, kb_error *error)
{
    const char *base = attribute_of(chain, "base_link"), *tip = attribute_of(chain, "tip_link");
    const int ends[2] = {kb_urdf_find_link(urdf, base), kb_urdf_find_link(urdf, tip)};
    if (ends[0] < 0 || ends[1] < 0)
        return kb_xml_fail(chain, error, "the robot has no link \"%.100s\"",
                           ends[0] < 0 ? base : tip);
    /* A link comes after its parent, so the two meet where their branches do. */
    for (size_t one = (size_t)ends[0], other = (size_t)ends[1]; one != other;) {
        size_t *later = one > other ? &one : &other;
        members[*later] = true;
        *later = urdf->links[*later].parent;
    }
    return KB_OK;
}

/* NOLINTNEXTLINE(misc-no-recursion): `budget` bounds it */
static kb_status add_group(const kb_xml *root, const kb_urdf *urdf, const char *name, bool *members,
                           size_t *budget, kb_error *error)
{
    const kb_xml *group = find_named(root, "group", name);
    if (!group)
        return kb_fail(error, KB_BAD_INPUT, "%s has no group \"%.100s\"", root->path, name);
    if ((*budget)-- == 0)
        return kb_xml_fail(group, error, "groups hold each other in a circle, or are too many");
    for (const kb_xml *e = group->first; e; e = e->next) {
        const char *member = attribute_of(e, "name");
        const bool is_joint = kb_compare_names(e->name, "joint") == 0;
        const kb_xml *base = is_joint ? find_named(root, "virtual_joint", member) : NULL;
        if (base && strcmp(attribute_of(base, "type"), "fixed") != 0)
            return kb_xml_fail(e, error,
                               "the group \"%.100s\" moves the base, but an arm's is fixed", name);
        const int link =
            is_joint ? kb_urdf_find_joint(urdf, member) : kb_urdf_find_link(urdf, member);
        if (kb_compare_names(e->name, "chain") == 0)
            KB_TRY(add_chain(e, urdf, members, error));
        else if (kb_compare_names(e->name, "group") == 0)
            KB_TRY(add_group(root, urdf, member, members, budget, error));
        else if (link > 0 && (is_joint || kb_compare_names(e->name, "link") == 0))
            members[link] = true;
    }
    return KB_OK;
}

kb_status kb_srdf_group(const kb_xml *root, const kb_urdf *urdf, const char *name, bool *members,
                        kb_error *error)
{
    return add_group(root, urdf, name, members, &(size_t){256}, error);
}
