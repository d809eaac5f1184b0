#include "dist/message.h"

#include "base/bitmap.h"

#include <omp.h>

/* With fewer marks than one in this many, finding each in the link beats testing the whole link. */
enum { SEARCH_BELOW = 32 };

gb_message_header gb_choose_encoding(const gb_field *field, int64_t link_count, int64_t marked) {
    gb_message_header all = {GB_ENCODE_ALL, (uint32_t)link_count};
    gb_message_header bitmap = {GB_ENCODE_BITMAP, (uint32_t)marked};
    gb_message_header offsets = {GB_ENCODE_OFFSETS, (uint32_t)marked};
    gb_message_header best =
        gb_values_start(offsets, link_count) < gb_values_start(bitmap, link_count) ? offsets
                                                                                   : bitmap;
    /* To repeat a value is harmless only where combining it twice is. */
    bool may_repeat = field->values.type != GB_NONE &&
                      (field->combine == GB_KEEP_LEAST || field->combine == GB_OR);
    if (marked == link_count || (may_repeat && gb_message_bytes(all, link_count, field) <=
                                                   gb_message_bytes(best, link_count, field)))
        return all;
    return best;
}

static bool is_one_run(const gb_link *link) {
    return link->vertices[link->count - 1] - link->vertices[0] == link->count - 1;
}

GB_CLONED static int64_t count_bits(const uint64_t *words, int64_t first, int64_t end) {
    int64_t count = 0;
    for (int64_t word = first; word < end; word++)
        count += __builtin_popcountll(words[word]);
    return count;
}

/* Turns marks by vertex into marks by position in the link. */
static void find_positions(const uint64_t *marked, const gb_link *link, uint64_t *positions) {
    int64_t words = gb_bitmap_words(link->count), first = link->vertices[0];
    int64_t first_word = first / 64, last_word = link->vertices[link->count - 1] / 64;
    if (is_one_run(link)) {
        int shift = (int)(first % 64);
        for (int64_t word = 0; word < words; word++) {
            const uint64_t *from = &marked[first_word + word];
            uint64_t high = shift && first_word + word < last_word ? from[1] << (64 - shift) : 0;
            positions[word] = from[0] >> shift | high;
        }
        positions[words - 1] &= gb_word_mask(words - 1, 0, link->count);
    } else if (last_word - first_word < link->count &&
               count_bits(marked, first_word, last_word + 1) < link->count / SEARCH_BELOW) {
        memset(positions, 0, (size_t)words * sizeof *positions);
        for (int64_t word = first_word; word <= last_word; word++) {
            for (uint64_t bits = marked[word]; bits;) {
                int64_t v = word * 64 + gb_take_bit(&bits);
                int64_t at = gb_lower_bound((gb_array){link->vertices, GB_U32}, link->count, v);
                if (at < link->count && link->vertices[at] == v)
                    gb_bit_set(positions, at);
            }
        }
    } else {
#pragma omp parallel for schedule(static) if (link->count > GB_PARALLEL_ITEMS)
        for (int64_t word = 0; word < words; word++) {
            uint64_t bits = 0;
            for (int64_t at = GB_MIN(word * 64 + 64, link->count); at-- > word * 64;)
                bits = bits << 1 | gb_bit(marked, link->vertices[at]);
            positions[word] = bits;
        }
    }
}

/* A thread's run of a link's words, and how many values come before it. */
typedef struct word_run {
    int64_t first, end, values_before;
} word_run;

static word_run my_words(const uint64_t *positions, int64_t link_count) {
    int64_t words = gb_bitmap_words(link_count);
    word_run run = {gb_share_start(words, omp_get_num_threads(), omp_get_thread_num()),
                    gb_share_start(words, omp_get_num_threads(), omp_get_thread_num() + 1), 0};
    run.values_before = positions ? count_bits(positions, 0, run.first) : run.first * 64;
    return run;
}

size_t gb_message_pack(const gb_field *field, const gb_link *link, uint64_t *positions,
                       void *message) {
    int64_t words = gb_bitmap_words(link->count);
    if (field->marked)
        find_positions(field->marked, link, positions);
    gb_message_header header = gb_choose_encoding(
        field, link->count, field->marked ? count_bits(positions, 0, words) : link->count);
    if (header.count == 0)
        return 0;
    size_t size = gb_value_bytes(field), start = gb_values_start(header, link->count);
    char *values = (char *)message + start;
    uint32_t *offsets = (uint32_t *)((char *)message + sizeof header);
    memset(values - sizeof(uint64_t), 0, sizeof(uint64_t)); /* no stray padding travels */
    memcpy(message, &header, sizeof header);

    if (header.encoding == GB_ENCODE_ALL && size > 0)
        gb_gather(values, field->values.data, (gb_array){link->vertices, GB_U32}, 0, link->count,
                  size);
    if (header.encoding == GB_ENCODE_BITMAP)
        memcpy(offsets, positions, (size_t)words * sizeof *positions);
    if (header.encoding == GB_ENCODE_OFFSETS || (header.encoding == GB_ENCODE_BITMAP && size > 0)) {
#pragma omp parallel if (header.count > GB_PARALLEL_ITEMS)
        {
            word_run run = my_words(positions, link->count);
            size_t index = (size_t)run.values_before;
            for (int64_t word = run.first; word < run.end; word++) {
                for (uint64_t bits = positions[word]; bits; index++) {
                    int64_t at = word * 64 + gb_take_bit(&bits);
                    if (header.encoding == GB_ENCODE_OFFSETS)
                        offsets[index] = (uint32_t)at;
                    if (size > 0)
                        gb_copy_item(values + index * size,
                                     (char *)field->values.data + link->vertices[at] * size, size);
                }
            }
        }
    }
    return gb_message_bytes(header, link->count, field);
}

