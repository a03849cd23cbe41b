"""The scheme as an SVG drawing, from its wiring.

Each path is a row in flow order. A block that two neighbouring rows share is drawn once, across both. Blocks that
carry no fluid stand in a row above, with dashed lines to what they drive.
"""

from dataclasses import dataclass

from markupsafe import Markup

from ...components.core.records import numbers
from ...scenarios.circuit_fluids import fluid_name
from ...scenarios.circuits import Line, Stop
from ...scenarios.system import System

WIDTH, HEIGHT, COLUMN, ROW, MARGIN = 108, 42, 130, 104, 26
COLOURS = ("#d9822b", "#2f7fc1", "#2a9d8f", "#7b4fa3", "#c8452f", "#52606d")


@dataclass
class Box:
    block: str
    column: int
    first_row: int
    last_row: int

    @property
    def x(self) -> int:
        return MARGIN + self.column * COLUMN


def _y(row: int) -> int:
    return MARGIN + row * ROW


def scheme_svg(system: System) -> Markup:
    plumbed = {stop.block for stop in system.circuits.stops}
    controls = [block for block in system.components if block not in plumbed]
    top = 1 if controls else 0
    rows = _place(system.circuits.lines, top)
    boxes = list({id(box): box for row in rows for _, box in row}.values())
    shift = min((box.column for box in boxes), default=0)
    for box in boxes:
        box.column -= shift
    for block in controls:
        driven = {target for (target, _), (source, _) in system.signals.items() if source == block}
        wanted = next((box.column for box in boxes if box.block in driven), 0)
        taken = {box.column for box in boxes if box.first_row == 0}
        free = (column for column in range(len(boxes) + wanted + 2) if column not in taken)
        boxes.append(Box(block, min(free, key=lambda column: abs(column - wanted)), 0, 0))

    first = {box.block: box for box in reversed(boxes)}
    links = dict.fromkeys((source, target) for (target, _), (source, _) in system.signals.items() if source in controls)
    parts = [_signal(first[source], first[target]) for source, target in links if source != target]
    circuits = list(dict.fromkeys(line.circuit for line in system.circuits.lines))
    for number, (line, row) in enumerate(zip(system.circuits.lines, rows, strict=True)):
        parts.append(_pipes(system, line, row, _y(top + number), COLOURS[circuits.index(line.circuit) % len(COLOURS)]))
    parts += [_box(system, box, box.block in controls) for box in boxes]
    for number, row in enumerate(rows):
        y = _y(top + number) + HEIGHT - 4
        parts += [
            _text(box.x + WIDTH / 2, y, stop.passage.name, 9, "#616e7c") for stop, box in row if stop.passage.name
        ]
    width, height = max(box.x for box in boxes) + WIDTH + MARGIN, _y(top + len(rows)) - MARGIN
    frame = Markup('<svg role="img" aria-label="Scheme" viewBox="0 0 {0} {1}" width="{0}">{2}</svg>')
    return frame.format(width, height, Markup("").join(parts))


def _place(lines: list[Line], top: int) -> list[list[tuple[Stop, Box]]]:
    rows: list[list[tuple[Stop, Box]]] = []
    for number, line in enumerate(lines, top):
        is_closed = line.stops[0] == line.stops[-1]
        stops = list(line.stops[:-1] if is_closed else line.stops)
        above = {box.block: box for _, box in rows[-1]} if rows else {}
        shared = next((index for index, stop in enumerate(stops) if stop.block in above), None)
        if shared is None:
            columns = list(range(len(stops)))
        else:
            anchor = above[stops[shared].block].column
            # A branch that ends upstream of its start is drawn leftwards.
            backwards = not is_closed and stops[-1].block in above and above[stops[-1].block].column < anchor
            columns = [anchor + (index - shared) * (-1 if backwards else 1) for index in range(len(stops))]
            if not is_closed and stops[-1].block in above and shared < len(stops) - 1:
                end = above[stops[-1].block].column
                columns[-1] = min(end, columns[-1]) if backwards else max(end, columns[-1])
            if is_closed and rows:
                # A ring may start anywhere, so it is turned to overhang the rows above as little as it can.
                left = min(box.column for row in rows for _, box in row)
                turn = max(0, min(left - columns[0], shared))
                stops, columns = stops[turn:] + stops[:turn], [column + turn for column in columns]
        rows.append([])
        for stop, column in zip(stops, columns, strict=True):
            box = above.get(stop.block)
            if box is None or box.column != column:
                box = Box(stop.block, column, number, number)
            box.last_row = number
            rows[-1].append((stop, box))
    return rows


