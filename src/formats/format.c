#include "formats/format.h"

#include "formats/members.h"

#include <stdio.h>

/* The most distinctive first. What no other format claims is an edge list. */
static const gb_text_format *const formats[] = {
    &gb_matrix_market, &gb_konect,    &gb_dimacs,         &gb_metis,
    &gb_graphalytics,  &gb_edge_list, &gb_bare_edge_list, &gb_weighted_edge_list};

const gb_text_format *gb_detect_format(const gb_input *input) {
    for (int hinted = 0; hinted <= 1; hinted++)
        for (size_t i = 0; i < GB_COUNT_OF(formats); i++)
            if (formats[i]->recognise &&
                (!hinted || gb_has_extension(gb_input_file_name(input), formats[i]->extensions)) &&
                formats[i]->recognise(input, hinted))
                return formats[i];
    return &gb_edge_list;
}

const gb_text_format *gb_format_called(gb_span word) {
    char extension[32];
    snprintf(extension, sizeof extension, ".%.*s", (int)gb_length(word), word.at);
    for (size_t i = 0; i < GB_COUNT_OF(formats); i++)
        if (gb_is_among(word, formats[i]->name) ||
            gb_is_among(gb_span_of(extension), formats[i]->extensions))
            return formats[i];
    return NULL;
}
