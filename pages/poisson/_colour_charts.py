"""The picture of coloured streams in the lesson on merging and splitting."""

import mq_core as mq
from mq_ui import kit as ui

from ._figures import add_ticks, rows_chart

MINUTES = 5
COLOURS = ("green", "purple", "gold", "pink")  # The names of `ui.series(0)`, `ui.series(1)`, …


def streams_chart(title: str, parts: list[mq.poisson.EventRuns], *, merging: bool) -> ui.Chart:
    """A row per colour, and a row for all of them: below when they merge, above when they split."""
    names, rows = COLOURS[: len(parts)], [part.run() for part in parts]
    alt = (
        "One run, with "
        + ", ".join(f"{len(row)} {name}" for row, name in zip(rows, names, strict=True))
        + " events."
    )
    labels = [*names, "merged"] if merging else ["all", *names]
    chart = rows_chart(title, ui.Axis("time (minutes)", 0, MINUTES), "stream", labels, alt)
    for index, row in enumerate(rows):
        own = (index, len(rows)) if merging else (index + 1, 0)
        add_ticks(
            chart, [row if level in own else row[:0] for level in range(len(labels))], color=ui.series(index)
        )
    return chart
