#ifndef GB_CLI_VERSION_H
#define GB_CLI_VERSION_H

#include <stdio.h>

/* The version, the libraries and the optional features of this build. */
void gb_print_version(FILE *out);

#endif
