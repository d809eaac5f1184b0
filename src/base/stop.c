#include "base/stop.h"

#include <signal.h>
#include <stddef.h>

static volatile sig_atomic_t requested;

static void note_request(int signal_number) {
    (void)signal_number;
    requested = 1;
}

static void request_on(int signal_number) {
    struct sigaction action = {.sa_handler = note_request, .sa_flags = SA_RESTART};
    sigaction(signal_number, &action, NULL);
}

void gb_stop_on_warning(void) {
    request_on(SIGUSR1);
}

void gb_stop_on_signals(void) {
    request_on(SIGUSR1);
    request_on(SIGUSR2);
    request_on(SIGTERM);
}

bool gb_stop_requested(void) {
    return requested;
}
