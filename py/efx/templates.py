"""Fills the Jinja2 templates. Each layer keeps its own in `templates/`."""

from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import jinja2


@cache
def environment() -> "jinja2.Environment":
    import jinja2

    return jinja2.Environment(
        loader=jinja2.FileSystemLoader(sorted(Path(__file__).parent.glob("*/templates"))),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )


def render(template: str, /, **values: object) -> str:
    """Fill a template. Values become code, so a user's text needs the template to escape it."""
    return environment().get_template(template).render(values)


def macro(template: str, name: str, /, *arguments: object, **values: object) -> str:
    """The text of one macro of a template."""
    return str(getattr(environment().get_template(template).module, name)(*arguments, **values))
