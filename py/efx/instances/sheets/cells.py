"""A workbook's cell as the text that a CSV file would have, with its unit and all its digits."""

import re
from collections.abc import Callable
from decimal import Decimal
from functools import cache
from xml.etree.ElementTree import Element

from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format, is_timedelta_format
from openpyxl.utils.datetime import CALENDAR_MAC_1904, CALENDAR_WINDOWS_1900, from_excel
from openpyxl.utils.escape import unescape

from efx.instances.sheets.numbers import is_unit
from efx.instances.sheets.rows import Sum
from efx.instances.sheets.xlsx import Archive, Style, is_set, tag, text_of

_RANGE_SUM = re.compile(r"(SUM\(|SUBTOTAL\((9|109),)[$A-Z\d]+:[$A-Z\d]+\)", re.IGNORECASE)


class Cells:
    def __init__(self, archive: Archive) -> None:
        self._styles = {str(k): style for k, style in enumerate(archive.styles)}
        self._unread, self._texts = archive.texts(), list[str]()
        is_mac = is_set(archive.setting("workbookPr"), "date1904")
        self._epoch = CALENDAR_MAC_1904 if is_mac else CALENDAR_WINDOWS_1900
        # Programs that cannot calculate save 0 for each formula, and set this.
        self._is_uncalculated = is_set(archive.setting("calcPr"), "fullCalcOnLoad")
        self._shared_sums: set[str | None] = set()
        self._writer = cache(self._number_writer)
        self.results: set[bool] = set()
        """Of the formulas so far: whether each gave anything but 0."""

    def style(self, cell: Element) -> Style:
        return self._styles.get(cell.get("s", "0")) or Style()

    def text(self, cell: Element) -> str:
        kind, saved, formula = cell.get("t", "n"), None, None
        for part in cell:
            if (name := tag(part)) == "f":
                formula = part
            elif name in ("v", "is"):
                saved = text_of(part) if name == "is" else part.text or ""
        text = self._value(kind, saved, cell) if saved else ""
        if formula is None:
            return text
        is_zero = saved is not None and kind == "n" and not saved.strip("0.")
        has_result = saved or (saved is not None and kind == "str" and not self._is_uncalculated)
        if not has_result or (is_zero and self._is_uncalculated):
            return f"={(formula.text or '').strip('= ') or '…'}"
        self.results.add(not is_zero)
        return Sum(text) if self._is_sum(formula) else text

    def _value(self, kind: str, saved: str, cell: Element) -> str:
        if kind == "n":
            return self._writer(cell.get("s", "0"))(saved.strip())
        if kind == "b":
            return str(saved.strip() in ("1", "true"))
        if kind == "e":
            return saved if re.fullmatch("#.*[!?]|#N/A", saved) else "#VALUE!"
        if kind == "s":
            saved = self._shared_text(int(saved))
        return " ".join(unescape(saved).replace("T", " " if kind == "d" else "T").split())

    def _shared_text(self, index: int) -> str:
        while len(self._texts) <= index and (text := next(self._unread, None)) is not None:
            self._texts.append(text)
        if not 0 <= index < len(self._texts):
            raise ValueError(f"it lacks the text {index}")
        return self._texts[index]

    def _is_sum(self, formula: Element) -> bool:
        """Of cells that share a formula, only the first spells it out."""
        if not formula.text:
            return formula.get("si", "") in self._shared_sums
        if is_sum := bool(_RANGE_SUM.fullmatch(formula.text)):
            self._shared_sums.add(formula.get("si"))
        return is_sum

    def _number_writer(self, style: str) -> Callable[[str], str]:
        given = (self._styles.get(style) or Style()).number_format
        code = given if isinstance(given, str) else BUILTIN_FORMATS.get(given, "General")
        if is_date_format(code):
            return lambda saved: self._moment(float(saved), is_timedelta_format(code))
        shown = code.partition(";")[0]
        if "%" in re.sub(r'"[^"]*"|[\\_*].|\[[^]]*\]', "", shown):
            return lambda saved: f"{_digits(saved, 100)}%"
        words = re.findall(
            r'\[\$([^]-]*)[^]]*\]|"([^"]*)"|[_*].|((?:\\?[^\s"#0-9,._*?\[\\])+)', shown
        )
        units = (re.sub(r"[\\\s()]", "", "".join(found)) for found in words)
        # A percent sign in quotes is only painted on, and does not divide by 100.
        unit = next((x for x in units if is_unit(x) and x != "%"), "")
        return (lambda saved: f"{_digits(saved)} {unit}") if unit else _digits

    def _moment(self, days: float, is_span: bool) -> str:
        try:
            return str(from_excel(days, self._epoch, timedelta=is_span))
        except (OverflowError, ValueError):
            return "#VALUE!"


def _digits(saved: str, factor: int = 1) -> str:
    if saved.isdecimal() and factor == 1:
        return saved
    number = f"{float(saved):.15g}"  # as many digits as a spreadsheet shows
    text = number if factor == 1 else f"{(Decimal(number) * factor).normalize():f}"
    return text + "0" if len(text.partition(".")[2]) == 3 else text  # so that none reads as 1,234
