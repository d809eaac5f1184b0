/* The frontier is a run of one queue after a push, and a bitmap after a pull. */
#include "algorithms/bfs/kernels.h"

#include "base/bitmap.h"
#include "dist/view.h"

#include <omp.h>

enum {
    /* A frontier with fewer edges is pushed by one thread, without atomics or a barrier. */
    PARALLEL_EDGES = 2048,
    /* From here on a level lasts long enough for hubs to unbalance fixed shares of it. */
    UNEVEN_EDGES = 1 << 16,
    /* A frontier with one edge for this many vertices repays a sweep over them all. */
    FLOOD_SHARE = 32,
    VERTICES_PER_TURN = 64,
    WORDS_PER_TURN = 64,
    EDGES_AT_ONCE = 4, /* most lists of a sparse graph, and most pulls, end within this many */
    BUFFERED = 4096,   /* vertices that a thread gathers before it touches the shared queue */
    LISTS_AHEAD = 8,   /* how early a list is fetched from memory */
};

typedef struct search {
    const gb_part *part;
    int64_t words;
    int32_t *level;
    gb_vertex *parent;
    uint64_t *visited;
    uint64_t *before;  /* during and after a pull: `visited` as it was */
    uint64_t *fresh;   /* this level's vertices; kept only after a pull or for an exchange */
    uint64_t *written; /* levels that may not be -1, apart from those that this search visits */

    gb_vertex *queue;   /* each vertex at most once, so it never wraps */
    int64_t head, tail; /* the frontier */
    int64_t end;        /* the next level so far */
    int64_t settled;    /* the part of that which has its level and is counted */
    gb_bfs_level next;
    int64_t frontier_edges;
    bool pulled;

    gb_vertex *offered; /* by flood(); GB_NO_VERTEX between levels */
    uint64_t *has_in_edges;
    gb_vertex *best; /* each vertex's likeliest parent, so that most pulls never open the list */
    gb_view heads;   /* where no parent is likelier than another: the start of each list */
} search;

GB_CLONED static gb_vertex smallest(const gb_vertex *list, int64_t count) {
    gb_vertex least = GB_NO_VERTEX;
    for (int64_t i = 0; i < count; i++)
        least = GB_MIN(least, list[i]);
    return least;
}

static void prepare_pulls(search *self, bool many_searches) {
    const gb_part *part = self->part;
    const gb_view *in = &part->in;
    self->before = gb_bitmap_new(part->count);
    self->has_in_edges = gb_bitmap_new(part->count);
    self->offered = GB_NEW(gb_vertex, self->words * 64);
    gb_fill_bytes(self->offered, 0xff, (size_t)self->words * 64 * sizeof *self->offered);
    if (many_searches && !part->by_degree)
        self->heads = gb_view_heads(in, part->count);
    self->best = part->by_degree ? GB_NEW(gb_vertex, in->rows) : NULL;
#pragma omp parallel for schedule(dynamic, WORDS_PER_TURN)
    for (int64_t word = 0; word < gb_bitmap_words(in->rows); word++) {
        uint64_t bits = 0;
        for (int64_t v = GB_MIN(word * 64 + 64, in->rows); v-- > word * 64;)
            bits = 2 * bits + (gb_degree(in, (gb_vertex)v) > 0);
        self->has_in_edges[word] = self->written[word] = bits;
        while (self->best && bits) {
            gb_vertex v = (gb_vertex)(word * 64 + gb_take_bit(&bits));
            self->best[v] = smallest(in->targets + in->offsets[v], gb_degree(in, v));
        }
    }
}

static gb_status create(const gb_run *run, bool may_pull, void **work) {
    const gb_part *part = run->part;
    search *self = *work = GB_NEW(search, 1);
    *self = (search){.part = part,
                     .words = gb_bitmap_words(part->count),
                     .level = GB_NEW(int32_t, part->count),
                     .parent = GB_NEW_ZERO(gb_vertex, part->count),
                     .visited = gb_bitmap_new(part->count),
                     .fresh = gb_bitmap_new(part->count),
                     .written = gb_bitmap_new(part->count),
                     .queue = GB_NEW(gb_vertex, (int64_t)part->count + 1)};
    gb_fill_bytes(self->level, 0xff, part->count * sizeof *self->level);
    if (may_pull)
        prepare_pulls(self, run->needs.by_degree);
    return GB_OK;
}

