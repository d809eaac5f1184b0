/* The page's scaling curves. */
#ifndef GB_REPORT_SCALING_H
#define GB_REPORT_SCALING_H

#include "report/report.h"

/* A card with two charts for each graph and algorithm that has rows with a baseline. */
void gb_write_scaling_cards(const gb_report *report, FILE *out);

#endif
