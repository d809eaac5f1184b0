/* Numbers the distinct keys that one thread meets, in the order in which it meets them. */
#ifndef GB_GRAPH_DICTIONARY_H
#define GB_GRAPH_DICTIONARY_H

#include "graph/slice.h"

/* Start it zeroed. */
typedef struct gb_dictionary {
    uint64_t *slots;
    int64_t slot_count;
    char *entries;
    int64_t used, capacity; /* bytes of `entries` */
    int64_t count;
    size_t longest;
} gb_dictionary;

/* The number of a key of at most GB_MAX_NAME bytes, which is added if it is new. */
int64_t gb_dictionary_add(gb_dictionary *dictionary, const void *key, size_t length);

/* Copies the keys in the order of their numbers, each cut or padded with NUL to `width`. */
void gb_dictionary_copy_keys(const gb_dictionary *dictionary, size_t width, void *keys);

void gb_dictionary_free(gb_dictionary *dictionary);

#endif
