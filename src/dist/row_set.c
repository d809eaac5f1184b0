#include "dist/row_set.h"

#include "base/bitmap.h"
#include "graph/sort.h"

static void fill_bitmap(gb_row_set *set, gb_array rows, int64_t count) {
    gb_row_word *words = set->words;
#pragma omp parallel for schedule(static) firstprivate(rows) if (count > GB_PARALLEL_ITEMS)
    for (int64_t i = 0; i < count; i++) {
        int64_t row = gb_get(rows, i);
        gb_bit_claim(&words[row >> 6].bits, row & 63);
    }
}

/* Adds a piece to the sorted members, so that the repeats of only one piece are ever held. */
static void merge_piece(gb_row_set *set, gb_array rows, int64_t count) {
    gb_array piece = gb_array_convert(rows, count, GB_I64);
    gb_sort(piece, (gb_array){0}, count);
    const int64_t *fresh = piece.data;
    int64_t *merged = GB_NEW(int64_t, set->count + count), kept = 0;
    for (int64_t i = 0, j = 0; i < set->count || j < count;) {
        bool from_set = j == count || (i < set->count && set->sorted[i] <= fresh[j]);
        int64_t row = from_set ? set->sorted[i++] : fresh[j++];
        if (kept == 0 || merged[kept - 1] != row)
            merged[kept++] = row;
    }
    free(piece.data);
    free(set->sorted);
    set->sorted = merged;
    set->count = kept;
}

static void index_buckets(gb_row_set *set, int64_t vertices) {
    while (vertices >> set->shift > set->count)
        set->shift++;
    int64_t buckets = (vertices >> set->shift) + 1;
    set->buckets = GB_NEW_ZERO(int64_t, buckets + 1);
    for (int64_t i = 0; i < set->count; i++)
        set->buckets[set->sorted[i] >> set->shift]++;
    gb_counts_to_offsets(set->buckets, buckets);
}

gb_row_set gb_row_set_new(int64_t vertices, const gb_array *rows, const int64_t *counts,
                          int lists) {
    enum { PIECES = 8 };
    int64_t total = 0;
    for (int list = 0; list < lists; list++)
        total += counts[list];
    gb_row_set set = {0};
    int64_t words = gb_bitmap_words(vertices);
    if (words * (int64_t)sizeof(gb_row_word) <= total * (int64_t)sizeof(uint32_t)) {
        set.word_count = words;
        set.words = GB_NEW_ZERO(gb_row_word, words);
        for (int list = 0; list < lists; list++)
            fill_bitmap(&set, rows[list], counts[list]);
        for (int64_t word = 0; word < words; word++) {
            set.words[word].before = set.count;
            set.count += __builtin_popcountll(set.words[word].bits);
        }
        return set;
    }
    int64_t step = total / PIECES + 1;
    set.sorted = GB_NEW(int64_t, 0);
    for (int list = 0; list < lists; list++)
        for (int64_t at = 0; at < counts[list]; at += step)
            merge_piece(&set, gb_array_from(rows[list], at), GB_MIN(step, counts[list] - at));
    index_buckets(&set, vertices);
    return set;
}

int64_t *gb_row_set_members(const gb_row_set *set) {
    if (!set->words)
        return gb_alloc_copy(set->sorted, set->count, sizeof(int64_t));
    int64_t *members = GB_NEW(int64_t, set->count);
#pragma omp parallel for schedule(static) if (set->count > GB_PARALLEL_ITEMS)
    for (int64_t word = 0; word < set->word_count; word++) {
        int64_t at = set->words[word].before;
        for (uint64_t bits = set->words[word].bits; bits;)
            members[at++] = word * 64 + gb_take_bit(&bits);
    }
    return members;
}

void gb_row_set_free(gb_row_set *set) {
    free(set->words);
    free(set->sorted);
    free(set->buckets);
    *set = (gb_row_set){0};
}
