"""`python docs/python_page.py` writes docs/python.md from the docstrings of the public names."""

import textwrap
from collections.abc import Iterator
from pathlib import Path

import griffe

import efx
from efx.files import write_atomically

PAGE = Path(__file__).with_name("python.md")
OPENING = """# From Python

```python
import efx

answer = efx.prove(2, 4, notion="mms")
answer.result  # "counterexample"
answer.instance  # its values
answer.theorem.statement  # what Lean has accepted
```
"""
CLOSING = "`python docs/python_page.py` writes this page from the docstrings.\n"


def page() -> str:
    package = griffe.load("efx", search_paths=[PAGE.parent.parent / "py"])
    things = [package[name].final_target for name in sorted(efx.__all__)]
    functions = [x for x in things if x.is_function]
    assert isinstance(package, griffe.Module)
    parts = [OPENING, _text(package).partition("\n\n")[2] + "\n", "## Functions\n"]
    parts.append(", ".join(f"[{x.name}](#{x.name})" for x in functions) + "\n")
    for function in functions:
        parts += [f"### {function.name}\n", _signature(function), _text(function) + "\n"]
    parts.append("## Results and errors\n")
    for kind in (x for x in things if x.is_class):
        parts += [f"### {kind.name}\n", _text(kind) + "\n", "".join(_members(kind))]
    return "\n".join([*filter(None, parts), CLOSING])


def _text(thing: griffe.Object) -> str:
    if not thing.docstring:
        raise SystemExit(f"{thing.path} has no docstring")
    return thing.docstring.value


def _call(function: griffe.Function) -> str:
    """Without the arguments' types, whose names are internal. An editor shows them."""
    words: list[str] = []
    for x in function.parameters:
        if x.kind == griffe.ParameterKind.keyword_only and not any("*" in word for word in words):
            words.append("*")
        if x.kind == griffe.ParameterKind.var_positional:
            words.append(f"*{x.name}")
        elif x.kind == griffe.ParameterKind.var_keyword:
            words.append(f"**{x.name}")
        elif x.name not in ("self", "cls"):
            words.append(f"{x.name}={_default(function, x.default)}" if x.default else x.name)
    return f"{function.name}({', '.join(words)})"


def _default(function: griffe.Function, default: object) -> object:
    """The value of a constant, in the place of its name."""
    return function.module[default.name].value if isinstance(default, griffe.ExprName) else default


def _signature(function: griffe.Function) -> str:
    line = f"efx.{_call(function)} -> {function.returns}"
    return f"```text\n{textwrap.fill(line, 96, subsequent_indent='    ')}\n```\n"


def _members(kind: griffe.Class) -> Iterator[str]:
    members = [x for x in kind.members.values() if not x.name.startswith("_")]
    if members:
        yield "| name | type | note |\n|---|---|---|\n"
    for x in members:
        assert isinstance(x, griffe.Function | griffe.Attribute)
        name = _call(x) if isinstance(x, griffe.Function) else x.name
        note = " ".join(x.docstring.value.split()) if x.docstring else ""
        cells = f"`{name}`", f"`{x.annotation}`", note
        yield "| " + " | ".join(cell.replace("|", r"\|") for cell in cells) + " |\n"


if __name__ == "__main__":
    write_atomically(PAGE, page())
