/* Telling the graph from the other files in an archive, by the names that the collections use. */
#ifndef GB_FORMATS_MEMBERS_H
#define GB_FORMATS_MEMBERS_H

#include <stdbool.h>

typedef enum gb_likelihood {
    GB_NOT_A_GRAPH,
    GB_MAYBE_A_GRAPH,
    GB_NAMED_AS_A_GRAPH,
    GB_THE_GRAPH, /* the main file of a KONECT or SuiteSparse archive: no need to look further */
} gb_likelihood;

gb_likelihood gb_member_likelihood(const char *member);

const char *gb_base_name(const char *path);

/* Where the last extension starts, at its dot, not counting one of compression such as ".gz".
 * Without one, the place where it would be. */
const char *gb_extension(const char *path);

/* True if that extension is in the space-separated list, in any letter case. */
bool gb_has_extension(const char *path, const char *extensions);

#endif
