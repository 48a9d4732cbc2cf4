"""A lesson's state: from a link or a change to values, a screen and messages. No Streamlit here."""

import contextlib
import logging
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any
from urllib.parse import urlencode

from mq_core import ModelError

from .catalog import Entry, course
from .controls.basic import Choice, Control, Slider, Text, Toggle, Values
from .controls.log_upload import Upload
from .controls.symbols import Symbols
from .lesson import Link, Screen, Settings
from .text import shorten

LINK_VERSION = 1
LONGEST_TEXT = 40_000
LARGEST_SEED = 2**32 - 1
UNEXPECTED = "MQ Lab could not work this case out. The server's log has the details."

SEED = Slider("seed", "Seed", 1, 0, LARGEST_SEED, 1)
ENLARGED = Choice("enlarged", "Enlarged panel", "0", {place: place for place in [*"0123456789", "film"]})
SWITCHES = (Toggle("present", "Present", False), Toggle("watch", "Animation", False), ENLARGED)
# No model depends on these, so a change to them alone solves nothing again.
_LOOKS = {switch.key: switch for switch in SWITCHES if switch.key != "watch"}

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class State:
    """`texts` is what the user entered. While it has `errors`, the rest is the last state that worked."""

    entry: Entry
    texts: Mapping[str, str]
    good_texts: Mapping[str, str]
    values: Values
    screen: Screen
    errors: Mapping[str, str] = field(default_factory=dict)
    notices: tuple[str, ...] = ()
    uploads: Mapping[str, Any] = field(default_factory=dict)

    @property
    def parameters(self) -> dict[str, str]:
        """Every parameter, defaults too, so that the link outlives a change of defaults."""
        switches = {switch.key for switch in SWITCHES}
        texts = {key: text for key, text in self.good_texts.items() if key not in switches or text != "0"}
        return {"lesson": self.entry.name} | texts | {"v": str(LINK_VERSION)}

    @property
    def query(self) -> str:
        return urlencode(self.parameters, safe=",:/")

    def noting(self, *notices: str) -> "State":
        return replace(self, notices=(*notices, *self.notices))

    @property
    def preset(self) -> str | None:
        """The name of the preset that the controls are at."""
        for name in self.entry.lesson.presets:
            if _preset_texts(self.entry, name).items() <= self.texts.items():
                return name
        return None


def controls_of(entry: Entry) -> dict[str, Control]:
    """The controls that a link holds, by key."""
    own = [control for control in entry.lesson.controls if not isinstance(control, Upload)]
    return {control.key: control for control in (*own, SEED, *SWITCHES)}


def texts_for(entry: Entry, settings: Settings) -> dict[str, str]:
    controls = controls_of(entry)
    return {key: controls[key].write(value) for key, value in settings.items()}


def default_texts(entry: Entry) -> dict[str, str]:
    return {key: control.write(control.default) for key, control in controls_of(entry).items()}


def neutral_texts(entry: Entry) -> dict[str, str]:
    """What the controls that alter a model must be for it to stand as it was typed."""
    return {key: c.write(c.neutral) for key, c in controls_of(entry).items() if c.neutral is not None}


def address(link: Link) -> str:
    """The link as an address, relative to any page."""
    texts = texts_for(course()[link.lesson], link.settings) | {"v": str(LINK_VERSION)}
    return f"{link.lesson}&{urlencode(texts, safe=',:/')}"


def open_link(entry: Entry, link: Mapping[str, str], uploads: Mapping[str, Any] | None = None) -> State:
    """The state that a link describes. A value that cannot be used gets a notice and the default."""
    controls, defaults = controls_of(entry), default_texts(entry)
    notices = []
    if link.get("v", str(LINK_VERSION)) != str(LINK_VERSION):
        notices.append(
            "This link is from a version of MQ Lab that this one does not know. It may look different."
        )
    if unknown := [key for key in link if key not in controls and key not in ("lesson", "v")]:
        notices.append(
            f"This lesson has no setting called {shorten(', '.join(unknown), 60)}; it was ignored."
        )
    given = {key: text for key, text in link.items() if key in controls}
    texts = defaults | given
    while isinstance(outcome := _attempt(entry, texts, uploads or {}), dict):
        keys = _keys_to_reset(entry, texts, uploads or {}) if "" in outcome else list(outcome)
        if all(texts[key] == defaults[key] for key in keys):
            if not uploads:
                raise RuntimeError(f"{entry.link} fails at its defaults: {outcome}")
            notices.append(f"Your data could not be used. {' '.join(outcome.values())}")
            uploads = None
        elif "" in outcome:
            # What mends a model need not be what was wrong with it, so no control is blamed.
            what = "The link's model" if texts == defaults | given else "What was left of the link's model"
            labels = ", ".join(f"“{controls[key].label}”" for key in keys)
            notices.append(f"{what} could not be used. {outcome['']} Replaced by the default: {labels}.")
        else:
            notices += [
                f"The link's value for “{controls[key].label}” was replaced by the default. {message}"
                for key, message in outcome.items()
            ]
        texts |= {key: defaults[key] for key in keys}
    return outcome.noting(*notices)


