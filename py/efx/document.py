"""Paragraphs and tables, written as plain text, HTML, Markdown or LaTeX. All content stays text."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from html import escape


@dataclass(frozen=True)
class Heading:
    text: str
    level: int = 2


@dataclass(frozen=True)
class Code:
    text: str


@dataclass(frozen=True)
class Table:
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    numbers: Sequence[int] = ()
    """The columns that are aligned to the right."""
    prose: Sequence[int] = ()
    """The columns that LaTeX may break into lines."""


Block = str | Heading | Code | Table
"""A string is a paragraph."""


class Shown:
    """A result that a notebook shows as its blocks."""

    def _blocks(self) -> Sequence[Block]:
        raise NotImplementedError

    def _repr_html_(self) -> str:
        return as_html(self._blocks())


def as_text(blocks: Iterable[Block]) -> str:
    return "\n\n".join(map(_text, blocks))


def _text(block: Block) -> str:
    if not isinstance(block, Table):
        return block if isinstance(block, str) else block.text
    rows = [block.header, *block.rows]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    formats = [f"{'>' if k in block.numbers else '<'}{width}" for k, width in enumerate(widths)]
    return "\n".join("  ".join(map(format, row, formats)).rstrip() for row in rows)


def as_html(blocks: Iterable[Block]) -> str:
    # Jupyter would read what stands between two dollar signs as a formula.
    return f'<div class="tex2jax_ignore mathjax_ignore">\n{"".join(map(_html, blocks))}</div>'


def _html(block: Block) -> str:
    match block:
        case Heading(text, level):
            return f"<h{level}>{escape(text)}</h{level}>\n"
        case Code(text):
            return f"<pre>{escape(text)}</pre>\n"
        case Table(header, rows):
            lines = [_html_row(block, header, "th"), *(_html_row(block, x, "td") for x in rows)]
            return f"<table>\n{''.join(lines)}</table>\n"
    return f"<p>{escape(block)}</p>\n"


def _html_row(table: Table, row: Sequence[str], tag: str) -> str:
    sides = ("right" if k in table.numbers else "left" for k in range(len(row)))
    cells = (
        f'<{tag} style="text-align: {side}; white-space: pre-wrap">{escape(text)}</{tag}>'
        for side, text in zip(sides, row, strict=True)
    )
    return f"<tr>{''.join(cells)}</tr>\n"


def as_markdown(blocks: Iterable[Block]) -> str:
    return "\n\n".join(map(_markdown, blocks)) + "\n"


def _markdown(block: Block) -> str:
    match block:
        case Heading(text, level):
            return f"{'#' * level} {_markdown_text(text)}"
        case Code(text):
            fence = "`" * max([2, *map(len, re.findall("`+", text))]) + "`"
            return f"{fence}\n{text.rstrip()}\n{fence}"
        case Table(header, rows, numbers):
            rule = ["---:" if k in numbers else "---" for k in range(len(header))]
            first, *others = ([*map(_markdown_text, row)] for row in (header, *rows))
            return "\n".join(f"| {' | '.join(row)} |" for row in (first, rule, *others))
    return _markdown_text(block)


def _markdown_text(text: str) -> str:
    """An underscore inside a word is no markup, and so stays as it is."""
    marks = r"[\\`*\[\]|$~#]|(?<![^\W_])_|_(?![^\W_])|:(?=//)|(?<=www)\.|@"
    return re.sub(marks, r"\\\g<0>", text.replace("&", "&amp;").replace("<", "&lt;")).replace(
        "\n", "<br>"
    )


_LATEX = {
    **{mark: f"\\{mark}" for mark in "#$%&_{}"},
    **{mark: f"{{{mark}}}" for mark in "[]*"},  # or else a row's end could take them as arguments
    **{"\\": r"\textbackslash{}", "^": r"\textasciicircum{}", "~": r"\textasciitilde{}"},
    **{"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", '"': r"\textquotedbl{}"},
    **{"`": r"\textasciigrave{}", "'": r"\textquotesingle{}", "\n": r"\newline "},
    **{
        "α": r"$\alpha$",
        "×": r"$\times$",
        "⇒": r"$\Rightarrow$",
        "→": r"$\to$",
        "↔": r"$\leftrightarrow$",
    },
}
_PREAMBLE = r"""\documentclass{article}
\usepackage[T1]{fontenc}
\usepackage{array,longtable}
\IfFileExists{lmodern.sty}{\usepackage{lmodern}}{}
\IfFileExists{geometry.sty}{\usepackage[margin=25mm]{geometry}}{}
\setlength{\parindent}{0pt}\setlength{\parskip}{1ex}\setlength{\extrarowheight}{2pt}
"""
_LACKING = r"""% Where pdfLaTeX lacks a letter, it prints the letter's number.
\newcommand{\lacking}[2]{\ifdefined\DeclareUnicodeCharacter\ifcsname u8:\detokenize{#1}\endcsname
  \else\DeclareUnicodeCharacter{#2}{[U+#2]}\fi\fi}
"""


def as_latex(blocks: Iterable[Block]) -> str:
    """A whole document. Its tables need only the packages array and longtable."""
    body = "\n\n".join(map(_latex, blocks))
    letters = sorted({x for x in body if not x.isascii()})
    lacking = "".join(f"\\lacking{{{x}}}{{{ord(x):04X}}}\n" for x in letters)
    preamble = _PREAMBLE + (lacking and _LACKING + lacking)
    return f"{preamble}\\begin{{document}}\n\n{body}\n\n\\end{{document}}\n"


def _latex(block: Block) -> str:
    match block:
        case Heading(text, level):
            return f"\\{'sub' * (level - 1)}section*{{{_latex_text(text)}}}"
        case Code(text):
            code = (_latex_text(x).replace(" ", r"\ ") for x in text.expandtabs(4).splitlines())
            shown = "\\par\n".join(f"\\mbox{{}}{line}" for line in code)
            return f"{{\\ttfamily\\small\\raggedright\\parskip=0pt\n{shown}\\par}}"
        case Table(header, rows, numbers, prose):
            wide = (
                rf">{{\raggedright\arraybackslash}}p{{{0.72 / max(1, len(prose)):.2f}\linewidth}}"
            )
            kinds = (
                "r" if k in numbers else wide if k in prose else "l" for k in range(len(header))
            )
            first, *others = (" & ".join(map(_latex_text, row)) + r" \\" for row in (header, *rows))
            lines = [
                r"\hline",
                first,
                r"\hline\endhead",
                *(x + r" \hline" * bool(prose) for x in others),
            ]
            body = "\n".join([*lines, *[r"\hline"] * (not prose)])
            return f"\\begin{{longtable}}{{{''.join(kinds)}}}\n{body}\n\\end{{longtable}}"
    return _latex_text(block)


def _latex_text(text: str) -> str:
    """Pairs such as -- would become other signs."""
    shown = (_LATEX.get(x, x if x.isprintable() else " ") for x in text)
    return re.sub(r"([-,])(?=\1)", r"\1{}", "".join(shown))
