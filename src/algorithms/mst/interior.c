#include "algorithms/mst/interior.h"

#include "base/bitmap.h"

#define NO_EDGE UINT32_MAX

/* A shared vertex never hooks onto another, so it stays the root of its component. */
typedef struct interior {
    uint64_t *shared;
    gb_vertex *parent;
    uint32_t *lightest; /* at a root, a position in `live` */
    gb_candidates live; /* its ends are still local numbers */
} interior;

static uint64_t *find_shared(const gb_part *part) {
    uint64_t *shared = gb_bitmap_new(part->count);
    for (gb_vertex v = part->owned; v < part->count; v++)
        gb_bit_set(shared, v);
    for (int peer = 0; peer < part->all.masters.count; peer++) {
        const gb_link *link = &part->all.masters.links[peer];
        for (int64_t i = 0; i < link->count; i++)
            gb_bit_set(shared, link->vertices[i]);
    }
    return shared;
}

static gb_vertex find_root(gb_vertex *parent, gb_vertex v) {
    while (parent[v] != v)
        v = parent[v] = parent[parent[v]];
    return v;
}

static void choose_edges(const interior *self) {
    const gb_candidates live = self->live;
    for (int64_t end = 0; end < 2 * live.count; end++) {
        gb_vertex root = find_root(self->parent, (gb_vertex)live.ends[end]);
        uint32_t *lightest = &self->lightest[root];
        live.ends[end] = root;
        if (!gb_bit(self->shared, root) &&
            (*lightest == NO_EDGE || gb_edge_precedes(live.edges[end / 2], live.edges[*lightest])))
            *lightest = (uint32_t)(end / 2);
    }
}

/* False if no edge was chosen. The edges form a forest, so none ever falls inside a component. */
static bool take_edges(interior *self, gb_forest *forest) {
    const gb_candidates live = self->live;
    int64_t kept = 0;
    for (int64_t i = 0; i < live.count; i++) {
        int64_t one = live.ends[2 * i], other = live.ends[2 * i + 1];
        if (self->lightest[one] != i && self->lightest[other] != i) {
            live.edges[kept] = live.edges[i];
            live.ends[2 * kept] = one;
            live.ends[2 * kept++ + 1] = other;
            continue;
        }
        int64_t child = self->lightest[one] == i ? one : other, above = one + other - child;
        self->parent[child] = (gb_vertex)above;
        if (self->lightest[above] == i)
            self->lightest[above] = NO_EDGE;
        gb_forest_add(forest, live.edges[i]);
    }
    self->live.count = kept;
    return kept < live.count;
}

gb_candidates gb_contract_interior(const gb_part *part, const gb_local_edge *local,
                                   gb_forest *forest) {
    interior self = {
        find_shared(part),
        GB_NEW(gb_vertex, part->count),
        GB_NEW(uint32_t, part->count),
        {GB_NEW(gb_forest_edge, part->count), GB_NEW(int64_t, 2 * (int64_t)part->count), 0}};
    gb_candidates *live = &self.live;
    for (gb_vertex v = 0; v < part->count; v++) {
        self.parent[v] = v;
        self.lightest[v] = NO_EDGE;
        if (local[v].from == GB_NO_VERTEX)
            continue;
        live->edges[live->count] = gb_edge_by_rows(part, local[v]);
        live->ends[2 * live->count] = local[v].from;
        live->ends[2 * live->count++ + 1] = local[v].to;
    }
    do
        choose_edges(&self);
    while (take_edges(&self, forest));
    for (int64_t end = 0; end < 2 * live->count; end++)
        live->ends[end] = gb_row_of(part, (gb_vertex)live->ends[end]);
    free(self.shared);
    free(self.parent);
    free(self.lightest);
    return self.live;
}