static void destroy(void *work) {
    search *self = work;
    free(self->level);
    free(self->parent);
    free(self->visited);
    free(self->before);
    free(self->fresh);
    free(self->written);
    free(self->queue);
    free(self->has_in_edges);
    free(self->best);
    gb_view_free(&self->heads);
    free(self->offered);
    free(self);
}

static gb_bfs_level advance(void *work, int32_t level);

static gb_bfs_level start(void *work, gb_vertex source) {
    search *self = work;
    /* Levels are not reset here: finish() clears the few that this search leaves stale. */
    gb_bitmap_clear(self->visited, self->part->count);
    gb_bitmap_clear(self->fresh, self->part->count);
    self->head = self->tail = self->end = self->settled = 0;
    self->pulled = false;
    if (source != GB_NO_VERTEX) {
        gb_bit_set(self->visited, source);
        self->parent[source] = GB_NO_VERTEX;
        self->queue[self->end++] = source;
    }
    return advance(self, 0);
}

static void append(search *self, const gb_vertex *vertices, int64_t count) {
    int64_t at = __atomic_fetch_add(&self->end, count, __ATOMIC_RELAXED);
    memcpy(self->queue + at, vertices, (size_t)count * sizeof *vertices);
}

static void queue_from_bitmap(search *self) {
    self->head = self->end;
#pragma omp parallel if (self->words > GB_PARALLEL_ITEMS)
    {
        gb_vertex buffer[BUFFERED + 64];
        int64_t count = 0;
#pragma omp for schedule(static) nowait
        for (int64_t word = 0; word < self->words; word++) {
            for (uint64_t bits = self->fresh[word]; bits;)
                buffer[count++] = (gb_vertex)(word * 64 + gb_take_bit(&bits));
            self->fresh[word] = 0;
            if (count >= BUFFERED) {
                append(self, buffer, count);
                count = 0;
            }
        }
        append(self, buffer, count);
    }
    self->tail = self->settled = self->end;
}

/* A thread's discoveries on their way to the queue. */
typedef struct findings {
    gb_vertex vertices[BUFFERED], parents[BUFFERED];
    int64_t count;
    gb_bfs_level sum;
} findings;

/* Writing a batch at a time keeps many cache misses in flight, and none between two atomics. */
GB_INLINE void flush(search *self, findings *found, int32_t level) {
    const gb_view *out = &self->part->out;
    gb_vertex owned = self->part->owned;
    gb_bfs_level sum = found->sum;
    for (int64_t i = 0; i < found->count; i++) {
        gb_vertex v = found->vertices[i];
        self->parent[v] = found->parents[i];
        self->level[v] = level;
        sum.masters += v < owned;
        sum.edges += gb_degree(out, v);
    }
    append(self, found->vertices, found->count);
    found->sum = sum;
    found->count = 0;
}

/* Visits the far ends of up to 64 edges. A first look that writes nothing sorts most of them out.
 */
GB_INLINE void visit(search *self, const gb_vertex *from, const gb_vertex *to, int count,
                     int32_t level, bool shared, findings *found) {
    uint64_t *visited = self->visited, unseen = 0;
    for (int i = 0; i < count; i++)
        unseen |= (uint64_t)!gb_bit(visited, to[i]) << i;
    int64_t kept = found->count;
    while (unseen) {
        int i = gb_take_bit(&unseen);
        found->vertices[kept] = to[i];
        found->parents[kept] = from[i];
        if (shared) {
            kept += gb_bit_set_shared(visited, to[i]);
        } else {
            kept += !gb_bit(visited, to[i]);
            gb_bit_set(visited, to[i]);
        }
    }
    found->count = kept;
    if (kept > BUFFERED - 64)
        flush(self, found, level);
}

