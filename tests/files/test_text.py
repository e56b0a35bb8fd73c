import gzip

import pytest

from mcloc.base import limits
from mcloc.base.errors import InputError
from mcloc.files.text import lines_of, read_text

TEXT = "id,x\nBüro – 1,2\n"


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-be", "cp1252"]
)
def test_every_encoding_gives_the_same_text(tmp_path, encoding, ending, pack):
    (tmp_path / "a").write_bytes(pack(TEXT.replace("\n", ending).encode(encoding)))
    assert read_text(tmp_path / "a") == TEXT


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"PK\x03\x04....", "save the sheet as CSV"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR\x01", "binary data"),
        (gzip.compress(b"1,2\n" * 100)[:-9], "cut short"),
        (b"\xef\xbb\xbfa\nb\xfc\n", "line 2: the file starts as UTF-8"),
    ],
    ids=["xlsx", "png", "gzip", "mixed"],
)
def test_what_is_no_text_is_named(tmp_path, content, cause):
    (tmp_path / "a.csv").write_bytes(content)
    with pytest.raises(InputError, match=f"a.csv.*{cause}"):
        read_text(tmp_path / "a.csv")


def test_a_missing_file_and_a_folder_are_named(tmp_path):
    with pytest.raises(InputError, match="does not exist"):
        read_text(tmp_path / "a.csv")
    with pytest.raises(InputError, match="is a folder"):
        read_text(tmp_path)


def test_the_size_limit_counts_unpacked_bytes(tmp_path):
    (tmp_path / "a.gz").write_bytes(gzip.compress(b"0" * 100_000))
    assert len(read_text(tmp_path / "a.gz", 100_000)) == 100_000
    with pytest.raises(InputError, match="limit of 99,999 bytes, once unpacked"):
        read_text(tmp_path / "a.gz", 99_999)


@pytest.mark.parametrize(
    ("limit", "message"), [("INPUT_ROWS", "4 lines in a.csv"), ("LINE_CHARACTERS", "characters in line 2")]
)
def test_lines_are_limited_in_number_and_length(monkeypatch, limit, message):
    monkeypatch.setattr(limits, limit, 3)
    with pytest.raises(InputError, match=message):
        list(lines_of("a\nlong\nb\nc\n", "a.csv"))
