/* Telling the host what went wrong. Errors are logged whether or not the host turned logging on. */
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "instance.h"

/* A line that was cut to fit must not end in part of a UTF-8 character. */
static void drop_last_character(char *line) {
    size_t end = strlen(line) - 1;
    while (end > 0 && (line[end] & 0xC0) == 0x80) end--;
    line[end] = '\0';
}

void log_line(const Logger *logger, Status status, const char *format, ...) {
    char line[LINE_SIZE];
    if (!logger->callback) return;
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    if (length >= LINE_SIZE) drop_last_character(line);
    send_line(logger, status, line);
}

/* FMI 1 and 2 loggers read a message as a printf format, and a # in it as the start of a value reference. */
const char *as_format(const char *line, char format[]) {
    char *end = format;
    for (; *line; line++) {
        if (*line == '%') *end++ = '%';
        *end++ = *line == '#' ? ' ' : *line;
    }
    *end = '\0';
    return format;
}

static const char *phase_in_words(Phase phase) {
    switch (phase) {
    case INSTANTIATED: return "before initialisation";
    case INITIALISING: return "during initialisation";
    case STEPPING: return "after initialisation";
    case TERMINATED: return "after termination";
    default: return "after a failed step; reset the FMU or restore a saved state";
    }
}

bool in_phase(const Instance *instance, int phases, const char *action) {
    if (!instance) return false;
    if (instance->state->phase & phases) return true;
    return REFUSE(instance, "call out of order: cannot %s %s", action, phase_in_words(instance->state->phase));
}

bool unsupported(const Instance *instance, const char *function) {
    return instance && REFUSE(instance, "%s is not supported", function);
}
