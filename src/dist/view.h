/* Changing the layout of a part's lists. All local and threaded. */
#ifndef GB_DIST_VIEW_H
#define GB_DIST_VIEW_H

#include "dist/part.h"

/* Gives the view `count` lists: list v is the old list old_list[v], or empty for GB_NO_VERTEX.
 * Every old list must be named once, or be empty. With `renumbered`, each target t becomes
 * renumbered[t]. */
void gb_view_rearrange(gb_view *view, gb_vertex count, const gb_vertex *old_list,
                       const gb_vertex *renumbered);

/* The same edges listed by their other end, each list ascending. */
gb_view gb_view_transpose(const gb_view *view, gb_vertex count);

/* Pulls mostly end within this many edges of a list's start. */
enum { GB_HEAD_EDGES = 8 };

/* A compact copy of the first GB_HEAD_EDGES of each list, which spares pulls most of their memory
 * traffic. Empty, with NULL offsets, if the lists are too short for that. */
gb_view gb_view_heads(const gb_view *view, gb_vertex count);

void gb_view_sort_by_weight(gb_view *view);

/* Sets view->rows. */
void gb_view_trim(gb_view *view, gb_vertex count);

/* The first list of share `index`, when the lists are cut into `shares` runs of about equal edges.
 */
gb_vertex gb_view_share_start(const gb_view *view, int64_t shares, int64_t index);

void gb_view_free(gb_view *view);

#endif
