/* The commands. Each has one file, and one line in main.c. */
#ifndef GB_CLI_COMMAND_H
#define GB_CLI_COMMAND_H

#include "base/status.h"

#include <stdbool.h>
#include <stdio.h>

/* A table of these ends with a NULL name. */
typedef struct gb_option {
    const char *name;     /* without the dashes */
    const char *argument; /* its value's name in the help; NULL if it takes none */
    const char *help;     /* NULL hides it */
} gb_option;

enum { GB_MAX_OPTIONS = 24 };

typedef struct gb_arguments {
    const char *options[GB_MAX_OPTIONS]; /* by position in the table: NULL, the value, or "" */
    char **words;                        /* everything that is not an option */
    int word_count;
} gb_arguments;

typedef struct gb_command {
    const char *name, *usage, *summary;
    const char *details, *examples; /* for --help; whole lines */
    const gb_option *options;
    int least_words, most_words;        /* -1 for no limit */
    void (*print_more_help)(FILE *out); /* optional */

    /* A parallel command calls gb_mpi_start() itself and returns the same status on all ranks.
     * main() prints the error once and stops MPI. */
    gb_status (*run)(const gb_arguments *arguments);
} gb_command;

/* Parses what follows the command's name. Sets *help if --help or -h is among it. */
gb_status gb_parse_arguments(const gb_command *command, int argc, char **argv,
                             gb_arguments *arguments, bool *help);

/* Finds the position of `word` among the space-separated `choices`. `what` names it in the error.
 */
gb_status gb_choose(const char *what, const char *word, const char *choices, int *position);

void gb_print_command_help(const gb_command *command, FILE *out);

#endif