GB_INLINE void push_run(search *self, int64_t first, int64_t end, int32_t level, bool shared,
                        findings *found) {
    const int64_t *offsets = self->part->out.offsets;
    const gb_vertex *targets = self->part->out.targets, *queue = self->queue;
    int64_t last = self->tail - 1;
    gb_vertex from[64], to[64];
    int count = 0;
    for (int64_t i = first; i < end; i++) {
        __builtin_prefetch(&offsets[queue[GB_MIN(i + 2 * LISTS_AHEAD, last)]]);
        __builtin_prefetch(&targets[offsets[queue[GB_MIN(i + LISTS_AHEAD, last)]]]);
        gb_vertex v = queue[i];
        for (int64_t entry = offsets[v], stop = offsets[v + 1]; entry < stop;
             entry += EDGES_AT_ONCE) {
            for (int k = 0; k < EDGES_AT_ONCE; k++) {
                from[count + k] = v;
                to[count + k] = targets[GB_MIN(entry + k, stop - 1)];
            }
            count += (int)GB_MIN(stop - entry, EDGES_AT_ONCE);
            if (count > 64 - EDGES_AT_ONCE) {
                visit(self, from, to, count, level, shared, found);
                count = 0;
            }
        }
    }
    visit(self, from, to, count, level, shared, found);
}

/* `turn` hands out runs of the frontier; without it each thread takes one fixed run, which keeps a
 * thin frontier's neighbourhood in the same cache from level to level. */
GB_CLONED static void push_share(search *self, int32_t level, int64_t *turn) {
    findings found;
    found.count = 0;
    found.sum = (gb_bfs_level){0};
    int threads = omp_get_num_threads(), thread = omp_get_thread_num();
    int64_t size = self->tail - self->head,
            step = GB_MIN(size / (16 * threads) + 1, VERTICES_PER_TURN);
    if (threads == 1) {
        push_run(self, self->head, self->tail, level, false, &found);
    } else if (!turn) {
        push_run(self, self->head + gb_share_start(size, threads, thread),
                 self->head + gb_share_start(size, threads, thread + 1), level, true, &found);
    } else {
        for (int64_t at; (at = __atomic_fetch_add(turn, step, __ATOMIC_RELAXED)) < self->tail;)
            push_run(self, at, GB_MIN(at + step, self->tail), level, true, &found);
    }
    flush(self, &found, level);
    __atomic_fetch_add(&self->next.masters, found.sum.masters, __ATOMIC_RELAXED);
    __atomic_fetch_add(&self->next.edges, found.sum.edges, __ATOMIC_RELAXED);
}

GB_CLONED static uint64_t offers_in_word(const gb_vertex *offered) {
    uint32_t halves[2] = {0};
    for (int half = 0; half < 2; half++)
        for (uint32_t bit = 0; bit < 32; bit++)
            halves[half] |= (uint32_t)(offered[32 * half + (int)bit] != GB_NO_VERTEX) << bit;
    return halves[0] | (uint64_t)halves[1] << 32;
}

/* Starts a level whose outcome is a bitmap. */
static void begin_sweep(search *self) {
    uint64_t *now = self->visited;
    self->visited = self->before;
    self->before = now;
    self->pulled = true;
}

/* A push that reaches much of the graph. Claiming each vertex at random would wait for the cache
 * three times; this only stores, and a sweep in order then finds what it stored. */
static void flood(search *self, int32_t level) {
    const gb_view *out = &self->part->out;
    begin_sweep(self);
    const uint64_t *before = self->before;
    const gb_vertex *queue = self->queue;
    gb_vertex *offered = self->offered;
    int64_t last = self->tail - 1, step = GB_MIN((last - self->head) / 64 + 1, VERTICES_PER_TURN);
#pragma omp parallel
    {
#pragma omp for schedule(dynamic, step)
        for (int64_t i = self->head; i <= last; i++) {
            __builtin_prefetch(&out->offsets[queue[GB_MIN(i + 2 * LISTS_AHEAD, last)]]);
            __builtin_prefetch(&out->targets[out->offsets[queue[GB_MIN(i + LISTS_AHEAD, last)]]]);
            gb_vertex from = queue[i];
            const gb_vertex *end = out->targets + out->offsets[from + 1];
            for (const gb_vertex *to = out->targets + out->offsets[from]; to < end; to++)
                __atomic_store_n(&offered[*to], from, __ATOMIC_RELAXED);
        }
#pragma omp for schedule(static)
        for (int64_t word = 0; word < self->words; word++) {
            uint64_t found = offers_in_word(offered + word * 64) & ~before[word];
            self->visited[word] = before[word] | found;
            while (found) {
                int64_t v = word * 64 + gb_take_bit(&found);
                self->parent[v] = offered[v];
                self->level[v] = level;
            }
            memset(offered + word * 64, 0xff, 64 * sizeof *offered);
        }
    }
}

