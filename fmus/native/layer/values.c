/* Getting and setting variables by value reference. */
#include <math.h>

#include "instance.h"

static double load(const void *values, size_t index, int kinds, size_t width) {
    if (kinds == REAL) return ((const double *)values)[index];
    double value = width == 1   ? ((const uint8_t *)values)[index]
                   : width == 4 ? ((const int32_t *)values)[index]
                                : (double)((const int64_t *)values)[index];
    return kinds == FLAG ? value != 0 : value;
}

static void store(void *values, size_t index, int kinds, size_t width, double value) {
    if (kinds == REAL) ((double *)values)[index] = value;
    else if (width == 1) ((uint8_t *)values)[index] = (uint8_t)value;
    else if (width == 4) ((int32_t *)values)[index] = (int32_t)value;
    else ((int64_t *)values)[index] = (int64_t)value;
}

static bool are_known(const Instance *instance, int kinds, const uint32_t references[], size_t count,
                      const void *values) {
    if (!instance) return false;
    if (count > 0 && (!references || !values)) return REFUSE(instance, "a null pointer was given for an array");
    for (size_t i = 0; i < count; i++) {
        size_t slot = (size_t)references[i] - 1;
        if (slot >= MODEL.size || MODEL.variables[slot].causality == HIDDEN) {
            return REFUSE(instance, "unknown value reference %lu", (unsigned long)references[i]);
        }
        if (!(MODEL.variables[slot].kind & kinds)) {
            return REFUSE(instance, "%s is not of the type that this function takes", MODEL.variables[slot].name);
        }
    }
    return true;
}

bool get_values(Instance *instance, int kinds, const uint32_t references[], size_t count, void *values, size_t width) {
    if (!are_known(instance, kinds, references, count, values)) return false;
    const State *state = instance->state;
    for (size_t i = 0; i < count; i++) {
        size_t slot = references[i] - 1;
        Causality causality = MODEL.variables[slot].causality;
        if ((causality == OUTPUT || causality == LOCAL) && state->phase != STEPPING) {
            if (!in_phase(instance, INITIALISING | TERMINATED, "get an output") || !refresh(instance)) return false;
        }
        store(values, i, kinds, width, causality == INDEPENDENT ? state->time : state->memory[slot]);
    }
    return true;
}

static bool may_set(const Instance *instance, const Variable *variable, double value) {
    if (variable->causality != PARAMETER && variable->causality != INPUT) {
        return REFUSE(instance, "%s cannot be set: it is neither a parameter nor an input", variable->name);
    }
    if (variable->causality == PARAMETER && instance->state->phase == STEPPING) {
        return REFUSE(instance, "call out of order: cannot set parameter %s after initialisation", variable->name);
    }
    if (!isfinite(value)) return REFUSE(instance, "%s: %g is not a finite number", variable->name, value);
    if (value < variable->minimum || value > variable->maximum) {
        return REFUSE(instance, "%s: %.10g is out of range; valid: %s", variable->name, value, variable->valid);
    }
    return true;
}

/* As in a scenario file, changing a parameter selects the law that uses it, unless the host chooses the law itself. */
static void assign(State *state, size_t slot, double value) {
    const Variable *variable = &MODEL.variables[slot];
    uint8_t *was_set = (uint8_t *)(state->memory + MODEL.size);
    if (variable->selects != 0 && value != MODEL.start[slot] && !was_set[variable->selector]) {
        state->memory[variable->selector] = variable->selects;
    }
    state->memory[slot] = value;
    was_set[slot] = true;
    state->is_fresh = false;
}

bool set_values(Instance *instance, int kinds, const uint32_t references[], size_t count, const void *values,
                size_t width) {
    if (!are_known(instance, kinds, references, count, values)) return false;
    if (!in_phase(instance, INSTANTIATED | INITIALISING | STEPPING, "set a value")) return false;
    for (size_t i = 0; i < count; i++) {
        if (!may_set(instance, &MODEL.variables[references[i] - 1], load(values, i, kinds, width))) return false;
    }
    for (size_t i = 0; i < count; i++) assign(instance->state, references[i] - 1, load(values, i, kinds, width));
    return true;
}
