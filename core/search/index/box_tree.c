#include "core/search/index/box_tree.h"

#include "core/search/index/box_split.h"

/* A removal leaves the boxes as they are, until a leaf has had so many. */
enum { REFIT_REMOVALS = KB_LEAF_SLOTS / 2 };

/* What a branch knows of a child. */
typedef struct summary {
    kb_box box;
    float rank;
} summary;

static kb_box_branch *as_branch(kb_box_node *node)
{
    return (kb_box_branch *)node;
}

static kb_box_leaf *as_leaf(kb_box_node *node)
{
    return (kb_box_leaf *)node;
}

static kb_pool *pool_for(kb_box_tree *tree, unsigned height)
{
    return height ? &tree->branches : &tree->leaves;
}

static kb_status take_node(kb_box_tree *tree, unsigned height, kb_box_node **node, kb_error *error)
{
    kb_pool *pool = pool_for(tree, height);
    kb_id record;
    KB_TRY(kb_pool_take(pool, &record, error));
    /* Scans read the unused slots too. */
    *node = memset(kb_pool_at(pool, record), 0, pool->record_size);
    **node = (kb_box_node){.record = record, .duplicate = KB_NO_ID, .height = (uint8_t)height};
    return KB_OK;
}

static void release_node(kb_box_tree *tree, const kb_box_node *node)
{
    kb_pool_release(pool_for(tree, node->height), node->record);
}

static float rank_of(const kb_box_tree *tree, kb_id id)
{
    return tree->has_costs ? kb_box_rank(kb_box_cost(tree, id)) : 0;
}

/* The `duplicate` of two sets of entries together, given that of each. */
static kb_id common_duplicate(const kb_box_tree *tree, kb_id a, kb_id b)
{
    if (a == KB_NO_ID || b == KB_NO_ID ||
        !kb_metric_alike(&tree->metric, kb_box_state(tree, a), kb_box_state(tree, b)))
        return KB_NO_ID;
    return a < b ? a : b;
}

/* Leaves */

/* Returns false, and adds nothing, if the key is off the leaf's grid. */
static bool append_entry(const kb_box_tree *tree, kb_box_leaf *leaf, kb_id id, const float *key,
                         float rank)
{
    const size_t axes = tree->map.size, slot = leaf->node.count;
    for (size_t axis = 0; axis < axes; axis++) {
        const float code = (key[axis] - leaf->corner[axis]) * leaf->steps_per_unit + 0.5f;
        if (!(code >= 0 && code < 256))
            return false;
        *kb_box_code(tree, leaf, axis, slot) = (uint8_t)code;
    }
    if (tree->has_costs)
        kb_box_leaf_ranks(tree, leaf)[slot] = rank;
    kb_box_ids(tree, leaf)[slot] = id;
    leaf->node.duplicate = slot == 0 ? id : common_duplicate(tree, leaf->node.duplicate, id);
    leaf->node.count++;
    return true;
}

static void drop_entry(const kb_box_tree *tree, kb_box_leaf *leaf, size_t slot)
{
    const size_t axes = tree->map.size, last = --leaf->node.count;
    for (size_t axis = 0; axis < axes; axis++)
        *kb_box_code(tree, leaf, axis, slot) = *kb_box_code(tree, leaf, axis, last);
    if (tree->has_costs)
        kb_box_leaf_ranks(tree, leaf)[slot] = kb_box_leaf_ranks(tree, leaf)[last];
    kb_box_ids(tree, leaf)[slot] = kb_box_ids(tree, leaf)[last];
}

static void read_entries(const kb_box_tree *tree, const kb_box_leaf *leaf, kb_box_entries *entries)
{
    for (size_t slot = 0; slot < leaf->node.count; slot++) {
        const double *state = kb_box_state(tree, kb_box_ids(tree, leaf)[slot]);
        __builtin_prefetch(state);
        __builtin_prefetch(state + tree->metric.size - 1);
    }
    for (size_t slot = 0; slot < leaf->node.count; slot++) {
        entries->ids[slot] = kb_box_ids(tree, leaf)[slot];
        kb_key_of(&tree->map, kb_box_state(tree, kb_box_ids(tree, leaf)[slot]),
                  entries->keys[slot]);
    }
}

