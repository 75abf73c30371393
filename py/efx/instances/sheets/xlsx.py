"""The parts of an .xlsx archive: its sheets, its shared texts and its styles.

No library tells all that a faithful reading needs. python-calamine drops errors, formulas, formats
and what is hidden. openpyxl gives a formula or its result, fills in every empty cell, and fails on
Strict Open XML and on odd styles. So the XML is walked here, whatever its namespaces.
"""

import io
import posixpath
import zipfile
from collections.abc import Iterator
from functools import cached_property
from typing import IO, NamedTuple
from xml.etree.ElementTree import Element, fromstring, iterparse

from efx.errors import InputError
from efx.instances.text import MAX_MEGABYTES

_OFF = ("0", "false")
_NO_WORKBOOK = "this archive is no .xlsx workbook; save the sheet as .xlsx or CSV"


class Style(NamedTuple):
    number_format: str | int = 0
    """Its code, or the number of a built-in one."""
    is_bold: bool = False


class SheetEntry(NamedTuple):
    path: str
    is_visible: bool


def tag(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def is_set(element: Element | None, attribute: str) -> bool:
    return element is not None and element.get(attribute) in ("1", "true")


def text_of(element: Element) -> str:
    """Of a string, which may be in runs. The aids to pronunciation are left out."""
    parts = [*element.iterfind("{*}t"), *element.iterfind("{*}r/{*}t")]
    return "".join(part.text or "" for part in parts)


class Archive:
    def __init__(self, data: bytes) -> None:
        try:
            self._zip = zipfile.ZipFile(io.BytesIO(data))
        except (zipfile.BadZipFile, NotImplementedError, ValueError):
            raise InputError(_NO_WORKBOOK) from None
        self._names = {x.replace("\\", "/").lower(): x for x in self._zip.namelist()}
        books = [x for x in self._names if x.startswith("xl/workbook") and x.endswith(".xml")]
        if not books:
            raise InputError(_NO_WORKBOOK)
        if sum(entry.file_size for entry in self._zip.infolist()) > MAX_MEGABYTES << 20:
            raise InputError(f"a workbook is limited to {MAX_MEGABYTES} MB, unpacked")
        self._book = self._tree(books[0])
        links = self._tree(f"xl/_rels/{posixpath.basename(books[0])}.rels")
        self._links = {
            link.get("Id"): (
                link.get("Type", "").rpartition("/")[2],
                posixpath.normpath(posixpath.join("/xl", link.get("Target", "")))[1:],
            )
            for link in links
        }

    def open(self, path: str) -> IO[bytes]:
        if path.lower() not in self._names:
            raise InputError(f"the workbook is damaged: it lacks {path!r:.60}")
        return self._zip.open(self._names[path.lower()])

    def elements(self, path: str, *tags: str) -> Iterator[Element]:
        """Each is emptied once it has been seen."""
        endings = tuple(f"}}{name}" for name in tags)
        with self.open(path) as stream:
            for _, element in iterparse(stream):
                if element.tag.endswith(endings) or element.tag in tags:
                    yield element
                    element.clear()

    def setting(self, name: str) -> Element | None:
        return self._book.find(f"{{*}}{name}")

    @cached_property
    def sheets(self) -> dict[str, SheetEntry]:
        """By name, and without those that are charts."""
        found = {}
        for sheet in self._book.iterfind("{*}sheets/{*}sheet"):
            link = next((x for key, x in sheet.items() if key.endswith("}id")), None)
            kind, path = self._links.get(link, ("", ""))
            if kind == "worksheet":
                found[sheet.get("name", "")] = SheetEntry(
                    path, sheet.get("state") in (None, "visible")
                )
        return found

    def texts(self) -> Iterator[str]:
        if path := self._part("sharedStrings"):
            yield from map(text_of, self.elements(path, "si"))

    @cached_property
    def styles(self) -> list[Style]:
        if not (path := self._part("styles")):
            return []
        root = self._tree(path)
        formats = root.iterfind("{*}numFmts/{*}numFmt")
        codes = {x.get("numFmtId"): x.get("formatCode", "") for x in formats}
        marks = (font.find("{*}b") for font in root.iterfind("{*}fonts/{*}font"))
        bold = {str(k) for k, b in enumerate(marks) if b is not None and b.get("val") not in _OFF}
        return [
            Style(codes.get(number := x.get("numFmtId", "0"), int(number)), x.get("fontId") in bold)
            for x in root.iterfind("{*}cellXfs/{*}xf")
        ]

    def _part(self, kind: str) -> str | None:
        paths = (path for other, path in self._links.values() if other == kind)
        return next((path for path in paths if path.lower() in self._names), None)

    def _tree(self, path: str) -> Element:
        with self.open(path) as stream:
            return fromstring(stream.read())
