import os
import pickle
import time
from pathlib import Path
from types import SimpleNamespace

import pytest

import loadpath
from loadpath.compiler import cache, pipeline, storage
from loadpath.compiler.privacy import is_private_list
from loadpath.language import parser
from support import CASES, write_code

RULE = 'rule answer: number "Answer" @ Sec. 1\n  = {}\n'


@pytest.fixture
def compiles(tmp_path, monkeypatch):
    """An empty cache, and a list that grows with each compilation."""
    calls, compile_codes = [], pipeline.compile_codes
    monkeypatch.setenv("LOADPATH_CACHE", str(tmp_path / "cache"))
    monkeypatch.setattr(cache, "_in_memory", {})
    monkeypatch.setattr(pipeline, "compile_codes", lambda *given: calls.append(1) or compile_codes(*given))
    return calls


def answer(code):
    """As a new process would find it."""
    cache._in_memory.clear()
    return loadpath.load({"codes": [str(code)]})["m.answer"].value


def test_it_goes_by_content_and_not_by_time(tmp_path, compiles):
    code = write_code(tmp_path, RULE.format(1))
    assert (answer(code), answer(code), len(compiles)) == (1, 1, 1)
    saved = code.stat()
    write_code(tmp_path, RULE.format(2))
    os.utime(code, ns=(saved.st_atime_ns, saved.st_mtime_ns))
    assert answer(code) == 2


def test_quantities_keep_their_replacements_when_packed():
    held = loadpath.load(CASES / "tower.toml")._evaluation.rules.quantities
    packed = pickle.loads(pickle.dumps(held))
    name, neighbor = list(packed)[:2]
    altered = packed.replacing({name: held[name].replaced(label="Altered")})
    for each in (altered, pickle.loads(pickle.dumps(altered))):
        assert (each[neighbor].label, each[name].label) == (held[neighbor].label, "Altered")
    assert [(name, quantity.name) for name, quantity in packed.items()] == [(name, name) for name in held]


def test_a_damaged_entry_is_rebuilt(tmp_path, compiles):
    code = write_code(tmp_path, RULE.format(1))
    answer(code)
    [entry] = filter(Path.is_file, (tmp_path / "cache").iterdir())
    entry.write_bytes(entry.read_bytes()[:-20])
    assert (answer(code), answer(code), len(compiles)) == (1, 1, 2)


def test_only_the_edited_file_is_parsed_again(tmp_path, compiles, monkeypatch):
    answer(write_code(tmp_path, RULE.format(1)))
    read, parse = [], parser.parse
    monkeypatch.setattr(parser, "parse", lambda source: read.append(source.path) or parse(source))
    code = write_code(tmp_path, RULE.format(2))
    assert (answer(code), read) == (2, [str(code)])


def test_it_works_where_the_cache_cannot_be_written(tmp_path, compiles):
    (tmp_path / "cache").write_text("a file, not a folder")
    assert answer(write_code(tmp_path, RULE.format(1))) == 1


def test_a_file_saved_during_compilation_is_not_taken_for_compiled(tmp_path, compiles, monkeypatch):
    code, compile_codes = write_code(tmp_path, RULE.format(1)), pipeline.compile_codes

    def interrupted(*given):
        compiled = compile_codes(*given)
        os.utime(write_code(tmp_path, RULE.format(2)), (time.time(), time.time()))
        return compiled

    monkeypatch.setattr(pipeline, "compile_codes", interrupted)
    assert (answer(code), answer(code)) == (1, 2)


@pytest.mark.skipif(os.name != "posix", reason="needs modes")
@pytest.mark.parametrize("opened", ["folder", "files", "owner"])
def test_no_pickle_is_read_that_another_could_have_written(tmp_path, compiles, monkeypatch, opened):
    code = write_code(tmp_path, RULE.format(1))
    answer(code)
    if opened == "owner":
        monkeypatch.setattr(os, "geteuid", lambda: os.getuid() + 1)
    for path in [tmp_path / "cache", *(tmp_path / "cache").rglob("*")]:
        if opened == ("files" if path.is_file() else "folder"):
            path.chmod(0o770)
    read = []
    monkeypatch.setattr(storage, "pickle", SimpleNamespace(**vars(pickle) | {"load": read.append}))
    cache._in_memory.clear()
    cache.rules_for([code])
    assert (read, len(compiles)) == ([], 2)


def test_a_generous_umask_does_not_spoil_it(tmp_path, compiles):
    code, before = write_code(tmp_path, RULE.format(1)), os.umask(0)
    try:
        assert (answer(code), answer(code), len(compiles)) == (1, 1, 1)
    finally:
        os.umask(before)


@pytest.mark.parametrize(
    ("security", "expected"),
    [
        ("O:S-1-5-21-7D:AI(A;OICIID;FA;;;SY)(A;OICIID;FA;;;BA)(A;OICIID;FA;;;S-1-5-21-7)", True),
        ("O:BAD:P(A;;FA;;;OW)(A;;0x1200a9;;;BU)(D;;FA;;;WD)", True),
        ("O:S-1-5-21-8D:(A;;FA;;;S-1-5-21-7)", False),
        ("O:S-1-5-21-7D:(A;ID;0x1301bf;;;AU)", False),
        ("O:S-1-5-21-7D:(A;CI;LC;;;BU)", False),
        ("O:S-1-5-21-7D:NO_ACCESS_CONTROL", False),
    ],
)
def test_on_windows_the_access_list_decides(security, expected):
    assert is_private_list(security, "S-1-5-21-7") == expected
