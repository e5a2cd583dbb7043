#include "problems/urdf/read.h"

#include "core/base/hash.h"
#include "problems/urdf/elements.h"

#include <stdio.h>
#include <string.h>

typedef struct named {
    const kb_xml *element;
    const char *name;
} named;

typedef struct element_list {
    const char *what;
    size_t count;
    named items[KB_URDF_MAX_LINKS];
} element_list;

/* How the links are connected, with links and joints numbered in the file's order. */
typedef struct graph {
    element_list links, joints;
    size_t parent[KB_URDF_MAX_LINKS], child[KB_URDF_MAX_LINKS]; /* of each joint */
    int joint[KB_URDF_MAX_LINKS]; /* of which each link is the child, or -1 */
} graph;

static const char *name_in_list(const void *set, size_t index)
{
    const element_list *r = set;
    return index < r->count ? r->items[index].name : NULL;
}

static int find_exactly(const char *name, kb_name_at *name_at, const void *set)
{
    for (size_t i = 0; name_at(set, i); i++) {
        if (strcmp(name_at(set, i), name) == 0)
            return (int)i;
    }
    return -1;
}

/* In URDF "Wheel" and "wheel" may be two links. */
static kb_status parse_name(const char *name, const char *what, kb_name_at *name_at,
                            const void *set, size_t *index, kb_error *error)
{
    const int exact = find_exactly(name, name_at, set);
    if (exact >= 0) {
        *index = (size_t)exact;
        return KB_OK;
    }
    KB_TRY(kb_parse_name(name, what, NULL, name_at, set, index, error));
    for (size_t i = *index + 1; name_at(set, i); i++) {
        if (kb_compare_names(name, name_at(set, i)) == 0)
            return kb_fail(error, KB_BAD_INPUT, "the %s \"%s\" could be \"%s\" or \"%s\"", what,
                           name, name_at(set, *index), name_at(set, i));
    }
    return KB_OK;
}

static kb_status collect_elements(const kb_xml *robot, element_list *r, kb_error *error)
{
    for (const kb_xml *e = kb_xml_find(robot->first, r->what); e;
         e = kb_xml_find(e->next, r->what)) {
        const char *name;
        KB_TRY(kb_urdf_read_name(e, "name", &name, error));
        const int twin = find_exactly(name, name_in_list, r);
        if (twin >= 0 && kb_urdf_is_repeat(r->items[twin].element, e))
            continue;
        if (twin >= 0)
            return kb_xml_fail(e, error, "there is a %s \"%s\" already, on line %zu", r->what, name,
                               r->items[twin].element->line);
        if (r->count == KB_URDF_MAX_LINKS)
            return kb_xml_fail(e, error, "the robot has more than the limit of %d %ss",
                               KB_URDF_MAX_LINKS, r->what);
        r->items[r->count++] = (named){e, name};
    }
    return KB_OK;
}

/* What a joint's <parent link="">, <child link=""> or <mimic joint=""> names. */
static kb_status read_reference(const named *joint, const char *tag, const element_list *r,
                                size_t *index, kb_error *error)
{
    const kb_xml *element;
    const char *name;
    KB_TRY(kb_urdf_read_child(joint->element, tag, true, &element, error));
    KB_TRY(kb_urdf_read_name(element, r->what, &name, error));
    const kb_status status = parse_name(name, r->what, name_in_list, r, index, error);
    if (status != KB_OK)
        kb_error_prefix(error, "%s:%zu: joint \"%s\": ", element->path, element->line, joint->name);
    return status;
}

