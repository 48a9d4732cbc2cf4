"""Following the imports of JavaScript modules."""

import re
from importlib.resources.abc import Traversable


def with_imports(folder: Traversable, entry: str) -> dict[str, str]:
    """The source of the module `entry`, and then of all that it needs, by name."""
    names, sources = [entry], {}
    for name in names:
        sources[name] = (folder / name).read_text("utf-8")
        names += sorted(set(re.findall(r'(?:from|import) ?"\./([^"/]+)"', sources[name])) - set(names))
    return sources
