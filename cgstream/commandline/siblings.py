"""Keep a user's own `pipelines`, `harvest` or `enrich` from being taken for our packages of those names.

Python looks in a script's folder and on PYTHONPATH first, and these are natural names for code that uses
us. Our packages' `__init__.py` files are empty, so a user's package can share the name with ours.
"""

import sys
from importlib.machinery import ModuleSpec, PathFinder
from importlib.util import module_from_spec
from pathlib import Path
from types import ModuleType

_PACKAGES = ("harvest", "enrich", "pipelines")
_HOME = Path(__file__).resolve().parents[2]


def import_siblings() -> None:
    """Make the packages that were installed beside this one importable, whatever comes first on the path."""
    for name in _PACKAGES:
        if name in sys.modules:
            _join(sys.modules[name])
        elif (ours := PathFinder.find_spec(name, [str(_HOME)])) and ours.loader:
            sys.modules[name] = package = module_from_spec(ours)
            ours.loader.exec_module(package)
            if (theirs := PathFinder.find_spec(name)) and theirs.submodule_search_locations:
                _take_in(package, theirs)


def _join(package: ModuleType) -> None:
    """Add our modules to a user's package that is imported already, if no name is in both."""
    name, ours = package.__name__, _HOME / package.__name__
    if not hasattr(package, "__path__"):
        raise ImportError(f"{package.__file__} hides cgharvest's own package {name}. Rename it.", name=name)
    folders = [Path(folder).resolve() for folder in package.__path__]
    if ours in folders:
        return
    for path in (path for folder in folders for path in folder.iterdir()):
        if path.name.removesuffix(".py") in _module_names(ours):
            raise ImportError(f"{path} hides cgharvest's own {name}.{path.stem}. Rename it.", name=name)
    package.__path__ = [*package.__path__, str(ours)]


def _take_in(package: ModuleType, theirs: ModuleSpec) -> None:
    """Add a user's modules to our package. Their `__init__.py` runs only once one of its names is wanted."""

    def find_their_name(name: str) -> object:
        if name.startswith("__") or name in _module_names(_HOME / package.__name__) or not theirs.loader:
            raise AttributeError(f"module {package.__name__!r} has no attribute {name!r}")
        del vars(package)["__getattr__"]
        package.__file__ = theirs.origin
        theirs.loader.exec_module(package)
        return getattr(package, name)

    folders = list(theirs.submodule_search_locations or ())
    if _HOME / package.__name__ not in (Path(folder).resolve() for folder in folders):
        package.__path__ = [*package.__path__, *folders]
        vars(package)["__getattr__"] = find_their_name


def _module_names(folder: Path) -> set[str]:
    return {path.stem for path in folder.iterdir() if not path.name.startswith("__")}
