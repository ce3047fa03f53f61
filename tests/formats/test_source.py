"""Packed files, and text that is decoded in pieces."""

import bz2
import gzip
import lzma

import pytest

import paretosat as ps
from paretosat.formats import source
from paretosat.model import limits

packers = pytest.mark.parametrize(
    ("suffix", "pack"), [("gz", gzip.compress), ("bz2", bz2.compress), ("xz", lzma.compress)]
)


def read(path, data):
    path.write_bytes(data)
    return source.read_source(path)


@packers
def test_every_stream_of_a_packed_file_is_read(tmp_path, suffix, pack):
    found = read(tmp_path / f"a.LP.{suffix}", pack(b"one\r\n") + bytes(4) + pack(b"two"))
    assert (found.extension, found.text) == (".lp", "one\ntwo")


@packers
def test_a_damaged_or_oversized_packed_file_is_refused(tmp_path, monkeypatch, suffix, pack):
    whole = pack(b"1" * 1001)
    for damaged in whole[:-3], whole + b"?" + whole[1:]:
        with pytest.raises(ps.InputError, match="cannot unpack it"):
            read(tmp_path / suffix, damaged)
    monkeypatch.setattr(limits, "MOST_BYTES", 1000)
    with pytest.raises(ps.InputError, match="over the limit"):
        read(tmp_path / suffix, whole)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("chunk", [4, 5, 7])
def test_the_text_does_not_depend_on_where_it_is_cut(tmp_path, monkeypatch, encoding, chunk):
    monkeypatch.setattr(source, "_CHUNK", chunk)
    found = read(tmp_path / "a", "BZh9\r\ncafé\r\r\nthé\n\nend\r".encode(encoding))
    assert list(found.lines()) == ["BZh9", "café", "", "thé", "", "end", ""]
