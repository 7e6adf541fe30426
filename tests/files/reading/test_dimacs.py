import random

import pytest

from depotplan.files.reading import read_network
from depotplan.model.messages import InputError
from depotplan.planning.solve import solve

PROBLEM = "c four nodes\np min 4 4\nn 1 10\nn 4 -10\na 1 2 0 6 1\na 2 4 0 -1 1\na 1 4 0 10 5\na 1 3 0 5 1\n"


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8"):
        (tmp_path / "problem.min").write_bytes(text.encode(encoding))
        return read_network(tmp_path / "problem.min")

    return read


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_nodes_become_depots_hubs_and_towns(read, encoding):
    network = read(PROBLEM.replace("\n", "\r\n"), encoding)
    assert (network.depots.names, network.hubs.names, network.towns.names) == (("1",), ("2", "3"), ("4",))
    assert solve(network).total_cost == 32


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("a 1 3 0 5 1\n", "", "announces 4 arcs but has 3"),
        ("a 1 3", "a 1 9", "line 8 .*no node 9"),
        ("0 10 5", "0 9007199254740993 5", "too large to hold exactly"),
        ("0 6 1", "7 6 1", "minimum must lie"),
        ("n 4 -10", "n 1 -10", "listed twice"),
        ("p min", "p max", "p min NODES ARCS"),
        ("0 6 1", "0 six 1", '"six" is not a number'),
        (PROBLEM, "", "no problem line"),
    ],
)
def test_faults_name_their_line(read, old, new, words):
    with pytest.raises(InputError, match=words):
        read(PROBLEM.replace(old, new))


def test_any_file_gives_a_network_or_an_error(read):
    rng, outcomes = random.Random(0), set()
    for _ in range(300):
        words = PROBLEM.replace("\n", " \n ").split(" ")
        for _ in range(rng.randint(1, 3)):
            words[rng.randrange(len(words))] = rng.choice(("", "0", "-1", "3", "1.5", "nan", "1e400", "\n", "a", "p"))
        try:
            outcomes.add(type(read(" ".join(words))).__name__)
        except InputError as error:
            outcomes.add(error.messages[0].level)
    assert outcomes == {"Network", "error"}