/* Half as wide again as the box, so that most later entries fall on it. */
static void lay_grid(kb_box_leaf *leaf, const kb_box *box, size_t axes)
{
    float step = 0x1p-28f; /* any key is then a number of steps that can be squared */
    for (size_t axis = 0; axis < axes; axis++) {
        step = kb_higher(step, (box->high[axis] - box->low[axis]) / 170);
        /* Rounding must move the corner by only a few steps. */
        step = kb_higher(step, fabsf(box->low[axis]) * 0x1p-26f);
    }
    leaf->step = step;
    leaf->steps_per_unit = 1 / step;
    for (size_t axis = 0; axis < axes; axis++)
        leaf->corner[axis] = (box->low[axis] + box->high[axis]) / 2 - 128 * step;
}

/* Makes the leaf hold just the entries in the given slots, of which there is at least one. */
static void fill_leaf(const kb_box_tree *tree, kb_box_leaf *leaf, const kb_box_entries *entries,
                      const uint8_t *slots, size_t count, summary *filled)
{
    const size_t axes = tree->map.size;
    kb_box *box = &filled->box;
    kb_box_empty(box, axes);
    for (size_t i = 0; i < count; i++) {
        for (size_t axis = 0; axis < axes; axis++) {
            box->low[axis] = kb_lower(box->low[axis], entries->keys[slots[i]][axis]);
            box->high[axis] = kb_higher(box->high[axis], entries->keys[slots[i]][axis]);
        }
    }
    lay_grid(leaf, box, axes);

    leaf->node.count = leaf->node.removals = 0;
    filled->rank = INFINITY;
    for (size_t i = 0; i < count; i++) {
        const kb_id id = entries->ids[slots[i]];
        const float rank = rank_of(tree, id);
        append_entry(tree, leaf, id, entries->keys[slots[i]], rank);
        filled->rank = kb_lower(filled->rank, rank);
    }
}

/* Works out a leaf anew from its ids. */
static void refit_leaf(const kb_box_tree *tree, kb_box_leaf *leaf, summary *fitted)
{
    kb_box_entries entries;
    uint8_t slots[KB_LEAF_SLOTS];
    read_entries(tree, leaf, &entries);
    for (size_t slot = 0; slot < KB_LEAF_SLOTS; slot++)
        slots[slot] = (uint8_t)slot;
    fill_leaf(tree, leaf, &entries, slots, leaf->node.count, fitted);
}

/* Branches */

static void set_child(kb_box_branch *branch, size_t slot, kb_box_node *child, const summary *known,
                      size_t axes)
{
    branch->children[slot] = child;
    branch->ranks[slot] = known->rank;
    for (size_t axis = 0; axis < axes; axis++) {
        branch->sides[axis].low[slot] = known->box.low[axis];
        branch->sides[axis].high[slot] = known->box.high[axis];
    }
}

static void copy_child(kb_box_branch *to, size_t to_slot, const kb_box_branch *from,
                       size_t from_slot, size_t axes)
{
    summary known = {.rank = from->ranks[from_slot]};
    kb_box_empty(&known.box, axes);
    kb_box_add_child(&known.box, from, from_slot, axes);
    set_child(to, to_slot, from->children[from_slot], &known, axes);
}

static void drop_child(kb_box_branch *branch, size_t slot, size_t axes)
{
    copy_child(branch, slot, branch, --branch->node.count, axes);
}

static void widen_child(kb_box_branch *branch, size_t slot, const float *key, float rank,
                        size_t axes)
{
    branch->ranks[slot] = kb_lower(branch->ranks[slot], rank);
    for (size_t axis = 0; axis < axes; axis++) {
        struct kb_box_sides *sides = &branch->sides[axis];
        sides->low[slot] = kb_lower(sides->low[slot], key[axis]);
        sides->high[slot] = kb_higher(sides->high[slot], key[axis]);
    }
}

static void refit_branch(const kb_box_tree *tree, kb_box_branch *branch, summary *fitted)
{
    kb_box_empty(&fitted->box, tree->map.size);
    fitted->rank = INFINITY;
    kb_id duplicate = branch->children[0]->duplicate;
    for (size_t slot = 0; slot < branch->node.count; slot++) {
        kb_box_add_child(&fitted->box, branch, slot, tree->map.size);
        fitted->rank = kb_lower(fitted->rank, branch->ranks[slot]);
        if (duplicate != KB_NO_ID)
            duplicate = common_duplicate(tree, duplicate, branch->children[slot]->duplicate);
    }
    branch->node.duplicate = duplicate;
}

/* Insertion */

static void split_leaf(const kb_box_tree *tree, kb_box_leaf *full, kb_box_leaf *fresh,
                       summary parts[2])
{
    kb_box_entries entries;
    uint8_t order[KB_LEAF_SLOTS];
    read_entries(tree, full, &entries);
    const size_t cut = kb_box_split_leaf(&entries, tree->map.size, order);
    fill_leaf(tree, full, &entries, order, cut, &parts[0]);
    fill_leaf(tree, fresh, &entries, order + cut, KB_LEAF_SLOTS - cut, &parts[1]);
}

