/* Each message takes its smallest encoding, and delivers exactly the marked values. */
#include "base/bitmap.h"
#include "dist/message.h"

#include <setjmp.h>
#include <stdarg.h>

#include <cmocka.h>

enum {
    SHARED = 1000,
    VERTICES = 3 * SHARED + 7,
    HEADER = 8,
    BITMAP = 128,
    OLD = 900000,
    SCATTER = 377
};

/* Sends `changed` vertices of a link whose vertices are `stride` apart; returns the bytes. */
static size_t round_trip(gb_combine combine, int stride, int changed) {
    gb_vertex vertices[SHARED];
    static uint32_t sent[VERTICES], held[VERTICES];
    uint64_t marked[VERTICES / 64 + 1] = {0}, updated[VERTICES / 64 + 1] = {0},
                                    scratch[SHARED / 64 + 1];
    for (int v = 0; v < VERTICES; v++)
        sent[v] = held[v] = OLD;
    for (int i = 0; i < SHARED; i++) {
        vertices[i] = (gb_vertex)(7 + i * stride);
        if (i * SCATTER % SHARED < changed) {
            sent[vertices[i]] = (uint32_t)i;
            gb_bit_set(marked, vertices[i]);
        }
    }
    gb_link link = {0, SHARED, vertices};
    gb_field from = {.values = {sent, GB_U32}, .combine = combine, .marked = marked};
    gb_field to = {.values = {held, GB_U32}, .combine = combine, .updated = updated};
    void *message = gb_alloc(1, gb_message_room(SHARED, &from));
    size_t bytes = gb_message_pack(&from, &link, scratch, message);
    if (bytes > 0)
        gb_message_unpack(&to, &link, 0, message);
    assert_memory_equal(held, sent, sizeof held);
    assert_memory_equal(updated, marked, sizeof marked);
    free(message);
    return bytes;
}

static void the_smallest_encoding_is_taken(void **state) {
    (void)state;
    for (int stride = 1; stride <= 3; stride += 2) {
        assert_int_equal(round_trip(GB_COPY, stride, 0), 0);
        assert_int_equal(round_trip(GB_COPY, stride, 10), HEADER + 10 * (4 + 4));
        assert_int_equal(round_trip(GB_COPY, stride, 500), HEADER + BITMAP + 500 * 4);
        assert_int_equal(round_trip(GB_COPY, stride, 990), HEADER + BITMAP + 990 * 4);
        assert_int_equal(round_trip(GB_KEEP_LEAST, stride, 990), HEADER + SHARED * 4);
        assert_int_equal(round_trip(GB_COPY, stride, SHARED), HEADER + SHARED * 4);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_smallest_encoding_is_taken)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
