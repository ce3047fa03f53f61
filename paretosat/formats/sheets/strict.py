"""Strict Open XML, one of the kinds of xlsx that Excel saves. openpyxl knows only Transitional.

For the cells of a table, the two differ in the names of their namespaces and relationships.
"""

import io
import re
from typing import IO, Any
from zipfile import ZipFile

_HOST = b"http://purl.oclc.org/ooxml/"
_NAME = re.compile(rb"""(=\s*["'])%b(spreadsheetml|officeDocument)/""" % re.escape(_HOST))


class TransitionalZip(ZipFile):
    """A workbook whose parts read as Transitional, whichever kind it is."""

    def open(self, *arguments: Any, **options: Any) -> IO[bytes]:
        with super().open(*arguments, **options) as part:
            xml = part.read()
        if _HOST in xml:
            xml = _NAME.sub(rb"\1http://schemas.openxmlformats.org/\2/2006/", xml)
        return io.BytesIO(xml)
