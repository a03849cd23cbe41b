"""Matplotlib figures as inline SVG, in one style."""

import io
from collections.abc import Callable
from typing import Any

from markupsafe import Markup

SOLAR, AUXILIARY, DEMAND, LOSSES, ELECTRIC = "#f0a31b", "#c8452f", "#1f2933", "#9aa5b1", "#2f7fc1"
STYLE: dict[Any, Any] = {
    "svg.fonttype": "none",
    "svg.hashsalt": "heliofmu",
    "font.size": 9.5,
    "text.parse_math": False,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": "#e4e7eb",
    "legend.frameon": False,
    "lines.linewidth": 1.2,
}


def svg(draw: Callable[..., object], height: float = 3.2, panels: int = 1) -> Markup:
    """The figure that `draw` makes on as many axes as there are `panels`, one above the other."""
    import matplotlib
    from matplotlib.figure import Figure

    with matplotlib.rc_context(STYLE):
        figure = Figure(figsize=(10, height), layout="constrained")
        draw(*figure.subplots(panels, 1, sharex=True, squeeze=False)[:, 0])
        text = io.StringIO()
        figure.savefig(text, format="svg", metadata=dict.fromkeys(("Date", "Creator", "Format", "Type")))
    return Markup(text.getvalue()[text.getvalue().index("<svg") :])


def legend(axes: Any, columns: int = 6) -> None:
    """A legend in rows above the axes, where it hides nothing."""
    if axes.get_legend_handles_labels()[0]:
        axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=columns, borderaxespad=0.1)