static kb_status connect_links(graph *g, kb_error *error)
{
    for (size_t i = 0; i < g->links.count; i++)
        g->joint[i] = -1;
    for (size_t j = 0; j < g->joints.count; j++) {
        const named *joint = &g->joints.items[j];
        KB_TRY(read_reference(joint, "parent", &g->links, &g->parent[j], error));
        KB_TRY(read_reference(joint, "child", &g->links, &g->child[j], error));
        const int rival = g->joint[g->child[j]];
        if (rival >= 0)
            return kb_xml_fail(joint->element, error,
                               "joint \"%s\" closes a loop: link \"%s\" hangs from \"%s\" by it, "
                               "and from \"%s\" by joint \"%s\"; the links must form a tree",
                               joint->name, g->links.items[g->child[j]].name,
                               g->links.items[g->parent[j]].name,
                               g->links.items[g->parent[rival]].name, g->joints.items[rival].name);
        g->joint[g->child[j]] = (int)j;
    }
    return KB_OK;
}

/* A link with more ancestors than there are links hangs from a loop. */
static kb_status refuse_loops(const graph *g, kb_error *error)
{
    for (size_t i = 0; i < g->links.count; i++) {
        size_t link = i;
        for (size_t up = 0; up < g->links.count && g->joint[link] >= 0; up++)
            link = g->parent[g->joint[link]];
        if (g->joint[link] < 0)
            continue;
        kb_text names = {0};
        size_t at = link;
        do {
            kb_text_printf(&names, "\"%s\", ", g->links.items[at].name);
            at = g->parent[g->joint[at]];
        } while (at != link);
        const named *joint = &g->joints.items[g->joint[link]];
        const kb_status status =
            kb_xml_fail(joint->element, error,
                        "joint \"%s\" closes a loop of the links %.600sbut they must form a tree",
                        joint->name, kb_text_string(&names));
        kb_text_free(&names);
        return status;
    }
    return KB_OK;
}

static kb_status find_root(const graph *g, size_t *root, kb_error *error)
{
    bool found = false;
    for (size_t i = 0; i < g->links.count; i++) {
        if (g->joint[i] >= 0)
            continue;
        if (found)
            return kb_xml_fail(g->links.items[i].element, error,
                               "links \"%s\" and \"%s\" are both roots: no joint has either as its "
                               "child; the links must form one tree",
                               g->links.items[*root].name, g->links.items[i].name);
        found = true;
        *root = i;
    }
    return KB_OK;
}

/* NOLINTNEXTLINE(misc-no-recursion): at most as deep as there are links */
static kb_status add_subtree(const graph *g, size_t source, size_t parent, kb_urdf *urdf,
                             kb_error *error)
{
    const size_t index = urdf->link_count++;
    kb_urdf_link *link = &urdf->links[index];
    link->parent = parent;
    link->joint.origin.attitude.w = 1;
    KB_TRY(kb_urdf_read_link(g->links.items[source].element, urdf, link, error));
    if (g->joint[source] >= 0) {
        link->joint.rank = (size_t)g->joint[source];
        KB_TRY(kb_urdf_read_joint(g->joints.items[link->joint.rank].element, &link->joint, error));
    }
    for (size_t j = 0; j < g->joints.count; j++) {
        if (g->parent[j] == source)
            KB_TRY(add_subtree(g, g->child[j], index, urdf, error));
    }
    return KB_OK;
}

static kb_status find_leaders(const graph *g, kb_urdf *urdf, kb_error *error)
{
    for (size_t i = 1; i < urdf->link_count; i++) {
        kb_urdf_joint *joint = &urdf->links[i].joint;
        size_t leader;
        if (!joint->mimics)
            continue;
        const named *own = &g->joints.items[joint->rank];
        const char *name = kb_xml_attribute(kb_xml_find(own->element->first, "mimic"), "joint");
        joint->orphaned =
            name && !strchr(name, '$') && kb_find_name(name, name_in_list, &g->joints) < 0;
        joint->mimics = !joint->orphaned;
        if (joint->orphaned)
            continue;
        KB_TRY(read_reference(own, "mimic", &g->joints, &leader, error));
        joint->leader = (size_t)kb_urdf_find_joint(urdf, g->joints.items[leader].name);
    }
    for (size_t i = 1; i < urdf->link_count; i++) {
        const kb_urdf_joint *joint = &urdf->links[i].joint;
        for (size_t up = 0; up < urdf->link_count && joint->mimics; up++)
            joint = &urdf->links[joint->leader].joint;
        if (joint->mimics)
            return kb_xml_fail(g->joints.items[joint->rank].element, error,
                               "joint \"%s\" mimics itself, directly or through others",
                               joint->name);
    }
    return KB_OK;
}