typedef struct arrival {
    gb_field field;
    const gb_link *link;
    gb_vertex origin;
    gb_message_header header;
    const void *which; /* the bitmap or the offsets */
    void *values;
} arrival;

GB_INLINE void apply(const arrival *in, gb_type type, gb_combine combine, int width, int64_t at,
                     int64_t index) {
    const gb_field *field = &in->field;
    gb_vertex v = in->link->vertices[at];
    if (type == GB_NONE || combine == GB_KEEP_FIRST)
        if (gb_bit(field->updated, v))
            return;
    if (type != GB_NONE &&
        !gb_combine_values(combine,
                           gb_array_from((gb_array){field->values.data, type}, (int64_t)v * width),
                           gb_array_from((gb_array){in->values, type}, index * width), width))
        return;
    if (field->origin)
        field->origin[v] = in->origin;
    if (field->updated && gb_bit_claim(field->updated, v) && field->list)
        field->list[__atomic_fetch_add(field->listed, 1, __ATOMIC_RELAXED)] = v;
}

GB_INLINE void apply_my_share(const arrival *in, gb_type type, gb_combine combine, int width) {
    if (in->header.encoding == GB_ENCODE_BITMAP) {
        const uint64_t *positions = in->which;
        word_run run = my_words(positions, in->link->count);
        for (int64_t word = run.first, index = run.values_before; word < run.end; word++)
            for (uint64_t bits = positions[word]; bits;)
                apply(in, type, combine, width, word * 64 + gb_take_bit(&bits), index++);
        return;
    }
    const uint32_t *offsets = in->header.encoding == GB_ENCODE_OFFSETS ? in->which : NULL;
    int threads = omp_get_num_threads(), thread = omp_get_thread_num();
    int64_t end = gb_share_start(in->header.count, threads, thread + 1);
    for (int64_t i = gb_share_start(in->header.count, threads, thread); i < end; i++)
        apply(in, type, combine, width, offsets ? offsets[i] : i, i);
}

/* The fields that travel in every round of some algorithm get a loop of their own. */
GB_CLONED static void apply_share(arrival in) {
    gb_type type = in.field.values.type;
    gb_combine combine = in.field.combine;
    int width = GB_MAX(in.field.width, 1);
    if (width == 1 && type == GB_U32 && combine == GB_KEEP_LEAST)
        apply_my_share(&in, GB_U32, GB_KEEP_LEAST, 1);
    else if (width == 1 && type == GB_F64 && combine == GB_COPY)
        apply_my_share(&in, GB_F64, GB_COPY, 1);
    else if (type == GB_I64 && combine == GB_OR)
        apply_my_share(&in, GB_I64, GB_OR, width);
    else if (type == GB_I64 && combine == GB_COPY)
        apply_my_share(&in, GB_I64, GB_COPY, width);
    else
        apply_my_share(&in, type, combine, width);
}

/* Marks for a run of vertices need no look at each: the words are shifted into place. */
static void merge_marks(uint64_t *updated, const gb_link *link, const uint64_t *positions) {
    uint64_t *into = updated + link->vertices[0] / 64;
    int shift = (int)(link->vertices[0] % 64);
    for (int64_t word = 0; word < gb_bitmap_words(link->count); word++) {
        into[word] |= positions[word] << shift;
        if (shift && positions[word] >> (64 - shift))
            into[word + 1] |= positions[word] >> (64 - shift);
    }
}

void gb_message_unpack(const gb_field *field, const gb_link *link, gb_vertex origin,
                       const void *message) {
    arrival in = {*field, link, origin, {0}, (const char *)message + sizeof in.header, NULL};
    memcpy(&in.header, message, sizeof in.header);
    in.values = (char *)message + gb_values_start(in.header, link->count);
    if (field->values.type == GB_NONE && !field->list && !field->origin &&
        in.header.encoding == GB_ENCODE_BITMAP && is_one_run(link)) {
        merge_marks(field->updated, link, in.which);
        return;
    }
#pragma omp parallel if (in.header.count > GB_PARALLEL_ITEMS)
    apply_share(in);
}
