"""Where a diagram's curves and labels go, so that they do not collide."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

Point = complex  # x + iy in SVG units, y growing downward.
Points = NDArray[np.complex128]
Spot = tuple[Point, float]  # A label's centre, and how far other arrows must keep from it.
Link = tuple[int | None, int | None]

RADIUS = 19.0
LETTER = 7.6
LINE = 16.0
MOST_ROUTED = 48

_STEPS = np.linspace(0, 1, 41)
_RAY = np.linspace(0, 1, 24)
_BERNSTEIN = np.array([math.comb(3, k) * _STEPS**k * (1 - _STEPS) ** (3 - k) for k in range(4)]).T
_STUB = 46.0


@dataclass(frozen=True)
class Box:
    """A node's rounded outline or a label's rectangle."""

    centre: Point
    half_width: float
    half_height: float

    def clearance(self, points: Points) -> NDArray[np.float64]:
        """The distance of each point outside the outline; negative inside."""
        offset = points - self.centre
        beyond = np.maximum(np.abs(offset.real) - max(self.half_width - self.half_height, 0), 0)
        return np.hypot(beyond, offset.imag) - self.half_height

    def overlaps(self, other: "Box") -> bool:
        offset = other.centre - self.centre
        wide, high = self.half_width + other.half_width, self.half_height + other.half_height
        return abs(offset.real) < wide and abs(offset.imag) < high


@dataclass(frozen=True)
class Curve:
    """A cubic Bézier curve from outline to outline, and the centre of its label."""

    controls: tuple[Point, Point, Point, Point]
    label: Point


@dataclass(frozen=True)
class Drawing:
    nodes: tuple[Box, ...]
    notes: tuple[Point, ...]
    curves: tuple[Curve, ...]
    corner: Point
    size: Point


def _half_width(letters: int) -> float:
    return max(RADIUS, letters * LETTER / 2 + 9)


@lru_cache(maxsize=128)
def arrange(
    places: tuple[Point, ...],
    name_lengths: tuple[int, ...],
    note_lengths: tuple[int, ...],
    links: tuple[Link, ...],
    label_length: int,
    straight: bool,
) -> Drawing:
    """Route each link in turn along its least crowded curve, then find room for notes and labels."""
    widest = _half_width(max(name_lengths))
    across = max(2 * widest + max(46, label_length * LETTER + 22), max(note_lengths) * LETTER * 0.9 + 10)
    down = 2 * RADIUS + (68 if label_length else 40)
    nodes = tuple(
        Box(complex(place.real * across, place.imag * down), _half_width(letters), RADIUS)
        for place, letters in zip(places, name_lengths, strict=True)
    )
    routes = _route(nodes, links, straight)
    ink = np.ravel([_BERNSTEIN @ route for route in routes] if len(links) <= MOST_ROUTED else [])
    taken = list(nodes)
    notes = []
    for node, letters in zip(nodes, note_lengths, strict=True):
        half = letters * LETTER * 0.45
        notes.append(_settle(_note_spots(node, half), half, taken, ink))
    half = label_length * LETTER / 2
    middle = sum(node.centre for node in nodes) / len(nodes)
    curves = []
    for route in routes:
        label = complex(route[0])
        if half:
            others = ink[~np.isin(ink, _BERNSTEIN @ route)]
            label = _settle(_label_spots(route, half, middle), half, taken, others)
        curves.append(Curve(tuple(route.tolist()), label))
    return Drawing(nodes, tuple(notes), tuple(curves), *_frame(taken, routes))


def _route(nodes: tuple[Box, ...], links: tuple[Link, ...], straight: bool) -> list[Points]:
    """Each link's control points, in the order of `links`."""
    routes: dict[int, Points] = {}
    ink = np.empty(0, complex)
    for index in sorted(range(len(links)), key=lambda index: _turn(links[index], nodes)):
        source, target = links[index]
        options = _options(nodes, source, target, not straight and (target, source) in links)
        if len(links) > MOST_ROUTED:
            # Too many to weigh against each other: bow each toward the middle, clear of the ring.
            routes[index], _ = min(options[:3], key=lambda option: abs(option[0][1:3].mean()))
            continue
        # A straight arrow gives way to nodes only.
        rivals = ink[:0] if straight and len({source, target} - {None}) == 2 else ink
        least = math.inf
        for controls, cost in options:
            if cost < least and (total := cost + _crowding(controls, nodes, rivals)) < least:
                routes[index], least = controls, total
        ink = np.append(ink, _BERNSTEIN @ routes[index])
    return [routes[index] for index in range(len(links))]


def _frame(boxes: list[Box], routes: list[Points]) -> tuple[Point, Point]:
    """The corner and size of a rectangle around everything."""
    corners = [b.centre + sign * complex(b.half_width, b.half_height) for b in boxes for sign in (1, -1)]
    extent = np.concatenate([corners, *(_BERNSTEIN[::4] @ route for route in routes)])
    corner = complex(extent.real.min() - 8, extent.imag.min() - 8)
    return corner, complex(np.ptp(extent.real) + 16, np.ptp(extent.imag) + 16)


