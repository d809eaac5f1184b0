/* Setting up the ways between a part and the others. For the files that build parts. */
#ifndef GB_DIST_SHARING_H
#define GB_DIST_SHARING_H

#include "dist/part.h"

/* Collective. Builds the three sharings, for mirrors that are numbered rank by rank. */
void gb_part_link_mirrors(gb_part *part, const int64_t *mirror_counts);

/* Local. Brings the sharings up to date after vertex v has become renumbered[v]. */
void gb_part_renumber_links(gb_part *part, const gb_vertex *renumbered);

/* Local. Points the views at their sharings, and `in` at `out` if the graph is undirected. */
void gb_part_connect_views(gb_part *part);

/* Collective. Works out, or works out again, the way from the masters to file order. */
void gb_part_link_home(gb_part *part);

void gb_sharing_free(gb_sharing *sharing);

#endif