static void push(void *work, int32_t level) {
    search *self = work;
    if (self->pulled)
        queue_from_bitmap(self);
    if (self->offered && self->frontier_edges > self->part->count / FLOOD_SHARE) {
        flood(self, level);
        return;
    }
    self->pulled = false;
    int64_t turn = self->head;
    if (self->frontier_edges < PARALLEL_EDGES) {
        push_share(self, level, NULL);
    } else {
#pragma omp parallel
        push_share(self, level, self->frontier_edges > UNEVEN_EDGES ? &turn : NULL);
    }
    self->settled = self->end;
}

/* Tries the likeliest parent of each of a word's open vertices, and returns those for which it
 * served. Here and below, writing before we know is harmless, and spares a branch that cannot be
 * predicted. */
GB_INLINE uint64_t try_best(search *self, int64_t word, uint64_t open, int32_t level) {
    const gb_vertex *best = self->best;
    const uint64_t *before = self->before;
    gb_vertex *parent = self->parent;
    int32_t *levels = self->level;
    uint64_t found = 0;
    while (open) {
        int bit = gb_take_bit(&open);
        int64_t v = word * 64 + bit;
        levels[v] = level;
        if (best)
            found |= (uint64_t)gb_bit(before, parent[v] = best[v]) << bit;
    }
    return found;
}

/* All of a word's open vertices try their next few edges, then those that are left try more. The
 * loads of different vertices overlap, and neither a branch nor an address depends on their
 * outcome. */
GB_INLINE uint64_t try_lists(search *self, const gb_view *lists, int64_t tried, int64_t word,
                             uint64_t open) {
    const int64_t *offsets = lists->offsets + word * 64;
    const gb_vertex *sources = lists->targets;
    const uint64_t *before = self->before;
    gb_vertex *parent = self->parent + word * 64;
    uint64_t found = 0;
    for (; open; tried += EDGES_AT_ONCE) {
        uint64_t ended = 0;
        for (uint64_t bits = open; bits;) {
            int bit = gb_take_bit(&bits);
            int64_t last = offsets[bit + 1] - 1, first = GB_MIN(offsets[bit] + tried, last);
            uint32_t hits = 0;
            for (int i = 0; i < EDGES_AT_ONCE; i++)
                hits |= (uint32_t)gb_bit(before, sources[GB_MIN(first + i, last)]) << i;
            parent[bit] =
                sources[first + __builtin_ctz(hits | 1U << EDGES_AT_ONCE) % EDGES_AT_ONCE];
            found |= (uint64_t)(hits != 0) << bit;
            ended |= (uint64_t)(first + EDGES_AT_ONCE > last) << bit;
        }
        open &= ~(found | ended);
    }
    return found;
}

GB_CLONED static void pull_words(search *self, int64_t first_word, int64_t end_word,
                                 int32_t level) {
    const gb_view *in = &self->part->in;
    uint64_t *visited = self->visited;
    for (int64_t word = first_word; word < end_word; word++)
        visited[word] = self->before[word] |
                        try_best(self, word, self->has_in_edges[word] & ~self->before[word], level);
    for (int64_t word = first_word; self->heads.offsets && word < end_word; word++)
        visited[word] |=
            try_lists(self, &self->heads, 0, word, self->has_in_edges[word] & ~visited[word]);
    for (int64_t word = first_word; word < end_word; word++) {
        for (uint64_t next = word + 1 < end_word ? self->has_in_edges[word + 1] & ~visited[word + 1]
                                                 : 0;
             next;)
            __builtin_prefetch(in->targets + in->offsets[word * 64 + 64 + gb_take_bit(&next)]);
        visited[word] |= try_lists(self, in, self->heads.offsets ? GB_HEAD_EDGES : 0, word,
                                   self->has_in_edges[word] & ~visited[word]);
    }
}

