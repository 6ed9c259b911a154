"""When a kernel is loaded and when it is compiled again, on small packages of our own."""

import pkgutil
import sys
from importlib import import_module, invalidate_caches

import pytest

import pmsched
from pmsched.kernels import cache, jit
from pmsched.kernels.fingerprint import fingerprint

HEAD = "from typing import NamedTuple\nimport numpy as np\nfrom pmsched.kernels.jit import inner, kernel\n"
KERNEL = "\n@kernel\ndef answer(x: int) -> int:\n    return x + {}\n"


@pytest.fixture
def load(tmp_path, monkeypatch):
    """Writes the modules of a package `toy`, and imports its `main` as a new process would."""
    (tmp_path / "toy").mkdir()
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setattr(cache, "_cache_folder", lambda: tmp_path)
    monkeypatch.setattr(jit, "_uncompiled", [])

    def forget():
        for name in [name for name in sys.modules if name.partition(".")[0] == "toy"]:
            del sys.modules[name]
        jit._uncompiled.clear()

    def load(**sources):
        forget()
        for name, source in sources.items():
            (tmp_path / "toy" / f"{name}.py").write_text(HEAD + source)
        invalidate_caches()
        main = import_module("toy.main")
        jit.compile_kernels()
        return main

    yield load
    forget()


def was_compiled(kernel):
    return bool(kernel.stats.cache_misses)


@pytest.mark.parametrize(
    ("statement", "use", "other"),
    [
        ("from toy.other import C", "C", "C = {}"),
        ("from .other import C as D", "D", "C = {}"),
        ("from . import other", "other.C", "C = {}"),
        ("import toy.other", "toy.other.C", "C = {}"),
        ("from toy.other import C\nD = C + 0", "D", "C = {}"),
        ("from toy.other import *", "C[x]", "C = np.array([{}] + [0] * 2000)"),
        ("from toy.other import C", "C.a", "class T(NamedTuple):\n    a: int\nC = T({})"),
        ("from toy.other import f", "f()", "C = {}\n@inner\ndef g(): return C\n@inner\ndef f(): return g()"),
        ("from toy.other import f", "f()", "@inner\ndef f(a={}): return a"),
        ("from toy.other import f", "f()", "def make(a): return inner(lambda: a)\nf = make({})"),
    ],
)
def test_a_change_to_anything_that_a_kernel_reaches_is_compiled_in(load, statement, use, other):
    for value in 1, 2:
        assert load(main=statement + KERNEL.format(use), other=other.format(value)).answer(0) == value


def test_fields_that_change_places_are_compiled_in(load):
    main = "from toy.other import T\n@kernel\ndef first(t: T) -> int:\n    return t.a"
    for fields in "ab", "ba":
        toy = load(main=main, other="class T(NamedTuple):\n" + "".join(f"    {name}: int\n" for name in fields))
        assert toy.first(toy.T(a=1, b=2)) == 1


def test_edits_around_a_kernel_compile_nothing(load):
    main = "from toy.other import C" + KERNEL.format("C")
    assert was_compiled(load(main=main, other="C = 1").answer)
    edited = load(main=f"# A remark\n{main}\ndef plain(): pass", other="C = 1\nD = 2").answer
    assert (edited(1), was_compiled(edited)) == (2, False)


@pytest.mark.parametrize(
    "damage",
    [
        lambda data: data[:40],
        lambda data: data[:512] + bytes(512) + data[1024:],
        lambda data: data[:-9] + bytes([data[-9] ^ 1]) + data[-8:],
        lambda data: b"",
    ],
    ids=["cut short", "zeroed block", "changed bit", "empty"],
)
def test_a_damaged_kernel_is_compiled_again_once(load, tmp_path, damage):
    load(main=KERNEL.format(1))
    (file,) = tmp_path.glob("*.kernel")
    file.write_bytes(damage(file.read_bytes()))
    for compiles in True, False:
        answer = load().answer
        assert (answer(1), was_compiled(answer)) == (2, compiles)


def test_only_the_kernels_of_the_named_modules_are_made_ready(load):
    load(
        main="def later():\n    import toy.wanted, toy.unused", wanted=KERNEL.format(1), unused=KERNEL.format(2)
    ).later()
    jit.compile_kernels("toy.wanted")
    assert sys.modules["toy.wanted"].answer.signatures
    assert not sys.modules["toy.unused"].answer.signatures


def test_no_kernel_of_ours_is_known_by_an_address_or_a_path():
    kernels = set()
    for package in "kernels", "bounds", "exact", "search":
        for module in pkgutil.walk_packages(import_module(f"pmsched.{package}").__path__, f"pmsched.{package}."):
            members = vars(import_module(module.name)).values()
            kernels |= {each for each in members if isinstance(getattr(each, "_cache", None), cache.KernelCache)}
    assert len(kernels) > 10
    for kernel in kernels:
        text = fingerprint(kernel, ())
        assert " at 0x" not in text
        assert pmsched.__path__[0] not in text
