/* Somebody else's FMU, in FMI 2 and 3: an electric heater with a well-mixed volume, in kelvin, kg/h and kW.
 *
 *     capacity dT/dt = flow cp (T_in - T) + 1000 gain[1] gain[2] power
 */
#include <math.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

enum { FLOW, T_IN, POWER, T_OUT, HEAT, STORED, CAPACITY, T_START, OFFSET, FAIL_AT, GAIN, GAIN_2, ON, MODE, CALLS, SIZE };

typedef struct {
    double values[SIZE], time;
    bool started;
} State;

typedef struct {
    State state;
    void (*log2)(void *, const char *, int, const char *, const char *, ...);
    void (*log3)(void *, int, const char *, const char *);
    void *environment;
} Instance;

static Instance *make(void) {
    Instance *c = calloc(1, sizeof *c);
    double *v = c->state.values;
    v[T_IN] = v[T_START] = 293.15, v[CAPACITY] = 1e5, v[FAIL_AT] = 1e30, v[GAIN] = v[GAIN_2] = v[ON] = 1, v[MODE] = 10;
    return c;
}

static double *values(Instance *c) {
    double *v = c->state.values;
    if (!c->state.started) v[T_OUT] = v[T_START] + v[OFFSET];
    v[STORED] = v[CAPACITY] * v[T_OUT];
    return v;
}

static int step(Instance *c, double time, double dt) {
    double *v = values(c);
    if (!(dt > 0) || fabs(time - c->state.time) > 1e-6 || time + dt > v[FAIL_AT]) {
        if (c->log2) c->log2(c->environment, "heater", 3, "error", "the fuse blew at %d s", (int)v[FAIL_AT]);
        if (c->log3) c->log3(c->environment, 3, "error", "the fuse blew");
        return 3;
    }
    /* Backward Euler, so that the end temperature is also the one that carries the step's heat. */
    double rate = v[FLOW] / 3600 * 4182;
    v[HEAT] = v[ON] * (v[MODE] == 20 ? 0.5 : 1) * v[GAIN] * v[GAIN_2] * v[POWER];
    v[T_OUT] = (v[CAPACITY] * v[T_OUT] + dt * (rate * v[T_IN] + 1000 * v[HEAT])) / (v[CAPACITY] + dt * rate);
    v[CALLS]++, c->state.time += dt;
    return 0;
}

/* In FMI 3 the two gains are one array. */
#define EACH(action, is_array) \
    for (size_t i = 0, k = 0; i < n; i++) for (unsigned r = vr[i]; r <= vr[i] + (is_array && vr[i] == GAIN); r++, k++) action; \
    return 0;
#define ACCESSORS(version, name, type) \
    int fmi##version##Get##name(Instance *c, const unsigned *vr, size_t n, type *x) { EACH(x[k] = values(c)[r], version == 3) } \
    int fmi##version##Set##name(Instance *c, const unsigned *vr, size_t n, type *x) { EACH(values(c)[r] = x[k], version == 3) }
#define COMMON(version, State_) \
    int fmi##version##ExitInitializationMode(Instance *c) { values(c), c->state.started = true; return 0; } \
    int fmi##version##Terminate(Instance *c) { return 0; } \
    void fmi##version##FreeInstance(Instance *c) { free(c); } \
    int fmi##version##DoStep(Instance *c, double time, double dt) { return step(c, time, dt); } \
    int fmi##version##GetFMU##State_(Instance *c, void **s) { *s = memcpy(malloc(sizeof(State)), c, sizeof(State)); return 0; } \
    int fmi##version##SetFMU##State_(Instance *c, void *s) { memcpy(c, s, sizeof(State)); return 0; } \
    int fmi##version##FreeFMU##State_(Instance *c, void **s) { free(*s); return 0; }

COMMON(2, state)
ACCESSORS(2, Real, double)
ACCESSORS(2, Integer, int)
ACCESSORS(2, Boolean, int)
int fmi2SetupExperiment(Instance *c, int has_tolerance, double tolerance, double start) { c->state.time = start; return 0; }
int fmi2EnterInitializationMode(Instance *c) { return 0; }
int fmi2SetString(Instance *c, const unsigned *vr, size_t n, char **x) { values(c)[GAIN] = atof(*x); return 0; }

void *fmi2Instantiate(char *name, int type, char *guid, char *resources, void **callbacks) {
    Instance *c = make();
    c->log2 = callbacks[0], c->environment = callbacks[4];
    return c;
}

COMMON(3, State)
ACCESSORS(3, Float64, double)
ACCESSORS(3, Int32, int)
ACCESSORS(3, Int64, long long)
ACCESSORS(3, Boolean, bool)
int fmi3EnterInitializationMode(Instance *c, bool has_tolerance, double tolerance, double start) { c->state.time = start; return 0; }
int fmi3SetString(Instance *c, const unsigned *vr, size_t n, char **x) { return fmi2SetString(c, vr, n, x); }

void *fmi3InstantiateCoSimulation(char *name, char *token, char *resources, bool visible, bool logging, bool events,
                                  bool early, void *required, size_t count, void *environment, void *log) {
    Instance *c = make();
    c->log3 = log, c->environment = environment;
    return c;
}
