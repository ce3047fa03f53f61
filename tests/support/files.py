"""Model files made on the spot."""

import io
import re

import openpyxl

import paretosat as ps


def load(folder, extension, text):
    path = folder / f"model.{extension}"
    path.write_bytes(text.encode())
    return ps.load(path)


def workbook(*pages, formats=()):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for rows in pages:
        page = book.create_sheet()
        for row in rows:
            page.append(row)
    for cell, format in formats:
        page[cell].number_format = format
    book.save(saved := io.BytesIO())
    return saved.getvalue()


PIECES = [
    *'0-+:=<>[]{}",.;~\\*$ \nxe\x1b\u0663\u00b2',
    *("", "inf", "1e999", "1e-999", "1e99999999999999999999", "9" * 5000, "->", "free", "null"),
    *("NaN", "true", "\nbounds\n", "\nst\n", "\nRANGES\n", "\nOBJNAME a\n", "'MARKER'", " N "),
]


def damaged(draw, text):
    """The text with a few of its characters, words or lines changed."""
    for _ in range(draw.randint(1, 3)):
        parts = re.findall(draw.choice((r"(?s).", r"[\w.]+|\W", r".*\n|.+")), text) or [""]
        place = draw.randrange(len(parts))
        parts[place : place + draw.randrange(2)] = [draw.choice(draw.choice((PIECES, parts)))]
        text = "".join(parts)
    return text