def _text(x: float, y: float, text: str, size: float, colour: str, anchor: str = "middle") -> Markup:
    size = min(size, 1.75 * WIDTH / max(len(text), 1)) if anchor == "middle" else size
    template = Markup('<text x="{}" y="{}" font-size="{:.1f}" fill="{}" text-anchor="{}">{}</text>')
    return template.format(x, y, size, colour, anchor, text)


def _box(system: System, box: Box, is_control: bool) -> Markup:
    component, y = system.components[box.block], _y(box.first_row)
    template = Markup('<rect x="{}" y="{}" width="{}" height="{}" rx="{}" fill="{}" stroke="#52606d"/>')
    height = _y(box.last_row) - y + HEIGHT
    return (
        template.format(box.x, y, WIDTH, height, 16 if is_control else 4, "#fff" if is_control else "#f5f7fa")
        + _text(box.x + WIDTH / 2, y + 15, box.block, 13, "#1f2933")
        + _text(box.x + WIDTH / 2, y + 27, type(component).__name__, 9, "#616e7c")
    )


def _pipes(system: System, line: Line, row: list[tuple[Stop, Box]], top: int, colour: str) -> Markup:
    y, lefts = top + HEIGHT // 2, [box.x for _, box in row]
    direction = -1 if lefts[-1] < lefts[0] else 1
    pipes = [f"M{lefts[0] + WIDTH // 2} {y}H{lefts[-1] + WIDTH // 2}"]
    tips = [x + (WIDTH if direction < 0 else 0) for x in lefts[1:]]
    label = Markup("")
    if line.stops[0] == line.stops[-1]:
        below = top + HEIGHT + 14
        pipes.append(f"M{lefts[-1] + WIDTH} {y}h14V{below}H{lefts[0] - 16}V{y}h16")
        tips.append(lefts[0])
        stop = line.stops[0]
        fluid = numbers(getattr(system.components[stop.block].parameters, stop.passage.fluid))
        label = _text(
            lefts[0] - 16, below + 14, f"{line.circuit}: {fluid_name(tuple(fluid.tolist()))}", 11, colour, "start"
        )
    arrows = "".join(f"M{x} {y}l{-9 * direction} -5v10z" for x in tips)
    template = Markup('<path d="{0}" fill="none" stroke="{2}" stroke-width="2.5"/><path d="{1}" fill="{2}"/>')
    return template.format("".join(pipes), arrows, colour) + label


def _signal(source: Box, target: Box) -> Markup:
    """Down the gap between two columns, where it crosses no box."""
    start, end = source.x + WIDTH // 2, target.x + WIDTH // 2
    lane, arrival = _y(0) + HEIGHT + 22, _y(target.first_row)
    if target.first_row == 0:
        route, tip = f"M{start} {_y(0)}v-14H{end}v14", _y(0)
    elif target.first_row == 1:
        route, tip = f"M{start} {_y(0) + HEIGHT}V{lane}H{end}V{arrival}", arrival
    else:
        route, tip = (
            f"M{start} {_y(0) + HEIGHT}V{lane - 8}H{target.x + WIDTH + 6}V{arrival - 16}H{end}V{arrival}",
            arrival,
        )
    template = Markup('<path d="{}" fill="none" stroke="#616e7c" stroke-dasharray="4 3"/><path d="M{} {}l-4 -8h8z"/>')
    return template.format(route, end, tip)
