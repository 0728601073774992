"""Pages, questions, routes and commands are found by where they lie, so adding one is adding a file."""

import importlib
import pkgutil
from typing import TypeVar

T = TypeVar("T")


def defined_in(package: str, kind: type[T]) -> list[T]:
    """Every public, module-level `kind` in the modules of `package` and of its folders."""
    found = pkgutil.walk_packages(importlib.import_module(package).__path__, f"{package}.")
    modules = (importlib.import_module(module.name) for module in found)
    values = (value for module in modules for name, value in vars(module).items() if name[0] != "_")
    return list({id(value): value for value in values if isinstance(value, kind)}.values())
