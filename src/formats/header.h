/* Finding a table's header, and its columns by their names. Local. */
#ifndef GB_FORMATS_HEADER_H
#define GB_FORMATS_HEADER_H

#include "formats/dialect.h"
#include "formats/input.h"

/* The column whose name is earliest in `words`, a space-separated list, or -1. Case and punctuation
 * do not matter, and neither does an ending such as "_id". Columns `not_this` and `nor_this` are
 * left out. */
int gb_find_column(const gb_fields *header, const char *words, int not_this, int nor_this);

/* The same test for one name, but stricter: gb_find_column() also goes by a first word alone. */
bool gb_is_called(gb_span name, const char *words);

/* Reads an option's list of 2 to `most` column names, or numbers from 1. The rest of `columns` is
 * -1. `header` may be NULL. */
gb_status gb_parse_columns(const gb_input *input, const char *option, const char *form,
                           const char *list, const gb_fields *header, int most, int *columns);

/* The top of an edge list. */
typedef struct gb_header {
    bool present;
    gb_fields names;
    bool known;         /* it names the source and the target */
    int source, target; /* columns */
    int titles;         /* how many of the sample's lines come before the header and the edges */
    int first_edge;     /* its index in the sample */
    gb_cursor body;
} gb_header;

gb_status gb_find_header(const gb_input *input, const gb_import_options *options,
                         const gb_sample *sample, gb_header *header);

#endif
