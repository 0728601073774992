"""Lists a checkout's public names: `python tests/released/names.py CHECKOUT > tests/released/VERSION.txt`.

A line is `module name`, `module Class.member` or either with its parameters; `=` marks an optional one.
"""

import ast
import sys
from pathlib import Path


def listed(checkout):
    for path in sorted((checkout / "dashboard").rglob("*.py")):
        module = ".".join(path.relative_to(checkout).with_suffix("").parts).removesuffix(".__init__")
        if not module.endswith("__main__"):
            yield module
            yield from (f"{module} {name}" for name in _names(ast.parse(path.read_text("utf-8")).body))


def _names(body, owner=""):
    for node in body:
        if isinstance(node, ast.FunctionDef) and (node.name[0] != "_" or node.name == "__init__"):
            yield owner + node.name + _parameters(node, is_method=bool(owner))
        elif isinstance(node, ast.ClassDef) and node.name[0] != "_":
            yield node.name + _fields(node)
            yield from _names(node.body, f"{node.name}.")
        elif isinstance(node, ast.Assign) or (isinstance(node, ast.AnnAssign) and not owner):
            targets = node.targets if isinstance(node, ast.Assign) else [node.target]
            names = (each.id for target in targets for each in ast.walk(target) if isinstance(each, ast.Name))
            yield from (owner + name for name in names if name[0] != "_")


def _parameters(function, is_method):
    marks = " ".join(map(ast.unparse, function.decorator_list))
    if any(mark in marks for mark in ("property", "click.")):
        return ""
    given = function.args
    placed = [each.arg for each in given.args]
    required = len(placed) - len(given.defaults)
    placed = [name if place < required else f"{name}=" for place, name in enumerate(placed)]
    if "classmethod" in marks and is_method:
        placed = placed[1:]
    named = [
        each.arg if default is None else f"{each.arg}="
        for each, default in zip(given.kwonlyargs, given.kw_defaults, strict=True)
    ]
    return f"({','.join([*placed, '*', *named] if named else placed)})"


def _fields(kind):
    is_record = any("dataclass" in ast.unparse(mark) for mark in kind.decorator_list) and not kind.bases
    if not (is_record or any(ast.unparse(base) == "NamedTuple" for base in kind.bases)):
        return ""
    fields = (node for node in kind.body if isinstance(node, ast.AnnAssign))
    return f"({','.join(each.target.id if each.value is None else f'{each.target.id}=' for each in fields)})"


if __name__ == "__main__":
    print(*listed(Path(sys.argv[1])), sep="\n")
