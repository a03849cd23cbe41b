/* A co-simulation host for FMI 1, 2 and 3 with no Python in its process. It reads one command a line:
 *
 *     load FMI BINARY PREFIX GUID RESOURCES    instantiate    initialise TIME    reset    terminate    free
 *     set REFERENCE VALUE    get REFERENCE    step DT COUNT    write FILE    read FILE
 *
 * It answers each with the FMU's status and a number: the value for `get`, and the seconds taken for `step`.
 * `write` and `read` serialise and restore the state. The FMU's log goes to standard error.
 */
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "fmi1Functions.h"
#include "fmi2FunctionTypes.h"
#include "fmi3FunctionTypes.h"

#ifdef _WIN32
#include <windows.h>
#define dlopen(path, flags) LoadLibraryA(path)
#define dlsym GetProcAddress
#define dlerror() "the binary, or a function of it, cannot be loaded"
#else
#include <dlfcn.h>
#endif

static int fmi;
static char binary[1024], prefix[1024], guid[1024], resources[4096];
static void *library, *instance;
static double now, answer;

static void *require(void *pointer, const char *problem) {
    if (pointer) return pointer;
    fprintf(stderr, "%s\n", problem ? problem : dlerror());
    exit(1);
}

/* The function whose name, after the version's prefix, is `name`. */
static void *find(const char *name) {
    char whole[2048];
    snprintf(whole, sizeof whole, "%s%s", prefix, name);
    return require((void *)dlsym(library, whole), NULL);
}

#define FMI1(name) ((fmi1##name##TYPE *)find(#name))
#define FMI2(name) ((fmi2##name##TYPE *)find(#name))
#define FMI3(name) ((fmi3##name##TYPE *)find(#name))
#define BY_VERSION(one, two, three) (fmi == 1 ? (int)(one) : fmi == 2 ? (int)(two) : (int)(three))

static void log_formatted(void *environment, const char *name, int status, const char *category, const char *format,
                          ...) {
    va_list arguments;
    va_start(arguments, format);
    vfprintf(stderr, format, arguments);
    va_end(arguments);
    fputc('\n', stderr);
}

static void log_plain(void *environment, fmi3Status status, const char *category, const char *message) {
    fprintf(stderr, "%s\n", message);
}

static int instantiate(void) {
    static const fmi1CallbackFunctions one = {(fmi1CallbackLogger)log_formatted, calloc, free, NULL};
    static const fmi2CallbackFunctions two = {(fmi2CallbackLogger)log_formatted, calloc, free, NULL, NULL};
    if (fmi == 1) instance = FMI1(InstantiateSlave)("host", guid, resources, "", 0, 0, 0, one, 0);
    if (fmi == 2) instance = FMI2(Instantiate)("host", fmi2CoSimulation, guid, resources, &two, 0, 0);
    if (fmi == 3) instance = FMI3(InstantiateCoSimulation)("host", guid, NULL, 0, 0, 0, 0, NULL, 0, NULL, log_plain, NULL);
    return instance ? fmi2OK : fmi2Error;
}

static int initialise(double start) {
    now = start;
    if (fmi == 1) return FMI1(InitializeSlave)(instance, start, 0, 0);
    int status = fmi == 2 ? (int)FMI2(SetupExperiment)(instance, 0, 0, start, 0, 0)
                          : (int)FMI3(EnterInitializationMode)(instance, 0, 0, start, 0, 0);
    if (status == fmi2OK && fmi == 2) status = FMI2(EnterInitializationMode)(instance);
    return status == fmi2OK ? (int)FMI2(ExitInitializationMode)(instance) : status;
}

static int step(double dt, long count) {
    void *function = find("DoStep");
    int status = fmi2OK;
    bool event, stop, early;
    double reached;
    clock_t began = clock();
    for (; count > 0 && status == fmi2OK; count--) {
        status = BY_VERSION(((fmi1DoStepTYPE *)function)(instance, now, dt, 1),
                            ((fmi2DoStepTYPE *)function)(instance, now, dt, 1),
                            ((fmi3DoStepTYPE *)function)(instance, now, dt, 1, &event, &stop, &early, &reached));
        if (status == fmi2OK) now += dt;
    }
    answer = (double)(clock() - began) / CLOCKS_PER_SEC;
    return status;
}

