/* Joins the lines of a CSV record whose quoted fields hold line breaks. Each such break becomes a
 * space, and a blank line after the record, so that later lines keep their numbers. */
#ifndef GB_FORMATS_MULTILINE_H
#define GB_FORMATS_MULTILINE_H

#include <stdbool.h>
#include <stdint.h>

/* Start it zeroed. */
typedef struct gb_joiner {
    char previous;
    bool quoted, just_closed;
    int64_t breaks_owed;
} gb_joiner;

/* The most bytes that gb_join_lines() makes of the next `length`. */
int64_t gb_joined_size(const gb_joiner *joiner, int64_t length);

/* Takes the next piece of the text, cut anywhere, and returns the end of what it wrote. */
char *gb_join_lines(gb_joiner *joiner, const char *text, int64_t length, char *to);

#endif