def _turn(link: Link, nodes: tuple[Box, ...]) -> float:
    """Short links choose first; loops and outside arrows take the room that is left."""
    source, target = link
    if source is None or target is None or source == target:
        return math.inf
    return abs(nodes[source].centre - nodes[target].centre)


def _options(
    nodes: tuple[Box, ...], source: int | None, target: int | None, paired: bool
) -> list[tuple[Points, float]]:
    """Candidate curves for one link, each with a small cost that ranks them when all are free."""
    if source is not None and target is not None and source != target:
        start, end = nodes[source], nodes[target]
        bends = (0.15, 0.09, 0.26, 0.4, 0.6, 0.85) if paired else (0, 0.2, -0.2, 0.36, -0.36, 0.6, -0.6, 0.85)
        return [(_arc(start, end, bend), 6 * abs(bend - bends[0])) for bend in bends]
    node = nodes[source if source is not None else target or 0]
    facing = -1j if source == target else -1 if source is None else 1
    options = []
    for eighths in (0, 1, -1, 2, -2, 3, -3, 4):
        way = facing * np.exp(1j * np.pi / 4 * eighths)
        if source == target:
            left, right = _rim(node, way * np.exp(-0.45j)), _rim(node, way * np.exp(0.45j))
            controls = np.array(
                [left, left + 44 * way * np.exp(-0.5j), right + 44 * way * np.exp(0.5j), right]
            )
        else:
            controls = _rim(node, way) + way * _STUB * np.linspace(0, 1, 4)[:: -1 if source is None else 1]
        # Aimed at a neighbour, an outside arrow would read as one more link to it.
        offsets = [other.centre - node.centre for other in nodes if other is not node]
        aimed = any(abs(np.angle(offset / way)) < 0.4 and abs(offset) < 260 for offset in offsets)
        options.append((controls, 0.4 * abs(eighths) + 4 * aimed))
    return options


def _rim(node: Box, way: complex) -> Point:
    """Where a ray from the node's centre crosses its outline."""
    ray = node.centre + way / abs(way) * (RADIUS - 1 + (node.half_width + 5 - RADIUS) * _RAY)
    return complex(ray[np.argmax(node.clearance(ray) >= 1.5)])


def _arc(start: Box, end: Box, bend: float) -> Points:
    chord = end.centre - start.centre
    apex = start.centre + chord / 2 - 1j * bend * chord * min(1, (150 / abs(chord)) ** 0.5) * 1.5
    first, last = _rim(start, apex - start.centre), _rim(end, apex - end.centre)
    return np.array([first, first + (apex - first) * 2 / 3, last + (apex - last) * 2 / 3, last])


def _crowding(controls: Points, nodes: tuple[Box, ...], ink: Points) -> float:
    points = (_BERNSTEIN @ controls)[3:-3]
    gaps = [node.clearance(points) for node in nodes]
    through = sum(int(np.sum(gap < 9)) for gap in gaps if gap[0] > 14 and gap[-1] > 14)
    touching = np.sum(np.abs(points[:, None] - ink).min(axis=1, initial=np.inf) < 6)
    return 5.0 * through + 0.5 * float(touching)


def _note_spots(node: Box, half: float) -> list[Spot]:
    side, rise = node.half_width + half + 5, RADIUS + LINE * 0.7
    offsets = [rise * 1j, -rise * 1j, side, -side]
    offsets += [complex(x * (half + 12), y * rise) for y in (1, -1) for x in (1, -1)]
    return [(node.centre + offset, 1.0) for offset in offsets]


def _label_spots(controls: Points, half: float, middle: Point) -> list[Spot]:
    """Beside the curve, if no other is near enough to claim the label; failing that, on the curve."""
    points = _BERNSTEIN @ controls
    bulge = points[20] - (controls[0] + controls[3]) / 2
    if abs(bulge) < 1:
        bulge = points[20] - middle
    spots = []
    for step in (20, 15, 25):
        normal = -1j * (points[step + 1] - points[step - 1])
        normal *= (-1 if (normal * bulge.conjugate()).real < -1e-6 else 1) / abs(normal)
        reach = abs(normal.real) * half * 0.85 + abs(normal.imag) * LINE / 2 + 5
        spots += [(complex(points[step] + side * reach * normal), 9.0) for side in (1, -1)]
    return spots + [(complex(points[step]), -1.0) for step in (20, 17, 23, 14, 26, 11, 29, 8, 32, 6)]


def _settle(spots: list[Spot], half: float, taken: list[Box], ink: Points) -> Point:
    """The first spot that is free, or else the least crowded. It is added to `taken`."""
    if not half:
        return spots[0][0]

    def cost(spot: Spot) -> float:
        centre, margin = spot
        box, offset = Box(centre, half, LINE / 2), ink - centre
        crossed = np.sum((np.abs(offset.real) < half + margin) & (np.abs(offset.imag) < LINE / 2 + margin))
        return 100 * sum(map(box.overlaps, taken)) + float(crossed) * (3 if margin > 1 else 1)

    best = next((spot for spot in spots if not cost(spot)), None) or min(spots, key=cost)
    taken.append(Box(best[0], half, LINE / 2))
    return best[0]
