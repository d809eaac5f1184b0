/* The text formats. Each has one file, and one line in format.c. */
#ifndef GB_FORMATS_FORMAT_H
#define GB_FORMATS_FORMAT_H

#include "formats/reading.h"

typedef struct gb_text_format {
    const char *name, *title;
    const char *extensions; /* space-separated */
    bool numbers_vertices;  /* so that --names makes no sense */

    /* Local. True if the head is in this format. `hinted` says that the extension fits, so that
     * weaker signs will do. */
    bool (*recognise)(const gb_input *input, bool hinted);

    /* Collective. Reads the edges, and sets what `reading` says of the file. */
    gb_status (*read)(gb_reading *reading);

    /* Local, and NULL if the format is only read. `graph` is whole. Refuses a graph that the format
     * cannot hold, and warns of what it leaves out. The caller checks `out` for errors. */
    gb_status (*write)(const gb_slice *graph, const char *path, FILE *out);
} gb_text_format;

extern const gb_text_format gb_matrix_market, gb_konect, gb_dimacs, gb_metis, gb_graphalytics,
    gb_edge_list, gb_bare_edge_list, gb_weighted_edge_list;

/* By content first and name second. */
const gb_text_format *gb_detect_format(const gb_input *input);

/* Finds a format by its name or by an extension without the dot. NULL for none. */
const gb_text_format *gb_format_called(gb_span word);

/* For the messages and the help. */
#define GB_FORMAT_NAMES "edges konect mtx dimacs metis graphalytics"

#endif