static void pull(void *work, int32_t level) {
    search *self = work;
    begin_sweep(self);
#pragma omp parallel for schedule(dynamic) if (self->words > WORDS_PER_TURN)
    for (int64_t word = 0; word < self->words; word += WORDS_PER_TURN)
        pull_words(self, word, GB_MIN(word + WORDS_PER_TURN, self->words), level);
}

/* After a pull: brings `fresh` up to date, and sums it up. */
GB_CLONED static gb_bfs_level settle_words(search *self, int64_t first, int64_t end,
                                           int32_t level) {
    const gb_part *part = self->part;
    gb_bfs_level sum = {0};
    for (int64_t word = first; word < end; word++) {
        uint64_t bits = self->fresh[word] = self->visited[word] & ~self->before[word];
        if (!bits)
            continue;
        /* Neighbours in the numbering have like degrees, so the word's mean stands for each. */
        int64_t last = GB_MIN(word * 64 + 64, part->count);
        sum.edges += (part->out.offsets[last] - part->out.offsets[word * 64]) *
                     __builtin_popcountll(bits) / 64;
        sum.masters += __builtin_popcountll(bits & gb_word_mask(word, 0, part->owned));
        /* What came by an exchange has no level yet. */
        while (part->comm.size > 1 && bits)
            self->level[word * 64 + gb_take_bit(&bits)] = level;
    }
    return sum;
}

/* Gives what exchanges have visited its level, and counts it. */
static void settle(search *self, int32_t level) {
    const gb_part *part = self->part;
    if (!self->pulled) {
        for (; self->settled < self->end; self->settled++) {
            gb_vertex v = self->queue[self->settled];
            self->level[v] = level;
            self->next.masters += v < part->owned;
            self->next.edges += gb_degree(&part->out, v);
        }
        return;
    }
    int64_t masters = 0, edges = 0;
#pragma omp parallel for schedule(static) reduction(+ : masters, edges) if (self->words > GB_PARALLEL_ITEMS)
    for (int64_t word = 0; word < self->words; word += WORDS_PER_TURN) {
        gb_bfs_level sum =
            settle_words(self, word, GB_MIN(word + WORDS_PER_TURN, self->words), level);
        masters += sum.masters;
        edges += sum.edges;
    }
    self->next = (gb_bfs_level){masters, edges};
}

static gb_field news(void *work, int32_t level) {
    search *self = work;
    settle(self, level);
    for (int64_t i = self->tail; !self->pulled && i < self->end; i++)
        gb_bit_set(self->fresh, self->queue[i]);
    return (gb_field){.marked = self->fresh,
                      .updated = self->visited,
                      .list = self->pulled ? NULL : self->queue,
                      .listed = &self->end,
                      .origin = self->parent};
}

static gb_bfs_level advance(void *work, int32_t level) {
    search *self = work;
    settle(self, level);
    for (int64_t i = self->tail; self->part->comm.size > 1 && i < self->end; i++)
        self->fresh[self->queue[i] / 64] = 0;
    self->head = self->tail;
    self->tail = self->end;
    gb_bfs_level frontier = self->next;
    self->next = (gb_bfs_level){0};
    self->frontier_edges = frontier.edges;
    return frontier;
}

static gb_status finish(void *work, gb_tree *tree) {
    search *self = work;
    gb_vertex owned = self->part->owned;
    int64_t words = gb_bitmap_words(owned);
#pragma omp parallel for schedule(static, 1024) if (words > GB_PARALLEL_ITEMS)
    for (int64_t word = 0; word < words; word++) {
        uint64_t stale = self->written[word] & ~self->visited[word] & gb_word_mask(word, 0, owned);
        while (stale)
            self->level[word * 64 + gb_take_bit(&stale)] = -1;
        self->written[word] =
            self->visited[word] | (self->has_in_edges ? self->has_in_edges[word] : 0);
    }
    tree->distance = (gb_array){self->level, GB_I32};
    tree->parent = self->parent;
    return GB_OK;
}

const gb_bfs_kernels gb_bfs_cpu = {
    .create = create,
    .destroy = destroy,
    .start = start,
    .push = push,
    .pull = pull,
    .news = news,
    .advance = advance,
    .finish = finish,
};
