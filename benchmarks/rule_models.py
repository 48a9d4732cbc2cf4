"""Families of chains given by rules, and the same rules in the PRISM language.

The tandem, kanban and polling families have the structure and rates of the models of those names in the
PRISM benchmark suite (Kwiatkowska, Norman and Parker, 2012).
"""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Event:
    conditions: list[str]
    rate: str
    changes: dict[str, str]


@dataclass(frozen=True)
class Model:
    """Each variable runs from 0 to its entry in `tops`, and starts at 0. `measure` is averaged in equilibrium."""

    name: str
    tops: dict[str, int]
    measure: str
    events: list[Event] = field(default_factory=list)

    def when(self, conditions: str, rate: float | str, **changes: int | str) -> None:
        listed = conditions.split(", ")
        self.events.append(Event(listed, str(rate), {name: str(new) for name, new in changes.items()}))

    def arguments(self) -> tuple[dict[str, int], list[tuple[str, dict[str, str]]]]:
        rules = [
            ("*".join(f"({part})" for part in [event.rate, *event.conditions]), event.changes)
            for event in self.events
        ]
        return dict.fromkeys(self.tops, 0), rules

    def prism(self) -> str:
        lines = ["ctmc", "module chain", *(f"{name} : [0..{top}] init 0;" for name, top in self.tops.items())]
        for event in self.events:
            changes = " & ".join(f"({name}' = {new})" for name, new in event.changes.items())
            lines.append(f"[] {' & '.join(event.conditions)} -> {event.rate} : {changes};")
        return "\n".join([*lines, "endmodule", f'rewards "measure" true : {self.measure}; endrewards'])


def _shift(source: str | None, target: str | None) -> dict[str, str]:
    return {name: f"{name} {sign} 1" for name, sign in [(source, "-"), (target, "+")] if name}


def tandem(room: int) -> Model:
    """A server with two phases feeds a second, and each has `room` places."""
    model = Model(f"Tandem, c = {room}", {"a": room, "late": 1, "b": room}, "a + b")
    model.when(f"a < {room}", 4 * room, a="a + 1")
    model.when("a > 0, late = 0", 0.2, late=1)
    model.when(f"a > 0, b < {room}", "1.8 + 0.2*late", late=0, **_shift("a", "b"))
    model.when("b > 0", 4, b="b - 1")
    return model


def kanban(cards: int) -> Model:
    """Four cells, of which the middle two work in parallel. A part is in work (x), in rework (y) or done (z)."""
    tops = {f"{stage}{cell}": cards for cell in range(1, 5) for stage in "xyz"}
    model = Model(f"Kanban, t = {cards}", tops, "x1 + y1 + z1")
    free = {cell: f"x{cell} + y{cell} + z{cell} < {cards}" for cell in range(1, 5)}
    model.when(free[1], 1, x1="x1 + 1")
    model.when(f"z1 > 0, {free[2]}, {free[3]}", 0.4, x3="x3 + 1", **_shift("z1", "x2"))
    model.when(f"z2 > 0, z3 > 0, {free[4]}", 0.5, z3="z3 - 1", **_shift("z2", "x4"))
    model.when("z4 > 0", 0.9, z4="z4 - 1")
    for cell, speed in enumerate([1.2, 1.4, 1.3, 1.1], 1):
        model.when(f"x{cell} > 0", f"0.3*{speed}", **_shift(f"x{cell}", f"y{cell}"))
        model.when(f"x{cell} > 0", f"0.7*{speed}", **_shift(f"x{cell}", f"z{cell}"))
        model.when(f"y{cell} > 0", 0.3, **_shift(f"y{cell}", f"x{cell}"))
    return model


def polling(stations: int) -> Model:
    """One server goes round the stations, each of which holds one job at most."""
    tops = {"place": stations - 1, "busy": 1} | {f"f{at}": 1 for at in range(stations)}
    model = Model(f"Polling, {stations} stations", tops, "f0*(1 - busy*max(1 - place, 0))")
    for at in range(stations):
        full, onward = f"f{at}", (at + 1) % stations
        model.when(f"{full} = 0", f"1/{stations}", **{full: 1})
        model.when(f"place = {at}, busy = 0, {full} = 0", 200, place=onward)
        model.when(f"place = {at}, busy = 0, {full} = 1", 200, busy=1)
        model.when(f"place = {at}, busy = 1", 1, place=onward, busy=0, **{full: 0})
    return model


def line(*rooms: int, load: float = 0.8) -> Model:
    """Queues in a row, each of which stops work while the next is full."""
    names = [f"q{at}" for at in range(len(rooms))]
    model = Model(
        f"Queues in a row with room for {rooms}", dict(zip(names, rooms, strict=True)), " + ".join(names)
    )
    for source, target in zip([None, *names], [*names, None], strict=True):
        conditions = [f"{source} > 0"] * bool(source) + [f"{target} < {model.tops.get(target or '')}"] * bool(
            target
        )
        model.when(", ".join(conditions), 1 if source else load, **_shift(source, target))
    return model
