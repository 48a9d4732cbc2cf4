"""Everything a lesson file builds with, in one import: `from mq_ui import kit as ui`."""

from . import films
from .axes import Axis, ceiling, round_up
from .chain_editor import ChainEditor, from_jumps, from_rates
from .charts import Chart
from .controls import Choice, Pick, Slider, Subset, Text, Toggle, Values, views
from .diagrams import Diagram, Edge, Node, ladder_diagram, state_diagram
from .lesson import Answer, Exercise, Lesson, Panel, Prediction, Screen, View
from .palette import BROKEN, GOOD, INK, MUTED, SIMULATION, THEORY, blend, series
from .sheets import Sheet, comparison
from .tables import Column, Table, TableValue
from .uploads import Upload

__all__ = [
    "BROKEN",
    "GOOD",
    "INK",
    "MUTED",
    "SIMULATION",
    "THEORY",
    "Answer",
    "Axis",
    "ChainEditor",
    "Chart",
    "Choice",
    "Column",
    "Diagram",
    "Edge",
    "Exercise",
    "Lesson",
    "Node",
    "Panel",
    "Pick",
    "Prediction",
    "Screen",
    "Sheet",
    "Slider",
    "Subset",
    "Table",
    "TableValue",
    "Text",
    "Toggle",
    "Upload",
    "Values",
    "View",
    "blend",
    "ceiling",
    "comparison",
    "films",
    "from_jumps",
    "from_rates",
    "ladder_diagram",
    "round_up",
    "series",
    "state_diagram",
    "views",
]
