"""Solving one step: Gauss-Seidel sweeps over each loop, accelerated on its torn temperatures. Compiled."""

import math

from ...components.compiler.calls import call_step
from ...components.core import OK
from .plan import DEPTH, FAILED, FAULT_BLOCK, FAULT_SLOT, FAULT_STATUS, NOT_CONVERGED, NOT_FINITE, SWEEPS, Plan

MAX_SWEEPS = 60
DAMPED_FROM = 30
LONGEST_LEAP = 30.0  # kelvin, beyond the last sweep's own result


def solve(plan: Plan, time: float, dt: float) -> int:
    """Write every block's next state and outputs for this step."""
    memory, result, most = plan.memory, OK, 1
    for stage in range(plan.stages):
        first, stop = plan.tear_start[stage], plan.tear_start[stage + 1]
        for tear in range(first, stop):
            memory[plan.guesses + tear] = memory[plan.tear_source[tear]]
        sweeps = remembered = 0
        while True:
            status = _sweep(plan, stage, sweeps == 0, time, dt)
            if status != OK:
                return status
            sweeps += 1
            if _settled(plan, first, stop):
                break
            if sweeps == MAX_SWEEPS:
                result = NOT_CONVERGED
                break
            remembered = _improve_guesses(plan, first, stop, sweeps, remembered)
        most = max(most, sweeps)
    memory[SWEEPS] += most
    return result


def _differ(plan: Plan, new: float, old: float, is_temperature: int) -> bool:
    """Whether a wire has moved. A flow that is off by a hundredth of the tolerance, relatively, carries about as much
    heat as a temperature that is off by the tolerance. A NaN always has moved."""
    return not abs(new - old) <= (plan.tolerance if is_temperature else plan.tolerance * (0.01 * abs(new) + 1e-9))


def _sweep(plan: Plan, stage: int, is_first: bool, time: float, dt: float) -> int:
    """Call in turn each block of a stage whose inputs have moved."""
    memory = plan.memory
    for call in range(plan.call_start[stage], plan.call_start[stage + 1]):
        wire, stop = plan.wire_start[call], plan.wire_start[call + 1]
        if not (is_first and plan.call_forced[call]):
            while wire < stop and not (
                memory[plan.wire_flow[wire]] != 0
                and _differ(
                    plan, memory[plan.wire_source[wire]], memory[plan.wire_target[wire]], plan.wire_is_temperature[wire]
                )
            ):
                wire += 1
            if wire == stop:
                continue
        for wire in range(plan.wire_start[call], stop):
            value = memory[plan.wire_source[wire]]
            if not math.isfinite(value):
                memory[FAULT_SLOT] = plan.wire_source[wire]
                return NOT_FINITE
            memory[plan.wire_target[wire]] = value
        block = plan.call_block[call]
        status = call_step(
            plan.kernel[block], memory, plan.parameters[block], plan.inputs[block], plan.state[block],
            plan.state[block] + plan.state_size, plan.outputs[block], time, dt,
        )  # fmt: skip
        if status != OK:
            memory[FAULT_BLOCK], memory[FAULT_STATUS] = block, status
            return FAILED
    return OK


def _settled(plan: Plan, first: int, stop: int) -> bool:
    memory = plan.memory
    for tear in range(first, stop):
        if memory[plan.tear_flow[tear]] != 0 and _differ(
            plan, memory[plan.tear_source[tear]], memory[plan.guesses + tear], plan.tear_is_temperature[tear]
        ):
            return False
    return True


def _improve_guesses(plan: Plan, first: int, stop: int, sweeps: int, remembered: int) -> int:
    """Anderson's method: guess the blend of past results whose residuals cancel best.

    Each tear's workspace holds its last residual and result, then for each remembered sweep the change in both,
    the residuals' changes being kept orthonormal. Returns how many sweeps are now remembered. Flows and signals take
    their last result. A loop that is still moving after many sweeps is damped instead, which settles an oscillation.
    """
    memory, width = plan.memory, 2 * DEPTH + 2
    rows = range(plan.workspace + first * width, plan.workspace + stop * width, width)
    remembered %= DEPTH
    new, size = 2 + 2 * remembered, 0.0
    for tear in range(first, stop):
        row, result = plan.workspace + tear * width, memory[plan.tear_source[tear]]
        is_live = plan.tear_is_temperature[tear] != 0 and memory[plan.tear_flow[tear]] != 0
        residual = result - memory[plan.guesses + tear] if is_live else 0.0
        memory[row + new], memory[row + new + 1] = residual - memory[row], result - memory[row + 1] if is_live else 0.0
        memory[row], memory[row + 1] = residual, result
        size += memory[row + new] ** 2
        memory[plan.guesses + tear] += (result - memory[plan.guesses + tear]) / 2
        if sweeps < DAMPED_FROM:
            memory[plan.guesses + tear] = result
    if sweeps == 1 or sweeps >= DAMPED_FROM or not size > 0:
        return 0

    left = size
    for old in range(2, new, 2):
        left -= _dot(plan, rows, old, new) ** 2
    if left < 1e-4 * size:  # The newest change adds no direction, so it replaces the older ones.
        for row in rows:
            memory[row + 2], memory[row + 3] = memory[row + new], memory[row + new + 1]
        new, left = 2, size
    for old in range(2, new, 2):
        overlap = _dot(plan, rows, old, new)
        for row in rows:
            memory[row + new] -= overlap * memory[row + old]
            memory[row + new + 1] -= overlap * memory[row + old + 1]
    scale = 1 / math.sqrt(left)
    for row in rows:
        memory[row + new] *= scale
        memory[row + new + 1] *= scale

    for old in range(2, new + 2, 2):
        overlap = _dot(plan, rows, old, 0)
        for tear in range(first, stop):
            memory[plan.guesses + tear] -= overlap * memory[plan.workspace + tear * width + old + 1]
    for tear in range(first, stop):
        result = memory[plan.tear_source[tear]]
        memory[plan.guesses + tear] = min(
            max(memory[plan.guesses + tear], result - LONGEST_LEAP), result + LONGEST_LEAP
        )
    return new // 2


def _dot(plan: Plan, rows: range, one: int, other: int) -> float:
    total = 0.0
    for row in rows:
        total += plan.memory[row + one] * plan.memory[row + other]
    return total
