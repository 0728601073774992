"""An import hook that follows `moves`. It loads nothing until an old path or name is asked for."""

import importlib
import sys
from collections.abc import Sequence
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder
from types import ModuleType
from typing import Any

from dashboard.released.moves import MODULES, NAMES

_PACKAGE = "dashboard."


class MovedFinder(MetaPathFinder):
    def find_spec(
        self, fullname: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        name = fullname.removeprefix(_PACKAGE)
        if name == fullname or (name not in MODULES and name not in NAMES):
            return None
        spec = PathFinder.find_spec(fullname, path)
        if spec is None or spec.loader is None:
            return ModuleSpec(fullname, _Alias(MODULES[name])) if name in MODULES else None
        spec.loader = _WithOldNames(spec.loader, name)
        return spec


class _Alias(Loader):
    """The old path gives the very module at the new one, so that its classes and state exist once."""

    def __init__(self, moved_to: str) -> None:
        self._moved_to = moved_to

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = importlib.import_module(_PACKAGE + self._moved_to)


class _WithOldNames(Loader):
    """For a path that is still in use: by a module that has lost names, or by the folder that it became."""

    def __init__(self, loader: Loader, name: str) -> None:
        self._loader, self._name = loader, name

    def __getattr__(self, attribute: str) -> Any:
        return getattr(self._loader, attribute)

    def exec_module(self, module: ModuleType) -> None:
        self._loader.exec_module(module)
        vars(module)["__getattr__"] = self._old_name

    def _old_name(self, name: str) -> Any:
        home = NAMES.get(self._name, {}).get(name) or MODULES.get(self._name)
        # `from folder import file` asks here before it loads the file.
        is_file = PathFinder.find_spec(name, vars(sys.modules[_PACKAGE + self._name]).get("__path__", []))
        if home is None or is_file or name.startswith("_"):
            raise AttributeError(f"module {_PACKAGE + self._name!r} has no attribute {name!r}")
        return getattr(importlib.import_module(_PACKAGE + home), name)