/* FMI 2 and 3 spell these functions differently, and type them alike. */
#define SAVING(two, three) ((fmi2##two##TYPE *)find(fmi == 2 ? #two : #three))

/* The file holds the host's time, then the FMU's bytes. */
static int write_state(const char *path) {
    void *state = NULL;
    size_t size = 0;
    int status = SAVING(GetFMUstate, GetFMUState)(instance, &state);
    status |= SAVING(SerializedFMUstateSize, SerializedFMUStateSize)(instance, state, &size);
    char *bytes = require(calloc(size + 1, 1), "out of memory");
    status |= SAVING(SerializeFMUstate, SerializeFMUState)(instance, state, bytes, size);
    FILE *file = require(fopen(path, "wb"), "the state's file cannot be written");
    fwrite(&now, sizeof now, 1, file);
    fwrite(bytes, 1, size, file);
    fclose(file);
    free(bytes);
    return status | SAVING(FreeFMUstate, FreeFMUState)(instance, &state);
}

/* The buffer is exactly as long as the bytes, so that a sanitizer sees any reading beyond them. */
static int read_state(const char *path) {
    FILE *file = require(fopen(path, "rb"), "the state's file cannot be read");
    fseek(file, 0, SEEK_END);
    size_t length = (size_t)ftell(file), size = length > sizeof now ? length - sizeof now : 0;
    rewind(file);
    double time;
    char *bytes = malloc(size);
    void *state = NULL;
    int status = fread(&time, sizeof time, 1, file) == 1 && fread(bytes, 1, size, file) == size ? fmi2OK : fmi2Error;
    if (status == fmi2OK) status = SAVING(DeSerializeFMUstate, DeserializeFMUState)(instance, bytes, size, &state);
    if (status == fmi2OK) status = SAVING(SetFMUstate, SetFMUState)(instance, state);
    if (status == fmi2OK) now = time;
    fclose(file);
    free(bytes);
    return status | SAVING(FreeFMUstate, FreeFMUState)(instance, &state);
}

static int obey(const char *line) {
    char path[1024];
    unsigned reference;
    double number;
    long count;
    if (sscanf(line, "load %d %1023s %1023s %1023s %4095s", &fmi, binary, prefix, guid, resources) == 5) {
        library = require(dlopen(binary, RTLD_NOW), NULL);
        return fmi2OK;
    }
    if (sscanf(line, "set %u %lf", &reference, &number) == 2) {
        return fmi == 3 ? (int)FMI3(SetFloat64)(instance, &reference, 1, &number, 1)
                        : (int)FMI2(SetReal)(instance, &reference, 1, &number);
    }
    if (sscanf(line, "get %u", &reference) == 1) {
        return fmi == 3 ? (int)FMI3(GetFloat64)(instance, &reference, 1, &answer, 1)
                        : (int)FMI2(GetReal)(instance, &reference, 1, &answer);
    }
    if (sscanf(line, "initialise %lf", &number) == 1) return initialise(number);
    if (sscanf(line, "step %lf %ld", &number, &count) == 2) return step(number, count);
    if (sscanf(line, "write %1023[^\r\n]", path) == 1) return write_state(path);
    if (sscanf(line, "read %1023[^\r\n]", path) == 1) return read_state(path);
    if (strcmp(line, "instantiate\n") == 0) return instantiate();
    if (strcmp(line, "reset\n") == 0) return fmi == 1 ? (int)FMI1(ResetSlave)(instance) : (int)FMI2(Reset)(instance);
    if (strcmp(line, "terminate\n") == 0) {
        return fmi == 1 ? (int)FMI1(TerminateSlave)(instance) : (int)FMI2(Terminate)(instance);
    }
    if (strcmp(line, "free\n") != 0) require(NULL, "unknown command");
    (fmi == 1 ? FMI1(FreeSlaveInstance) : FMI2(FreeInstance))(instance);
    instance = NULL;
    return fmi2OK;
}

int main(void) {
    char line[8192];
    while (fgets(line, sizeof line, stdin)) {
        answer = 0;
        int status = obey(line);
        printf("answer %d %.17g\n", status, answer);
    }
    return 0;
}
