"""Workbooks for the tests, also in forms that openpyxl does not write."""

import io
import re
import zipfile

import openpyxl


def workbook(rows, change=lambda sheet: None, **further_sheets):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for title, lines in {"Flat": rows, **further_sheets}.items():
        sheet = book.create_sheet(title)
        for row in lines:
            sheet.append(row)
    change(book["Flat"])
    book.save(stream)
    return stream.getvalue()


def rewritten(data, *replacements):
    """Each pattern must be found in some part of the archive."""
    with zipfile.ZipFile(io.BytesIO(data)) as old:
        parts = {name: old.read(name).decode() for name in old.namelist()}
    for pattern, new in replacements:
        assert any(re.search(pattern, text) for text in parts.values()), pattern
        parts = {name: re.sub(pattern, new, text) for name, text in parts.items()}
    return archive(parts)


def archive(parts):
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as new:
        for name, text in parts.items():
            new.writestr(name, text)
    return stream.getvalue()
