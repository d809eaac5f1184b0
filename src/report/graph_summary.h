/* What `show` prints about a graph file. Local. */
#ifndef GB_REPORT_GRAPH_SUMMARY_H
#define GB_REPORT_GRAPH_SUMMARY_H

#include "store/graph_file.h"

#include <stdio.h>

/* Reads no long array of a file that has a checksum, so it suits a login node. */
gb_status gb_print_graph_summary(gb_graph_file *graph, FILE *out);

/* A line for each edge; an undirected one once. */
gb_status gb_write_graph_csv(gb_graph_file *graph, FILE *out);

#endif
