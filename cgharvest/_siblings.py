"""Keep a user's `harvest.py` or `enrich.py` from being taken for our packages of the same names.

Python looks in a script's own folder first, and those two are natural names for a script that uses us.
"""

import sys
from importlib.machinery import PathFinder
from importlib.util import module_from_spec
from pathlib import Path

_PACKAGES = ("cgstream", "harvest", "enrich", "cgeval", "cgtune", "pipelines")
_HOME = Path(__file__).parent.parent


def import_siblings() -> None:
    """Import the packages that were installed beside this one, whatever comes before them on the path."""
    for name in _PACKAGES:
        if (found := sys.modules.get(name)) is not None:
            file = getattr(found, "__file__", None) or name
            if not hasattr(found, "__path__") or Path(file).resolve().parent.parent != _HOME.resolve():
                raise ImportError(f"{file} hides cgharvest's own package {name}. Rename it.", name=name)
        elif (spec := PathFinder.find_spec(name, [str(_HOME)])) and spec.loader:
            sys.modules[name] = module = module_from_spec(spec)
            spec.loader.exec_module(module)


import_siblings()
