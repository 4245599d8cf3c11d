"""Threads, forks, Ctrl-C, the command, and the examples in the manual."""

import doctest
import inspect
import multiprocessing
import os
import signal
import subprocess
import sys
import threading
import typing
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
import unitfrac as uf

ROOT = Path(__file__).parents[2]
COMMAND = Path(sys.executable).with_name("unitfrac")

# OEIS A002966.
ALL_INTEGERS = {3: 3, 4: 14, 5: 147, 6: 3462, 7: 294314}


def of_all_integers(n):
    return uf.count("all", n=n)


def in_the_file(n):
    return opened.count(n=n)


def test_calls_from_threads():
    with ThreadPoolExecutor(8) as threads:
        counts = list(threads.map(of_all_integers, [*ALL_INTEGERS] * 4))
    assert counts == [*ALL_INTEGERS.values()] * 4


@pytest.mark.parametrize("is_from_a_file", [False, True])
def test_threads_share_a_list(is_from_a_file):
    listed = (uf.build("c.sqlite", "all", n=6) if is_from_a_file else uf).solutions("all", n=6)
    with ThreadPoolExecutor(4) as threads:
        read = [solution for own in threads.map(list, [listed] * 4) for solution in own]
    assert len(read) == len(set(read)) == ALL_INTEGERS[6]


def test_every_signature_has_type_hints_that_can_be_read():
    public = [*map(vars(uf).get, uf.__all__), *vars(uf.Catalogue).values()]
    functions = [*filter(inspect.isfunction, public), uf._tables.as_table]
    assert uf.count in functions and all("return" in typing.get_type_hints(f) for f in functions)


def test_workers_that_are_forked_after_a_first_call():
    global opened
    opened = uf.build("all.sqlite", "all", n=7)
    with multiprocessing.get_context("fork").Pool(2) as workers:
        for count in [of_all_integers, in_the_file]:
            assert workers.map_async(count, ALL_INTEGERS).get(120) == [*ALL_INTEGERS.values()]


def interrupted(call):
    """The signal comes from a Python thread, which runs only if the call lets go of the GIL."""
    timer = threading.Timer(0.3, os.kill, [os.getpid(), signal.SIGINT])
    timer.start()
    with pytest.raises(KeyboardInterrupt):
        call()
    timer.join()


def test_ctrl_c_stops_a_call_that_would_take_years():
    interrupted(lambda: uf.count("all", n=9))
    interrupted(lambda: uf.build("c.sqlite", "all", n=9))
    assert of_all_integers(6) == ALL_INTEGERS[6]


def test_a_list_that_is_broken_off_does_not_pass_for_a_whole_one():
    endless = uf.solutions("all", n=9)
    interrupted(lambda: all(endless))
    with pytest.raises(uf.InvalidError, match="broken off"):
        all(endless)


def test_the_wheel_has_the_command():
    def run(*arguments):
        done = subprocess.run([COMMAND, *arguments], capture_output=True, text=True, check=False)
        return done.returncode, done.stdout

    assert run("--version") == (0, f"unitfrac {uf.__version__}\n")
    assert run("build", "-k", "3", "-n", "4")[0] == 0
    assert [run("count", "-n", n) for n in "45"] == [(0, "8\n"), (3, "")]


def test_the_examples_in_the_manual_and_in_the_docstrings():
    pages = [ROOT / "README.md", ROOT / "docs" / "python.md"]
    results = [doctest.testfile(page, module_relative=False, encoding="utf-8") for page in pages]
    results += [doctest.testmod(module) for module in (uf, uf._computing)]
    assert all(failed == 0 < tried for failed, tried in results)
