/* Saving, restoring and serialising the state. Kernels trust their memory, so bytes from outside are checked first. */
#include <stdlib.h>
#include <string.h>

#include "instance.h"

/* FNV-1a, over all that follows the checksum itself. */
static uint64_t checksum(const void *state) {
    uint64_t hash = 0xCBF29CE484222325u;
    for (size_t i = offsetof(State, time); i < STATE_SIZE; i++) {
        hash = (hash ^ ((const uint8_t *)state)[i]) * 0x100000001B3u;
    }
    return hash;
}

static bool is_given(const Instance *instance, const void *pointer) {
    return instance && (pointer || REFUSE(instance, "a null pointer was given for a saved state"));
}

static bool is_ours(const Instance *instance, const void *saved) {
    if (!is_given(instance, saved)) return false;
    if (strncmp(saved, MODEL.guid, sizeof instance->state->guid) == 0) return true;
    return REFUSE(instance, "the saved state comes from another FMU");
}

static bool copy_state(const Instance *instance, const void *source, void **copy) {
    void *made = malloc(STATE_SIZE);
    if (!made) return REFUSE(instance, "out of memory");
    *copy = memcpy(made, source, STATE_SIZE);
    return true;
}

static bool refuse_size(const Instance *instance, size_t size) {
    return REFUSE(instance, "a saved state of this FMU takes %lu bytes, not %lu", (unsigned long)STATE_SIZE,
                  (unsigned long)size);
}

bool save_state(Instance *instance, void **saved) {
    if (!is_given(instance, saved)) return false;
    if (!*saved) return copy_state(instance, instance->state, saved);
    if (!is_ours(instance, *saved)) return false;
    memcpy(*saved, instance->state, STATE_SIZE);
    return true;
}

bool restore_state(Instance *instance, const void *saved) {
    if (!is_ours(instance, saved)) return false;
    memcpy(instance->state, saved, STATE_SIZE);
    return true;
}

bool free_state(Instance *instance, void **saved) {
    if (!saved || !*saved) return instance != NULL;
    if (!is_ours(instance, *saved)) return false;
    free(*saved);
    *saved = NULL;
    return true;
}

bool serialised_size(Instance *instance, const void *saved, size_t *size) {
    if (!is_ours(instance, saved) || !is_given(instance, size)) return false;
    *size = STATE_SIZE;
    return true;
}

bool serialise_state(Instance *instance, const void *saved, void *bytes, size_t size) {
    if (!is_ours(instance, saved) || !is_given(instance, bytes)) return false;
    if (size < STATE_SIZE) return refuse_size(instance, size);
    uint64_t sum = checksum(saved);
    memcpy(bytes, saved, STATE_SIZE);
    memcpy((char *)bytes + offsetof(State, checksum), &sum, sizeof sum);
    return true;
}

bool deserialise_state(Instance *instance, const void *bytes, size_t size, void **saved) {
    if (!is_given(instance, bytes) || !is_given(instance, saved)) return false;
    if (size >= sizeof(State) && !is_ours(instance, bytes)) return false;
    if (size != STATE_SIZE) return refuse_size(instance, size);
    uint64_t sum = checksum(bytes);
    if (memcmp((const char *)bytes + offsetof(State, checksum), &sum, sizeof sum) != 0) {
        return REFUSE(instance, "the saved state is damaged");
    }
    return copy_state(instance, bytes, saved);
}