def with_texts(state: State, changes: Mapping[str, str]) -> State:
    """The state after some texts change. If they make no model, the message goes beside the control."""
    texts = _in_line(state.entry, {**state.texts, **changes})
    if all(text == state.good_texts.get(key) or key in _LOOKS for key, text in texts.items()):
        with contextlib.suppress(ModelError):
            looks = {key: look.read(texts[key]) for key, look in _LOOKS.items()}
            return State(
                state.entry,
                texts,
                texts,
                Values(**vars(state.values) | looks),
                state.screen,
                uploads=state.uploads,
            )
    outcome = _attempt(state.entry, texts, state.uploads)
    if isinstance(outcome, State):
        return outcome
    if "" in outcome:
        # An error already on show belongs where it is; a new one belongs to what was just changed.
        places = [key for key, message in state.errors.items() if message == outcome[""]]
        outcome = {next(iter([*places, *changes]), ""): outcome[""]}
    return replace(state, texts=texts, errors=outcome, notices=())


def with_settings(state: State, settings: Settings) -> State:
    return with_texts(state, texts_for(state.entry, settings))


def with_edits(state: State, edits: Mapping[str, Any]) -> State:
    """The state after changes made in the browser."""
    controls, changes = controls_of(state.entry), {}
    for key in edits.keys() & controls.keys():
        try:
            changes[key] = controls[key].edit(state.texts[key], edits[key])
            changes = controls[key].knock_on(changes[key], state.texts) | changes
        except ModelError as error:
            return replace(state, errors={key: str(error)}, notices=())
    return with_texts(state, changes)


def with_preset(state: State, name: str) -> State:
    return with_texts(replace(state, texts=state.good_texts), _preset_texts(state.entry, name))


def reset(state: State, settings: Settings | None = None) -> State:
    """Back to the defaults, then `settings`. Presenting goes on."""
    texts = default_texts(state.entry) | {key: state.good_texts[key] for key in ("present", "enlarged")}
    return with_texts(state, texts | texts_for(state.entry, settings or {}))


def _preset_texts(entry: Entry, name: str) -> dict[str, str]:
    controls, presets = controls_of(entry), entry.lesson.presets
    named = {key for preset in presets.values() for key in preset} - {"view"}
    return texts_for(entry, {key: controls[key].default for key in sorted(named)} | dict(presets[name]))


def _in_line(entry: Entry, texts: Mapping[str, str]) -> dict[str, str]:
    """Some texts follow from the others, as the list of symbols does. A text that is too long is not searched."""
    lined, controls = dict(texts), controls_of(entry)
    if all(len(texts[key]) <= _longest(control) for key, control in controls.items()):
        for key, control in controls.items():
            lined[key] = control.follow(lined[key], lined)
    return lined


def _longest(control: Control) -> int:
    return control.longest if isinstance(control, Text) else LONGEST_TEXT


def _attempt(entry: Entry, texts: Mapping[str, str], uploads: Mapping[str, Any]) -> State | dict[str, str]:
    """The state for `texts`, or messages by control key, with "" for a model that fails as a whole."""
    controls, errors, notices = controls_of(entry), {}, []
    values = Values(**{c.key: uploads.get(c.key) for c in entry.lesson.controls if isinstance(c, Upload)})
    texts, symbols = _in_line(entry, texts), None
    for key, control in sorted(controls.items(), key=lambda item: not isinstance(item[1], Symbols)):
        try:
            if len(texts[key]) > (longest := _longest(control)):
                raise ModelError(f"It is {len(texts[key]):,} characters long; the limit is {longest:,}.")
            value = control.read(texts[key]) if symbols is None else control.read_with(texts[key], symbols)
            setattr(values, key, value)
        except ModelError as error:
            errors[key] = str(error)
        if isinstance(control, Symbols):
            if errors:
                break
            symbols = value
    if errors:
        return errors
    try:
        for key, control in controls.items():
            try:
                setattr(values, key, control.fit(getattr(values, key), values))
            except ModelError as error:
                texts[key] = control.write(control.default)
                setattr(values, key, control.fit(control.read(texts[key]), values))
                if not control.when or control.when(values):
                    notices.append(f"“{control.label}” went back to its default. {error}")
        values.uses_seed = False
        screen = entry.lesson.show(values)
    except ModelError as error:
        return {"": str(error)}
    except Exception:
        _log.exception("%s failed on %.2000r", entry.link, texts)
        return {"": UNEXPECTED}
    return State(entry, texts, texts, values, screen, notices=tuple(notices), uploads=uploads)


def _keys_to_reset(entry: Entry, texts: Mapping[str, str], uploads: Mapping[str, Any]) -> list[str]:
    """One value whose default mends the model or, failing that, all that differ from their defaults."""
    defaults, controls = default_texts(entry), controls_of(entry)
    changed = [key for key in texts if texts[key] != defaults[key] and controls[key] not in SWITCHES]
    # Free text is the likeliest cause: a slider's range has been checked already.
    for key in sorted(changed, key=lambda key: isinstance(controls[key], Slider) or key == "view"):
        if isinstance(_attempt(entry, {**texts, key: defaults[key]}, uploads), State):
            return [key]
    return changed
