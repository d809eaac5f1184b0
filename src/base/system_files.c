#include "base/system_files.h"

#include "base/text.h"

#include <string.h>

bool gb_read_labelled_line(const char *path, const char *label, char *text, size_t size) {
    FILE *file = fopen(path, "r");
    if (!file)
        return false;
    bool found = false;
    while (!found && fgets(text, (int)size, file))
        found = gb_starts_with(text, label);
    fclose(file);
    if (found) {
        text[strcspn(text, "\n")] = '\0';
        memmove(text, text + strlen(label), strlen(text) - strlen(label) + 1);
    }
    return found;
}
