/* Writing the report page's markup. */
#ifndef GB_REPORT_HTML_H
#define GB_REPORT_HTML_H

#include <stdbool.h>
#include <stdio.h>

/* The style sheet has the classes c0 to c7, each of which sets the colour --c. */
enum { GB_COLORS = 8 };

extern const char gb_page_style[];

/* Writes `markup` with each {} replaced by the next argument, a string that stays text both between
 * tags and in a quoted attribute. Whatever comes from a user or a file goes through here. */
void gb_html(FILE *out, const char *markup, ...);

void gb_html_legend_entry(FILE *out, int color, const char *name);

/* Starts a card that folds, which "</details>" ends. */
void gb_html_card(FILE *out, const char *title, bool open);

#endif
