"""The two-point switch inside every regulator."""


def latch(closed: float, value: float, close_above: float, open_below: float) -> float:
    """1 once `value` reaches `close_above`, until it falls under `open_below`. `closed` is the previous result."""
    return 1.0 if value >= (open_below if closed else close_above) else 0.0
