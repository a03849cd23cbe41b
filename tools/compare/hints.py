"""Differences that are more likely a slip in units or in time than one between the models."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...components.core import KELVIN
from ...components.core.calendar import DAY, HOUR, YEAR
from .pair import Pair
from .signals import Signal

CLOSER = 0.6
"""A slip is likely if undoing it leaves no more than this share of the RMSE."""

_SUMMER = (90 * DAY, 297 * DAY)
_FACTORS = {
    3.6: "kJ/hr against W",
    3600: "kg/hr against kg/s, or kJ/hr against kW",
    1000: "kW against W",
    60: "per minute against per second",
    3.6e6: "J against kWh",
}


def hints(ours: Signal, reference: Signal, pair: Pair) -> Iterator[str]:
    if pair.figures["rmse"] <= 1e-9 * np.abs(pair.reference).max():
        return
    if abs(abs(pair.figures["bias"]) - KELVIN) < 15 and np.std(pair.ours - pair.reference) < 15:
        yield "the two differ by about 273, as kelvin and degC do; give the unit with --unit"
    elif found := _factor(pair):
        factor, cause = found
        times = f"{factor:g} times ours" if abs(factor) >= 1 else f"ours divided by {1 / factor:g}"
        yield f"the reference is about {times}, a factor that suggests {cause}"
        ours = replace(ours, values=ours.values * factor)
    if shift := _shift(ours, reference):
        yield shift


def _factor(pair: Pair) -> tuple[float, str] | None:
    weights = pair.intervals.durations
    own, other = np.abs(pair.ours) @ weights, np.abs(pair.reference) @ weights
    if not own or not other:
        return None
    if np.abs(pair.ours + pair.reference) @ weights < 0.2 * other:
        return -1, "the opposite sign convention"
    causes = {factor: f"{cause}; give the unit with --unit" for factor, cause in _FACTORS.items()}
    for seconds in (1, HOUR):
        if not 0.6 < (steps := pair.intervals.step / seconds) < 1.6:
            causes.setdefault(steps, "an amount in each row against a rate; give the unit with --unit")
    for factor, cause in causes.items():
        for candidate in (factor, 1 / factor):
            if abs(np.log(other / own / candidate)) < 0.12:
                return candidate, cause
    return None


def _shift(ours: Signal, reference: Signal) -> str:
    """Try one step of either signal and one hour, both ways; then an hour in summer only."""
    steps = [signal.intervals.step for signal in (ours, reference)]
    sizes = [size for size in dict.fromkeys((HOUR, *steps)) if max(steps) / 100 < size <= DAY]
    pairs = {
        shift: Pair.aligned(ours.shifted(shift), reference, "") for shift in (0.0, *sizes, *(-size for size in sizes))
    }
    for summer_only in (False, True):
        errors = {shift: _rmse(pair, pairs[0], summer_only) for shift, pair in pairs.items()}
        best = min(errors, key=errors.__getitem__)
        if errors[best] < CLOSER * errors[0] and (abs(best) == HOUR or not summer_only):
            size = "one hour" if abs(best) == HOUR else f"one step ({abs(best):g} s)"
            size += ", which is one step," * (abs(best) == HOUR and HOUR in steps)
            cause = "whether each time marks the start or the end of its row" + ", and the time zone" * (
                abs(best) == HOUR
            )
            return (
                f"a shift of {size} is likely{' in summer' * summer_only}: ours seems "
                f"{'early' if best > 0 else 'late'}, and moving it takes the RMSE from {errors[0]:.3g} to "
                f"{errors[best]:.3g}. Check {'daylight saving' if summer_only else cause}"
            )
    return ""


def _rmse(pair: Pair, unshifted: Pair, summer_only: bool) -> float:
    """Infinite if too few points are left to judge by."""
    if summer_only:
        pair, unshifted = (
            item.where(np.digitize(item.intervals.ends % YEAR, _SUMMER) == 1) for item in (pair, unshifted)
        )
    return float(pair.figures["rmse"]) if len(pair.intervals) >= max(len(unshifted.intervals) / 2, 4) else np.inf
