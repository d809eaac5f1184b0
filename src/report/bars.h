/* The page's bar charts: a card for each graph and algorithm, a line for each task. */
#ifndef GB_REPORT_BARS_H
#define GB_REPORT_BARS_H

#include "report/report.h"

void gb_write_phase_legend(FILE *out);
void gb_write_phase_cards(const gb_report *report, FILE *out);

/* For the tasks of more than one rank. */
void gb_write_balance_cards(const gb_report *report, FILE *out);

#endif
