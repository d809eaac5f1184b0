/* What `run` and `show` print about one result. Local. */
#ifndef GB_REPORT_SUMMARY_H
#define GB_REPORT_SUMMARY_H

#include "store/result_reader.h"

#include <stdio.h>

/* The answer in a few lines, then the time of each phase, the speed and the balance. */
gb_status gb_print_result_summary(gb_result *result, FILE *out);

#endif