static kb_status read_robot(const kb_xml *robot, kb_urdf *urdf, kb_error *error)
{
    if (kb_compare_names(robot->name, "robot") != 0)
        return kb_xml_fail(robot, error, "this is not URDF: it starts with <%.80s>, not <robot>",
                           robot->name);
    const char *name = kb_xml_attribute(robot, "name");
    snprintf(urdf->name, sizeof urdf->name, "%s",
             name && strlen(name) < sizeof urdf->name ? name : "");

    graph g = {.links.what = "link", .joints.what = "joint"};
    size_t root = 0;
    KB_TRY(kb_urdf_refuse_slips(robot, (const char *const[]){"link", "joint", NULL}, error));
    KB_TRY(collect_elements(robot, &g.links, error));
    KB_TRY(collect_elements(robot, &g.joints, error));
    if (g.links.count == 0)
        return kb_xml_fail(robot, error, "the robot has no <link>");
    KB_TRY(connect_links(&g, error));
    KB_TRY(refuse_loops(&g, error));
    KB_TRY(find_root(&g, &root, error));
    KB_TRY(add_subtree(&g, root, 0, urdf, error));
    return find_leaders(&g, urdf, error);
}

kb_status kb_urdf_parse(const char *path, const void *bytes, size_t size, kb_urdf *urdf,
                        kb_error *error)
{
    kb_xml *robot;
    KB_TRY(kb_xml_parse(path, bytes, size, &robot, error));
    const kb_status status = read_robot(robot, urdf, error);
    kb_xml_free(robot);
    if (status != KB_OK)
        urdf->link_count = urdf->shape_count = urdf->filename_bytes = 0;
    return status;
}

kb_status kb_urdf_share(kb_files *files, const kb_file *file, const char *path, kb_urdf **urdf,
                        kb_error *error)
{
    const uint64_t key = kb_hash_text(kb_hash_text(0, "urdf"), file->path);
    kb_urdf *shared = kb_files_find_shared(files, key);
    shared = shared ? shared : kb_files_share(files, key, sizeof *shared);
    if (!shared)
        return kb_fail_memory(error);

    /* One that failed before has no links, and fails again. */
    const kb_status status =
        shared->link_count > 0
            ? KB_OK
            : kb_urdf_parse(path, file->bytes.data, file->bytes.size, shared, error);
    if (status == KB_OK)
        *urdf = shared;
    else
        kb_release_shared(shared);
    return status;
}

kb_status kb_urdf_read(kb_files *files, const char *path, kb_urdf **urdf, kb_error *error)
{
    const kb_file *file;
    *urdf = NULL;
    KB_TRY(kb_files_read(files, path, &file, error));
    return kb_urdf_share(files, file, path, urdf, error);
}

static const char *link_name(const void *set, size_t index)
{
    const kb_urdf *urdf = set;
    return index < urdf->link_count ? urdf->links[index].name : NULL;
}

static const char *joint_name(const void *set, size_t index)
{
    const kb_urdf *urdf = set;
    return index + 1 < urdf->link_count ? urdf->links[index + 1].joint.name : NULL;
}

kb_status kb_urdf_parse_link(const kb_urdf *urdf, const char *name, size_t *link, kb_error *error)
{
    return parse_name(name, "link", link_name, urdf, link, error);
}

kb_status kb_urdf_parse_joint(const kb_urdf *urdf, const char *name, size_t *link, kb_error *error)
{
    KB_TRY(parse_name(name, "joint", joint_name, urdf, link, error));
    ++*link;
    return KB_OK;
}
