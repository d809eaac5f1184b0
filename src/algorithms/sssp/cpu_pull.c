/* A sweep in which each vertex relaxes its own edges. It writes nothing of another's and reads the
 * lists in order, and since they are sorted by weight it stops at the first edge too heavy to
 * matter. */
#include "algorithms/sssp/cpu.h"

#include "base/bitmap.h"

#include <omp.h>

enum {
    VERTICES_PER_TURN =
        2048, /* a multiple of 64, so that no two threads share a word of a bitmap */
    LISTS_AHEAD = 16,
};

GB_INLINE void pull_typed(gb_sssp_work *work, gb_sssp_progress *progress, gb_type type,
                          gb_type weight_type, gb_vertex first, gb_vertex end, int64_t floor,
                          int64_t settled) {
    const gb_view *in = &work->part->in;
    const int64_t *offsets = in->offsets;
    const gb_vertex *sources = in->targets;
    gb_array distance = {work->distance.data, type}, weights = {in->weights.data, weight_type};
    gb_vertex open[VERTICES_PER_TURN + 2 * LISTS_AHEAD];
    int count = 0;
    for (gb_vertex v = first; v < end; v++) {
        open[count] = v;
        count += gb_get(distance, v) > settled;
    }
    for (int i = count; i < count + 2 * LISTS_AHEAD; i++)
        open[i] = first;

    int64_t least = progress->least.floor, pulled = count, to_push = 0;
    for (int i = 0; i < count; i++) {
        int64_t soon = offsets[open[i + LISTS_AHEAD]];
        __builtin_prefetch(&sources[soon]);
        __builtin_prefetch(gb_array_from(weights, soon).data);
        gb_vertex v = open[i], parent = GB_NO_VERTEX;
        int64_t best = gb_get(distance, v), bound = best, entry = offsets[v];
        for (int64_t stop = offsets[v + 1]; entry < stop; entry++) {
            int64_t weight = gb_get(weights, entry);
            if (gb_extend(type, floor, weight) >= best)
                break;
            int64_t offered = gb_extend(type, gb_get(distance, sources[entry]), weight);
            parent = offered < best ? sources[entry] : parent;
            best = GB_MIN(best, offered);
        }
        if (best == bound)
            continue;
        gb_set(distance, v, best);
        work->parent[v] = parent;
        gb_bit_set(work->changed, v);
        least = GB_MIN(least, best);
        to_push += gb_degree(&work->part->out, v);
    }
    progress->least.floor = least;
    progress->sum.pull_work += pulled;
    progress->sum.push_work += to_push;
}

GB_CLONED static void pull_run(gb_sssp_work *work, gb_sssp_progress *progress, gb_vertex first,
                               gb_vertex end, int64_t floor, int64_t settled) {
#define PULL(type, weight_type) \
    pull_typed(work, progress, type, weight_type, first, end, floor, settled)
    GB_SSSP_DISPATCH(PULL, work->rules.type, work->part->in.weights.type);
#undef PULL
}

void gb_sssp_pull(void *created, int64_t floor, int64_t settled) {
    gb_sssp_work *work = created;
    int64_t rows = work->part->in.rows;
    work->pulled = true;
    gb_bitmap_clear(work->changed, work->part->count);
    for (int i = 0; i < work->worker_count; i++) {
        gb_sssp_progress *progress = &work->workers[i].progress;
        gb_buckets_clear(&work->workers[i].buckets);
        progress->least.floor = gb_unreached(work->rules.type);
        progress->sum.pull_work = progress->sum.push_work = 0;
    }
#pragma omp parallel for schedule(dynamic) num_threads(work->worker_count)
    for (int64_t at = 0; at < rows; at += VERTICES_PER_TURN)
        pull_run(work, &work->workers[omp_get_thread_num()].progress, (gb_vertex)at,
                 (gb_vertex)GB_MIN(at + VERTICES_PER_TURN, rows), floor, settled);
}
