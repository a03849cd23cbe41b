"""Finding where in a piece of time a regulator would switch, by trying it on a copy of its inputs. Compiled."""

import math

from ...components.compiler.calls import call_step
from .plan import SLACK, Plan


def switching_time(plan: Plan, time: float, dt: float) -> float:
    """How far into the piece just solved the first regulator switches, rounded up to the resolution, or infinity.

    The readings are taken as linear over the piece, so this costs no further call of any other block.
    """
    first = math.inf
    for regulator in range(plan.regulators):
        if _would_switch(plan, regulator, time + dt, 1.0):
            before, after = 0, int((dt - SLACK) / plan.resolution) + 1
            while after - before > 1:
                middle = (before + after) // 2
                if _would_switch(plan, regulator, time + middle * plan.resolution, middle * plan.resolution / dt):
                    after = middle
                else:
                    before = middle
            first = min(first, after * plan.resolution, dt)
    return first


def _would_switch(plan: Plan, regulator: int, time: float, share: float) -> bool:
    """Whether it decides otherwise on readings that have gone `share` of the way to those at the piece's end."""
    memory, block, size = plan.memory, plan.regulator_block[regulator], plan.regulator_input_size[regulator]
    inputs, trial = plan.inputs[block], plan.trial
    outputs = trial + size + plan.regulator_state_size[regulator]
    for offset in range(size):
        memory[trial + offset] = memory[inputs + offset]
    for reading in range(plan.readings):
        offset = plan.reading_target[reading] - inputs
        if 0 <= offset < size:
            end = memory[plan.reading_source[reading]]
            memory[trial + offset] = end + (1 - share) * (memory[inputs + offset] - end)
    state = plan.state[block] + plan.state_size
    call_step(plan.kernel[block], memory, plan.parameters[block], trial, state, trial + size, outputs, time, 0.0)
    for switch in range(plan.switch_start[regulator], plan.switch_start[regulator + 1]):
        if memory[trial + size + plan.switch_offset[switch]] != memory[plan.switch_slot[switch]]:
            return True
    return False
