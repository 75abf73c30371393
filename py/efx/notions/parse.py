"""Reading a notion's text as functions. The text is parsed and never run."""

import ast
import warnings
from collections.abc import Mapping

from efx.errors import InputError
from efx.notions.expressions import RESERVED, Reader, Refusal
from efx.notions.tree import Function, Node, Notion

MAX_CHARACTERS = 20_000


def parse_notion(text: str, built_in: Mapping[str, Function]) -> Notion:
    """The last function is the notion."""
    functions = parse_functions(text, built_in)
    return with_helpers([*functions.values()][-1], {**built_in, **functions}, text)


def with_helpers(function: Function, known: Mapping[str, Function], text: str | None) -> Notion:
    calls = [node.name for node in function.body.walk() if node.op == "call"]
    return Notion(function, {name: known[name] for name in reversed(calls)}, text)


def parse_functions(text: str, built_in: Mapping[str, Function]) -> dict[str, Function]:
    statements = _without_strings(_syntax(text).body)
    if not statements:
        raise InputError("line 1, column 1: there is no function, such as `def fair(X): return …`")
    own = {statement.name for statement in statements if isinstance(statement, ast.FunctionDef)}
    # The file's own function hides a built-in one, and so those that call it.
    visible = {
        name: function
        for name, function in built_in.items()
        if own.isdisjoint([name, *(x.name for x in function.body.walk() if x.op == "call")])
    }
    functions: dict[str, Function] = {}
    try:
        for statement in statements:
            function = _function(statement, visible | functions)
            if function.name in functions:
                raise Refusal(statement, f"{function.name} is defined twice")
            functions[function.name] = function
    except Refusal as refusal:
        place, reason = refusal.args
        before = text.split("\n")[place.lineno - 1].encode()[: place.col_offset]
        column = len(before.decode(errors="ignore")) + 1
        raise InputError(f"line {place.lineno}, column {column}: {reason}") from None
    return functions


def _syntax(text: str) -> ast.Module:
    if len(text) > MAX_CHARACTERS:
        raise InputError(f"a notion is limited to {MAX_CHARACTERS:,} characters")
    try:
        with warnings.catch_warnings(action="ignore"):  # such as for TeX in a docstring
            return ast.parse(text.replace("\r", " "))
    except SyntaxError as error:
        place = f"line {error.lineno or 1}, column {error.offset or 1}"
        raise InputError(f"{place}: {error.msg}") from None
    except (RecursionError, MemoryError):
        raise InputError("the text is nested too deeply") from None
    except ValueError:
        raise InputError("this is not text") from None


def _without_strings(statements: list[ast.stmt]) -> list[ast.stmt]:
    def is_string(x: ast.stmt) -> bool:
        return isinstance(x, ast.Expr) and isinstance(getattr(x.value, "value", None), str)

    return [statement for statement in statements if not is_string(statement)]


def _function(statement: ast.stmt, known: Mapping[str, Function]) -> Function:
    if not isinstance(statement, ast.FunctionDef):
        raise Refusal(statement, "a notion's file holds only functions: no imports or assignments")
    if statement.decorator_list:
        raise Refusal(statement.decorator_list[0], "a notion has no decorator")
    if statement.name in RESERVED:
        raise Refusal(statement, f"{statement.name} is a word of the language; take another name")
    given = statement.args
    others = [*given.posonlyargs, *given.kwonlyargs, *given.defaults, given.vararg, given.kwarg]
    if len(given.args) != 1 or any(others):
        raise Refusal(statement, "a function takes one argument, the allocation")
    body = _without_strings(statement.body) or [statement]
    if not isinstance(body[0], ast.Return) or body[0].value is None or len(body) > 1:
        wrong = body[isinstance(body[0], ast.Return) and len(body) > 1]
        raise Refusal(wrong, "a function is one `return`; write a loop as all(…) or any(…)")
    reader = Reader(statement.name, known)
    parameter: Node = reader.bind(given.args[0], given.args[0].arg, "allocation")
    formula = reader.whole(body[0].value)
    return Function(statement.name, parameter, formula, ast.get_docstring(statement) or "")
