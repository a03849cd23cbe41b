/* Calling the compiled code: one block's own kernels, or the master that couples several. */
#include <math.h>
#include <string.h>

#include "instance.h"

static const char *explain(const Block *block, int32_t status) {
    for (const Failure *failure = block->failures; failure->message; failure++) {
        if (failure->status == status) return failure->message;
    }
    return "its kernel returned an unknown status";
}

static bool refuse_step(const Instance *instance, const Block *block, int32_t status, double time) {
    return REFUSE(instance, "%s failed at %.10g s: %s", block->name, time, explain(block, status));
}

static bool refuse_value(const Instance *instance, size_t slot, double time) {
    const char *owner = "the system", *name = slot < MODEL.size ? MODEL.variables[slot].name : NULL;
    for (const Block *block = MODEL.blocks; block < MODEL.blocks + MODEL.block_count; block++) {
        if (slot - block->outputs < block->output_size || slot - block->next_state < block->state_size) {
            owner = block->name;
        }
    }
    return REFUSE(instance, "%s failed at %.10g s: %s is not a finite number", owner, time, name ? name : "a value");
}

static bool are_finite(const Instance *instance, size_t first, size_t count, double time) {
    for (size_t slot = first; slot < first + count; slot++) {
        if (!isfinite(instance->state->memory[slot])) return refuse_value(instance, slot, time);
    }
    return true;
}

static bool advance_block(Instance *instance, const Block *block, double time, double dt) {
    double *memory = instance->state->memory;
    int32_t status = block->step(memory + block->parameters, memory + block->inputs, memory + block->state,
                                 memory + block->next_state, memory + block->outputs, time, dt);
    if (status != 0) return refuse_step(instance, block, status, time);
    if (!are_finite(instance, block->outputs, block->output_size, time)) return false;
    if (!are_finite(instance, block->next_state, block->state_size, time)) return false;
    if (dt > 0) memcpy(memory + block->state, memory + block->next_state, block->state_size * sizeof(double));
    return true;
}

static bool advance_system(Instance *instance, const Master *master, double time, double dt) {
    double *memory = instance->state->memory;
    bool had_converged = memory[master->unconverged] == 0;
    int32_t status = master->advance(instance->plan, memory + master->row, time, dt, 1);
    if (status == master->kernel_failed) {
        const Block *block = &MODEL.blocks[(size_t)memory[master->fault_block]];
        return refuse_step(instance, block, (int32_t)memory[master->fault_status], memory[master->fault_time]);
    }
    if (status != 0) return refuse_value(instance, (size_t)memory[master->fault_slot], memory[master->fault_time]);
    /* The status stays OK, since EnergyPlus takes a warning as fatal. */
    if (had_converged && memory[master->unconverged] > 0) {
        log_line(&instance->logger, STATUS_WARNING, "a loop did not converge in the step from %.10g s", time);
    }
    return true;
}

/* With a `dt` of zero nothing advances, and the outputs are the instantaneous ones. */
bool advance_model(Instance *instance, double time, double dt) {
    double *memory = instance->state->memory;
    for (size_t i = 0; i < MODEL.copy_count; i++) memory[MODEL.copies[i].target] = memory[MODEL.copies[i].source];
    if (MODEL.master) return advance_system(instance, MODEL.master, time, dt);
    return advance_block(instance, MODEL.blocks, time, dt);
}

static bool warm_up(Instance *instance, const Master *master, double start) {
    for (double done = 0; done < master->warm_up; done += master->warm_up_interval) {
        double dt = fmin(master->warm_up_interval, master->warm_up - done);
        if (!advance_model(instance, start - master->warm_up + done, dt)) return false;
    }
    return true;
}

/* Work out the start state and the first outputs from the parameters and inputs alone. */
bool start_model(Instance *instance) {
    double *memory = instance->state->memory, time = instance->state->time;
    for (size_t slot = 0; slot < MODEL.size; slot++) {
        Causality causality = MODEL.variables[slot].causality;
        if (causality != PARAMETER && causality != INPUT) memory[slot] = MODEL.start[slot];
    }
    for (const Block *block = MODEL.blocks; block < MODEL.blocks + MODEL.block_count; block++) {
        int32_t status = block->initialise(memory + block->parameters, memory + block->state);
        if (status != 0) return REFUSE(instance, "%s: %s", block->name, explain(block, status));
        memcpy(memory + block->next_state, memory + block->state, block->state_size * sizeof(double));
    }
    if (!MODEL.master) return advance_model(instance, time, 0);
    return advance_model(instance, time - MODEL.master->warm_up, 0) && warm_up(instance, MODEL.master, time);
}
