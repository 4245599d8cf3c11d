"""A catalogue beside `sqlite3`, forks and limits, and the child processes that open it."""

import gc
import os
import pickle
import resource
import signal
import sqlite3
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import pytest
import unitfrac as uf

# The paper's first table for k = 3, with the trivial solutions.
WITH_FOUR_TERMS = 8


@pytest.fixture
def catalogue():
    return uf.build("c.sqlite", k=3, n=9)


def connect(**options):
    return closing(sqlite3.connect("c.sqlite", isolation_level=None, **options))


def can_be_written_from_outside():
    write = "import sqlite3; sqlite3.connect('c.sqlite', timeout=0).execute('begin exclusive')"
    done = subprocess.run([sys.executable, "-c", write], capture_output=True, check=False)
    return done.returncode == 0


def children_of(process):
    lists = Path(f"/proc/{process}/task").glob("*/children")
    return [int(child) for listed in lists for child in listed.read_text().split()]


def is_running(process):
    try:
        return "zombie" not in Path(f"/proc/{process}/status").read_text()
    except OSError:
        return False


def eventually(is_so):
    deadline = time.monotonic() + 60
    while not is_so():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def kill_the_children():
    for child in children_of(os.getpid()):
        if b"_child_main" in Path(f"/proc/{child}/cmdline").read_bytes():
            os.kill(child, signal.SIGKILL)
            eventually(lambda child=child: not is_running(child))


def test_a_read_leaves_a_transaction_its_lock_and_its_journal(catalogue):
    with connect() as db:
        db.execute("begin")
        db.execute("create table notes as select id from solutions")
        assert uf.Catalogue("c.sqlite").count(k=3, n=4) == WITH_FOUR_TERMS
        assert len(list(catalogue.solutions(k=3, n=4))) == WITH_FOUR_TERMS
        gc.collect()
        assert Path("c.sqlite-journal").exists() and not can_be_written_from_outside()
        db.execute("commit")
        assert db.execute("select count(*) from notes").fetchone()[0] == catalogue.verify().rows
    assert catalogue.verify()


def test_a_build_does_not_write_under_a_transaction(catalogue):
    with connect() as db:
        db.execute("begin")
        db.execute("create table notes as select 1")
        with pytest.raises(uf.FileError, match="has a transaction open"):
            uf.build("c.sqlite", k=3, n=10)
        db.execute("commit")
        assert db.execute("pragma integrity_check").fetchall() == [("ok",)]
    assert catalogue.levels == {3: 9} and catalogue.verify()


def test_reads_by_sqlite3_during_a_build_see_whole_levels(catalogue):
    lacking = "select sum(row_count) - (select count(*) from solutions) from levels"
    with ThreadPoolExecutor(1) as thread:
        build, seen = thread.submit(uf.build, "c.sqlite", k=3, n=13), set()
        while not seen or not build.done():
            with connect(timeout=60) as db:
                seen.add(db.execute(lacking).fetchone()[0])
            time.sleep(0.005)
    assert seen == {0} and build.result().levels == {3: 13} and catalogue.verify()


def test_a_list_holds_the_file_only_until_it_is_read_or_dropped(catalogue):
    listed = catalogue.solutions(k=3, n=9)
    assert catalogue.lookup(next(listed)) and not can_be_written_from_outside()
    del listed
    assert can_be_written_from_outside()
    listed = catalogue.solutions(k=3, n=9)
    assert all(listed) and can_be_written_from_outside()


def in_a_fork(check):
    if (child := os.fork()) == 0:
        signal.alarm(60)
        try:
            check()
            os._exit(0)
        finally:
            os._exit(1)
    assert os.waitpid(child, 0)[1] == 0


def test_a_fork_cannot_read_on_in_a_list_and_leaves_it_whole(catalogue):
    listed = catalogue.solutions(k=3, n=9)
    first = next(listed)

    def check():
        with pytest.raises(uf.InvalidError, match="broken off"):
            all(listed)
        assert catalogue.count(k=3, n=4) == WITH_FOUR_TERMS

    in_a_fork(check)
    assert sorted([first, *listed]) == sorted(uf.solutions(k=3, n=9))
    assert uf.build("c.sqlite", k=3, n=10).verify()


