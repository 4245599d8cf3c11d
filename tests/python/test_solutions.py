"""Single solutions, and catalogues."""

import copy
import csv
import json
import pickle
import sqlite3
import warnings
from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from pathlib import Path

import pytest
import unitfrac as uf

DATA = Path(__file__).parents[1] / "data"


def test_a_solution_is_a_sequence_of_ints():
    s = uf.read("1/4 + 1/2 + 1/4", k=3)
    assert isinstance(s, Sequence) and (len(s), s[0], s[-1], s[1:]) == (3, 2, 4, (4, 4))
    assert (list(reversed(s)), s.count(4), s.index(4), 3 in s) == ([4, 4, 2], 2, 1, False)
    assert {s: 1}[2, 4, 4] == 1 and uf.read([2, 3, 6]) < s != [2, 4, 4]
    assert str(s) == "1/2 + 2/4"
    assert s._repr_latex_() == r"$\displaystyle \frac{1}{2} + \frac{2}{4} = 1$"


def test_a_pickle_keeps_the_family_the_target_and_the_id():
    for s in [
        uf.read([2, 4, 4], k=5),
        uf.read([2, 4, 8, 8], primes=[2, 3]),
        uf.read([3, 6], k=3, target="1/2"),
        next(uf.solutions("odd 3..", n=3, ids=True)),
    ]:
        for twin in [pickle.loads(pickle.dumps(s)), copy.deepcopy(s)]:
            assert twin == s
            assert (twin.family, twin.k, twin.target, twin.id) == (s.family, s.k, s.target, s.id)


def test_relatives_are_those_of_the_papers_figures():
    edges = list(csv.DictReader((DATA / "trees.tsv").read_text().splitlines(), delimiter="\t"))
    assert edges
    for edge in edges:
        arrays = [json.loads(edge[end]) for end in ("parent", "multiplicities")]
        parent, child = (uf.read(array, k=edge["k"]) for array in arrays)
        assert (child.parent(), child.move) == (parent, int(edge["move"]))
        assert child in parent.children() and child.ancestry()[-2:] == [parent, child]
        assert child.array == arrays[1]


def test_what_a_solution_does_not_have_is_none_or_an_error():
    plain = uf.read("4 18 468", target=Fraction(4, 13))
    assert (plain.k, plain.array, plain.move, plain.target) == (None, None, None, Fraction(4, 13))
    for relatives in [plain.parent, plain.ancestry, uf.read([2, 3, 6], primes=[2, 3]).children]:
        with pytest.raises(uf.InvalidError):
            relatives()
    with pytest.raises(uf.NoSolutionError, match="17/18"):
        uf.read([2, 3, 9])
    with pytest.raises(uf.NoSolutionError, match='family="2'):
        uf.read([2, 3, 7, 42])


def test_a_catalogue_answers_warns_or_refuses():
    catalogue = uf.build(Path("c.sqlite"), k=[3, 5], n=6)
    assert (catalogue.levels, catalogue.target) == ({3: 6, 5: 6}, 1)
    assert catalogue.table(k=3, n=[4, 5], nontrivial=True) == {4: 7, 5: 21}
    assert sorted(catalogue.solutions(k=5, n=6)) == sorted(uf.solutions(k=5, n=6))
    for ask in [catalogue.count, catalogue.table, catalogue.solutions]:
        with pytest.warns(uf.PartialWarning, match="unitfrac.build") as caught:
            ask(k=3)
        assert caught[0].filename == __file__
        with pytest.raises(uf.NotCoveredError, match=r'build\(path, k="3", n=7\)'):
            ask(k=3, n=7)
    assert catalogue.count(k=3, n=[]) == 0

    held = catalogue.lookup("2 3 9 18")
    assert catalogue.lookup(held.id) == catalogue.lookup(uf.read(held, "all")) == (2, 3, 9, 18)
    assert catalogue.lookup(uf.read([2, 3, 7, 42], "all")) is None
    assert catalogue.ancestry(held.id) == held.ancestry()
    assert sorted(catalogue.children(held)) == sorted(held.children())
    assert pickle.loads(pickle.dumps(catalogue)).count(k=3, n=4) == 8

    assert uf.build("c.sqlite", k=3, n=7).verify()
    with sqlite3.connect("c.sqlite") as db:
        db.execute("delete from solutions where id = 9")
    report = catalogue.verify()
    assert not report and report.first_faults[0].startswith("id 9: missing row")


def test_a_plain_catalogue_has_its_own_family_and_target():
    catalogue = uf.build("five.sqlite", range(1, 185), target=5, distinct=True)
    assert (catalogue.family, catalogue.count(distinct=True)) == ("1..184", 16)
    assert sorted(s.id for s in catalogue.solutions(held=True)) == list(range(1, 17))
    with pytest.raises(uf.NotCoveredError):
        catalogue.count(target=1, distinct=True)
    with pytest.raises(uf.FileError, match="no such file"):
        uf.Catalogue("other.sqlite")


def test_a_mapping_is_denominators_with_their_copies():
    with pytest.raises(uf.NoSolutionError, match="the sum is 3/2"):
        uf.read(Counter([2, 2, 3, 6]))
    assert uf.read({2: 1, 3: 0, 4: 2}, k=3) == (2, 4, 4)
    assert uf.read({1: 2}, target=2) == (1, 1)
    assert uf.build("c.sqlite", k=3, n=4).lookup(Counter([3, 3, 6, 6])) == (3, 3, 6, 6)


def test_text_that_has_two_readings_gives_the_commands_note():
    for asked in [uf, uf.build("c.sqlite", "all", n=5)]:
        with pytest.warns(UserWarning, match="for a list, write 2, 120") as caught:
            assert asked.count("all", n=5, contains="2,120") == 0
        assert caught[0].filename == __file__
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert uf.count(k=3, n=5, contains=7) == 0
        assert 7 in uf.find(contains="7, 43")
