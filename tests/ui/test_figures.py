import itertools
import re
from xml.etree import ElementTree

import numpy as np
import pytest

from mq_ui import assets, geometry, palette
from mq_ui import kit as ui
from mq_ui.messages import matrices_latex
from mq_ui.text import markdown_label, num, tex, tex_label, to_csv
from mq_ui.thinning import MOST_POINTS, thin
from mq_ui.tikz import to_tikz

LABELS = ["<b>x</b>", "=1+1", "$a_1$", "Café", r"\input{x}%", "λ₁²"]


def test_thinning_keeps_the_ends_and_lone_peaks():
    x, y = np.arange(100_001.0), np.zeros(100_001)
    y[[12_345, 77_777]] = 9, -4
    kept_x, kept_y = thin(x, y)
    assert len(kept_x) <= MOST_POINTS and np.all(np.diff(kept_x) > 0)
    assert {0, 12_345, 77_777, 100_000} <= set(kept_x) and (kept_y.min(), kept_y.max()) == (-4, 9)


@pytest.mark.parametrize(
    ("value", "plain", "latex"),
    [
        (1 / 3, "0.333", "0.333"),
        (-0.0, "0", "0"),
        (999.7, "1\u202f000", r"1\,000"),
        (-4.2e-7, "−4.2×10⁻⁷", r"-4.2\times 10^{-7}"),
        (np.inf, "∞", r"\infty"),
    ],
)
def test_numbers_for_reading(value, plain, latex):
    assert (num(value), tex(value)) == (plain, latex)


def test_labels_stay_text_everywhere():
    diagram = ui.state_diagram("Chain", LABELS, np.roll(np.eye(len(LABELS)), 1, axis=1))
    texts = [text.text for text in ElementTree.fromstring(diagram.svg()).findall(".//{*}text")]
    assert set(LABELS) <= set(texts)
    chart = ui.Chart("Law", ui.Axis.of("state", LABELS), ui.Axis("share", 0, 1), alt="").bars(
        [0, 1], [1, 0], LABELS[0]
    )
    assert (
        chart.figure().data[0].name
        == chart.describe()["layout"]["xaxis"]["ticktext"][0]
        == "&lt;b&gt;x&lt;/b&gt;"
    )
    assert to_csv(chart.records()).splitlines()[1:] == ["<b>x</b>,<b>x</b>,1.0", "<b>x</b>,'=1+1,0.0"]
    assert tex_label("$a_1$}") == r"\text{\textdollar{}a\_1\textdollar{}\}}"
    assert not re.search(r"(?<!\\)[*\[<$:]", markdown_label("*a* [b](c) <i> $x$ :red[d]"))


@pytest.mark.parametrize("size", [2, 3, 4, 5])
def test_no_label_of_a_full_diagram_touches_another_or_a_state(size):
    drawing = ui.state_diagram("Chain", range(size), 0.125 * (1 - np.eye(size))).drawing()
    labels = [geometry.Box(curve.label, 2.5 * geometry.LETTER, geometry.LINE / 2) for curve in drawing.curves]
    assert not any(one.overlaps(other) for one, other in itertools.combinations([*labels, *drawing.nodes], 2))


def test_an_arrow_bends_around_a_state_in_its_way():
    nodes = [ui.Node(str(place), at=(place, 0)) for place in range(3)]
    drawing = ui.Diagram("Skip", nodes, [ui.Edge(0, 2)], alt="").drawing()
    midpoint = np.dot([1, 3, 3, 1], drawing.curves[0].controls) / 8
    assert abs(midpoint - drawing.nodes[1].centre) > geometry.RADIUS + 5


def test_tikz_keeps_labels_inert():
    picture = to_tikz(ui.state_diagram("Chain", LABELS, np.eye(len(LABELS)) * 1e-9))
    assert r"\input" not in picture and r"\textdollar{}a\_1\textdollar{}" in picture
    assert r"{$\lambda$}$_{1}$$^{2}$" in picture and picture.count("{") - picture.count(
        r"\{"
    ) == picture.count("}") - picture.count(r"\}")


def test_a_wide_matrix_lifts_amsmaths_column_limit():
    assert r"\setcounter{MaxMatrixCols}{12}" in matrices_latex({"Q": np.eye(12)})
    assert r"P = \begin{pmatrix} \tfrac{1}{3} & 0.5 \end{pmatrix}" in matrices_latex({"P": [[1 / 3, 0.5]]})


def test_the_style_sheet_uses_the_palette():
    light, dark = re.findall(r"^body(?:\.mq-dark)? \{(.*?)\}", assets.style_sheet(), re.S | re.M)
    names = ("THEORY", "SIMULATION", "BROKEN", "MUTED", "INK", "GRID", "PAPER")
    colors = [*(getattr(palette, name) for name in names), *palette.SERIES]
    assert re.findall("#[0-9a-f]{6}", light) == colors
    assert re.findall("#[0-9a-f]{6}", dark) == [palette.DARK.get(color, color) for color in colors]