def test_forks_beside_a_busy_thread(catalogue):
    def check():
        assert catalogue.count(k=3, n=4) == len(list(uf.solutions(k=3, n=4))) == WITH_FOUR_TERMS
        assert uf.count("all", n=4) == 14

    def keep_busy():
        while not done.is_set():
            check()

    done = threading.Event()
    with ThreadPoolExecutor(1) as thread:
        busy = thread.submit(keep_busy)
        try:
            for _ in range(100):
                in_a_fork(check)
        finally:
            done.set()
    assert busy.result() is None and catalogue.verify()


def test_dropped_catalogues_leave_nothing(catalogue):
    def in_use():
        processes = [os.getpid(), *children_of(os.getpid())]
        return sum(
            len(os.listdir(f"/proc/{p}/{what}")) for p in processes for what in ["task", "fd"]
        )

    before = in_use()
    for index in range(1000):
        os.link("c.sqlite", f"{index}.sqlite")
        assert uf.Catalogue(f"{index}.sqlite").count(k=3, n=4) == WITH_FOUR_TERMS
    assert in_use() < before + 50


def test_a_child_that_dies_is_a_file_error_and_is_replaced(catalogue):
    listed = catalogue.solutions(k=3, n=9)
    assert catalogue.count(k=3, n=4) == WITH_FOUR_TERMS
    kill_the_children()
    with pytest.raises(uf.FileError, match="killed by signal 9"):
        all(listed)
    assert catalogue.count(k=3, n=4) == WITH_FOUR_TERMS


def test_no_child_outlives_a_killed_parent(catalogue):
    build = "import unitfrac; unitfrac.build('c.sqlite', k=3, n=17)"
    with subprocess.Popen([sys.executable, "-c", build]) as parent:
        eventually(lambda: Path("c.sqlite").stat().st_size > 5_000_000)
        [child] = children_of(parent.pid)
        parent.kill()
    eventually(lambda: not is_running(child))
    assert not Path("c.sqlite-journal").exists()
    assert catalogue.levels[3] < 17 and catalogue.verify()


@pytest.mark.parametrize("threads", [32, 128])
@pytest.mark.parametrize("limit", [(resource.RLIMIT_AS, 10**9), (resource.RLIMIT_DATA, 10**8)])
def test_many_threads_under_a_limit_on_memory(threads, limit):
    work = "import unitfrac as uf; print(uf.count('all', n=6), uf.build('c', k=3, n=9).count(n=4))"
    printed = subprocess.check_output(
        [sys.executable, "-c", work],
        env={**os.environ, "RAYON_NUM_THREADS": str(threads)},
        preexec_fn=lambda: resource.setrlimit(limit[0], (limit[1], limit[1])),
        text=True,
    )
    assert printed == f"3462 {WITH_FOUR_TERMS}\n"


@pytest.mark.parametrize(
    "scope",
    [
        {"k": [3, 5], "n": 7},
        {"primes": [2, 3, 5], "n": 5},
        {"family": "3^a 5^b", "target": "8/15", "n": 6},
        {"family": "all", "target": "1/1000003", "n": 3},
    ],
)
def test_a_list_crosses_from_the_child_unchanged(scope):
    def described(solutions):
        return sorted((s.family, s.target, tuple(s)) for s in solutions)

    catalogue = uf.build("c.sqlite", **scope)
    listed = list(catalogue.solutions(**scope))
    assert listed and described(listed) == described(uf.solutions(**scope))
    assert all(catalogue.lookup(s.id) == s for s in listed[::50])


def test_a_path_through_a_link_stays_the_same_file():
    os.makedirs("far/inner")
    os.symlink("far/inner", "link")
    uf.build("far/x.sqlite", k=3, n=4)
    uf.build("x.sqlite", k=5, n=4)
    catalogue = uf.Catalogue("link/../x.sqlite")
    assert catalogue.levels == pickle.loads(pickle.dumps(catalogue)).levels == {3: 4}