static void split_branch(const kb_box_tree *tree, kb_box_branch *full, kb_box_branch *fresh,
                         summary parts[2])
{
    const size_t axes = tree->map.size;
    uint8_t order[KB_BRANCH_SLOTS];
    bool moves[KB_BRANCH_SLOTS] = {0};
    for (size_t i = kb_box_split_branch(full, axes, order); i < KB_BRANCH_SLOTS; i++)
        moves[order[i]] = true;
    for (size_t slot = KB_BRANCH_SLOTS; slot-- > 0;) {
        if (moves[slot]) {
            copy_child(fresh, fresh->node.count++, full, slot, axes);
            drop_child(full, slot, axes);
        }
    }
    refit_branch(tree, full, &parts[0]);
    refit_branch(tree, fresh, &parts[1]);
}

static bool is_full(const kb_box_node *node)
{
    return node->count == (node->height ? KB_BRANCH_SLOTS : KB_LEAF_SLOTS);
}

static kb_status split_child(kb_box_tree *tree, kb_box_branch *parent, size_t slot, kb_error *error)
{
    kb_box_node *full = parent->children[slot], *fresh;
    KB_TRY(take_node(tree, full->height, &fresh, error));
    summary parts[2];
    if (full->height)
        split_branch(tree, as_branch(full), as_branch(fresh), parts);
    else
        split_leaf(tree, as_leaf(full), as_leaf(fresh), parts);
    set_child(parent, slot, full, &parts[0], tree->map.size);
    set_child(parent, parent->node.count++, fresh, &parts[1], tree->map.size);
    return KB_OK;
}

static void refit(const kb_box_tree *tree, kb_box_node *node, summary *fitted)
{
    if (node->height)
        refit_branch(tree, as_branch(node), fitted);
    else
        refit_leaf(tree, as_leaf(node), fitted);
}

/* Puts a new root above the old one. */
static kb_status raise_root(kb_box_tree *tree, kb_error *error)
{
    kb_box_node *root;
    KB_TRY(take_node(tree, tree->root->height + 1u, &root, error));
    summary all;
    refit(tree, tree->root, &all);
    set_child(as_branch(root), root->count++, tree->root, &all, tree->map.size);
    root->duplicate = tree->root->duplicate;
    tree->root = root;
    return KB_OK;
}

static void lay_out_nodes(kb_box_tree *tree)
{
    const size_t axes = tree->map.size, blocks = (axes + KB_KEY_BLOCK - 1) / KB_KEY_BLOCK;
    tree->codes_offset = sizeof(kb_box_leaf) + blocks * KB_KEY_BLOCK * sizeof(float);
    tree->ranks_offset = tree->codes_offset + (axes + axes % 2) * KB_LEAF_SLOTS;
    tree->ids_offset = tree->ranks_offset + (tree->has_costs ? KB_LEAF_SLOTS * sizeof(float) : 0);
    tree->leaves = kb_pool_of(tree->ids_offset + KB_LEAF_SLOTS * sizeof(kb_id));
    tree->branches = kb_pool_of(sizeof(kb_box_branch) + axes * sizeof(struct kb_box_sides));
}

static kb_status plant(kb_box_tree *tree, kb_id id, kb_error *error)
{
    tree->map = kb_key_map_of(&tree->metric, kb_box_state(tree, id));
    tree->grid_error = 1.02f * kb_key_map_diagonal(&tree->map);
    tree->grid_range = 0x1p15f / kb_key_map_diagonal(&tree->map) - 512; /* so that squares fit */
    if (tree->leaves.record_size == 0)
        lay_out_nodes(tree);
    KB_TRY(take_node(tree, 0, &tree->root, error));
    as_leaf(tree->root)->steps_per_unit = NAN; /* no key is on its grid yet */
    return KB_OK;
}

/* From the root down to a leaf, by height. */
typedef struct path {
    size_t height; /* of the root */
    kb_box_node *nodes[KB_MAX_HEIGHT];
    uint8_t slots[KB_MAX_HEIGHT];
} path;

static void choose_path(const kb_box_tree *tree, const float *key, path *way)
{
    static kb_box_chooser *const choose[] = KB_TABLE_FOR_ISAS(kb_box_choose);
    kb_box_node *node = tree->root;
    way->height = node->height;
    if (way->height)
        choose[tree->isa](as_branch(node), key, tree->map.size, way->slots);
    for (size_t height = way->height; height > 0; height--) {
        way->nodes[height] = node;
        node = as_branch(node)->children[way->slots[height]];
    }
    way->nodes[0] = node;
}

