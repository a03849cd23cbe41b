"""Finding where in a piece of time a regulator would switch, by trying it on a copy of its inputs. Compiled."""

import math

from ...components.compiler.calls import call_step
from .plan import SLACK, Plan

ALL = -1


def switching_time(plan: Plan, time: float, dt: float) -> float:
    """How far into the piece just solved the first regulator switches, rounded up to the resolution, or infinity.

    The readings are taken as linear over the piece, so this costs no further call of any other block.
    """
    first = math.inf
    for regulator in range(plan.regulators):
        if _would_switch(plan, regulator, time + dt, 1.0, ALL):
            before, after = 0, int((dt - SLACK) / plan.resolution) + 1
            while after - before > 1:
                middle = (before + after) // 2
                if _would_switch(plan, regulator, time + middle * plan.resolution, middle * plan.resolution / dt, ALL):
                    after = middle
                else:
                    before = middle
            first = min(first, after * plan.resolution, dt)
    return first


def is_doubtful(plan: Plan, time: float) -> bool:
    """Whether a regulator would switch at `time`, the piece's end, if one of its sensors were half a piece behind.

    A quick block is: it follows the mean of what flows into it. While a tank cools fast, a collector on it then looks
    the warmer of the two, and their pump would never stop.
    """
    for regulator in range(plan.regulators):
        inputs = plan.inputs[plan.regulator_block[regulator]]
        for reading in range(plan.readings):
            is_own = 0 <= plan.reading_target[reading] - inputs < plan.regulator_input_size[regulator]
            if is_own and plan.reading_is_sensor[reading] and _would_switch(plan, regulator, time, 0.5, reading):
                return True
    return False


def _would_switch(plan: Plan, regulator: int, time: float, share: float, lagging: int) -> bool:
    """Whether it decides otherwise on the readings at the piece's end, the `lagging` one or `ALL` having gone only
    `share` of the way there."""
    memory, block, size = plan.memory, plan.regulator_block[regulator], plan.regulator_input_size[regulator]
    inputs, trial = plan.inputs[block], plan.trial
    outputs = trial + size + plan.regulator_state_size[regulator]
    for offset in range(size):
        memory[trial + offset] = memory[inputs + offset]
    for reading in range(plan.readings):
        offset = plan.reading_target[reading] - inputs
        if 0 <= offset < size:
            end, lag = memory[plan.reading_source[reading]], 1 - share if lagging in (ALL, reading) else 0.0
            memory[trial + offset] = end + lag * (memory[inputs + offset] - end)
    state = plan.state[block] + plan.state_size
    call_step(plan.kernel[block], memory, plan.parameters[block], trial, state, trial + size, outputs, time, 0.0)
    for switch in range(plan.switch_start[regulator], plan.switch_start[regulator + 1]):
        if memory[trial + size + plan.switch_offset[switch]] != memory[plan.switch_slot[switch]]:
            return True
    return False
