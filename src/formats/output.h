/* Writing a whole graph as text: threads format runs of rows, and write them in order. Local. */
#ifndef GB_FORMATS_OUTPUT_H
#define GB_FORMATS_OUTPUT_H

#include "formats/reader.h"
#include "graph/slice.h"

#include <stdio.h>

typedef struct gb_style {
    const char *tag; /* starts each edge; NULL for a line for each vertex instead */
    bool use_ids;    /* or else number the vertices from 1 */
    bool weights;    /* 1 where the graph has none */
    int half;        /* 1 for only the edges to higher rows, -1 for lower; loops are in both */
} gb_style;

/* If a write fails, the error flag of `out` and errno say so. */
void gb_write_edges(const gb_slice *graph, gb_style style, FILE *out);

/* An undirected edge counts once. */
int64_t gb_count_edges(const gb_slice *graph);

/* For formats that number the vertices from 1. */
void gb_warn_of_lost_ids(const gb_slice *graph, const char *path);

/* For formats whose definition has only integer weights. */
void gb_warn_of_reals(const gb_slice *graph, const char *path);

#endif
