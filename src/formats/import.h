/* Reading a graph from text. docs/input-formats.md describes the formats and the guesses. */
#ifndef GB_FORMATS_IMPORT_H
#define GB_FORMATS_IMPORT_H

#include "formats/numbers.h"
#include "formats/reader.h"
#include "graph/assemble.h"

#include <stdio.h>

typedef enum gb_choice { GB_UNSAID, GB_NO, GB_YES } gb_choice;

/* Zero or NULL leaves a matter to the file. */
typedef struct gb_import_options {
    const char *path;
    const struct gb_text_format *format;
    const char *member;
    gb_decoding decoding;
    int64_t skip;
    gb_choice directed, header;
    const char *columns;
    bool unweighted, names, ignore_counts;
    gb_merge duplicates;
    char separator;
    gb_decimal decimal;
    const char *comments;
    const char *vertices, *colors, *color_columns;
    FILE *log; /* on one rank: where to say what was found and assumed */
} gb_import_options;

/* Collective. The slices depend on the number of ranks; the graph that they make up does not. */
gb_status gb_import(gb_comm comm, const gb_import_options *options, gb_slice *slice);

#endif