/* One step towards room in a full leaf, which leaves the tree whole if the next one fails. */
static kb_status make_room(kb_box_tree *tree, const path *way, kb_error *error)
{
    for (size_t height = 1; height <= way->height; height++) {
        if (!is_full(way->nodes[height]))
            return split_child(tree, as_branch(way->nodes[height]), way->slots[height], error);
    }
    return raise_root(tree, error);
}

kb_status kb_box_tree_insert(kb_box_tree *tree, kb_id id, kb_error *error)
{
    if (!tree->root)
        KB_TRY(plant(tree, id, error));
    float key[KB_MAX_COORDINATES];
    kb_key_of(&tree->map, kb_box_state(tree, id), key);

    path way;
    for (choose_path(tree, key, &way); is_full(way.nodes[0]); choose_path(tree, key, &way))
        KB_TRY(make_room(tree, &way, error));

    const float rank = rank_of(tree, id);
    kb_box_leaf *leaf = as_leaf(way.nodes[0]);
    if (!append_entry(tree, leaf, id, key, rank)) {
        summary unused;
        kb_box_ids(tree, leaf)[leaf->node.count++] = id;
        refit_leaf(tree, leaf, &unused);
    }
    for (size_t height = 1; height <= way.height; height++) {
        kb_box_branch *branch = as_branch(way.nodes[height]);
        widen_child(branch, way.slots[height], key, rank, tree->map.size);
        branch->node.duplicate = common_duplicate(tree, branch->node.duplicate, id);
    }
    tree->count++;
    return KB_OK;
}

/* Removal */

typedef enum removal {
    NOT_HERE,
    REMOVED,
    REMOVED_REFIT, /* and the node is empty, or due to be worked out anew */
} removal;

static removal remove_from_leaf(const kb_box_tree *tree, kb_box_leaf *leaf, kb_id id)
{
    kb_box_node *node = &leaf->node;
    for (size_t slot = 0; slot < node->count; slot++) {
        if (kb_box_ids(tree, leaf)[slot] == id) {
            drop_entry(tree, leaf, slot);
            const bool due = ++node->removals == REFIT_REMOVALS || node->duplicate == id;
            return due || node->count == 0 ? REMOVED_REFIT : REMOVED;
        }
    }
    return NOT_HERE;
}

static removal remove_below(kb_box_tree *tree, kb_box_node *node, kb_id id, const float *key)
{
    static kb_box_locator *const locate[] = KB_TABLE_FOR_ISAS(kb_box_locate);
    if (node->height == 0)
        return remove_from_leaf(tree, as_leaf(node), id);

    kb_box_branch *branch = as_branch(node);
    const size_t axes = tree->map.size;
    for (uint64_t slots = locate[tree->isa](branch, key, axes); slots; slots &= slots - 1) {
        const size_t slot = (size_t)__builtin_ctzll(slots);
        kb_box_node *child = branch->children[slot];
        const removal outcome = remove_below(tree, child, id, key);
        if (outcome == REMOVED_REFIT && child->count == 0) {
            release_node(tree, child);
            drop_child(branch, slot, axes);
        } else if (outcome == REMOVED_REFIT) {
            summary fitted;
            refit(tree, child, &fitted);
            set_child(branch, slot, child, &fitted, axes);
        }
        if (outcome != NOT_HERE)
            return outcome;
    }
    return NOT_HERE;
}

void kb_box_tree_remove(kb_box_tree *tree, kb_id id)
{
    float key[KB_MAX_COORDINATES];
    kb_key_of(&tree->map, kb_box_state(tree, id), key);
    const removal outcome = remove_below(tree, tree->root, id, key);
    tree->count -= outcome != NOT_HERE;
    if (outcome != REMOVED_REFIT)
        return;

    while (tree->root->height && tree->root->count == 1) {
        kb_box_node *child = as_branch(tree->root)->children[0];
        release_node(tree, tree->root);
        tree->root = child;
    }
    if (tree->root->count == 0) {
        release_node(tree, tree->root);
        tree->root = NULL;
    } else {
        summary unused;
        refit(tree, tree->root, &unused);
    }
}

void kb_box_tree_clear(kb_box_tree *tree)
{
    kb_pool_free(&tree->branches);
    kb_pool_free(&tree->leaves);
    tree->root = NULL;
    tree->count = 0;
}
