"""Numbers for which larger means closer, and ids that belong to two lists."""

import io
import itertools
import warnings

import networkit
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.sparse import csr_array

import faom
from faom import experiments
from faom.core.paths.adjacency import Adjacency
from faom.core.paths.detours import sampled_detours
from tests.command import advice_in

pytestmark = pytest.mark.filterwarnings("error::faom.ReadingWarning")
NOVEL = nx.les_miserables_graph()


def inverse_costs(graph):
    lengths = nx.all_pairs_dijkstra_path_length(graph, weight=lambda u, v, e: 1 / e["weight"])
    return {node: sum(row.values()) for node, row in lengths}


def forms(graph):
    """The graph's weights in each form that gives them no name, with the format to ask for."""
    graph = nx.convert_node_labels_to_integers(graph, 1)
    rows = "".join(f"{u} {v} {w}\n" for u, v, w in graph.edges(data="weight"))
    n, m = len(graph), graph.size()
    lists = (" ".join(f"{v} {edge['weight']}" for v, edge in graph[u].items()) for u in graph)
    square = "\n".join(" ".join(map(str, row)) for row in nx.to_numpy_array(graph))
    texts = {
        "table": rows,
        "konect": f"% sym posweighted\n{rows}",
        "mtx": f"%%MatrixMarket matrix coordinate real symmetric\n{n} {n} {m}\n{rows}",
        "pajek": f"*Vertices {n}\n*Edges\n{rows}",
        "metis": f"{n} {m} 1\n" + "\n".join(lists),
        "adjacency": square,
    }
    found = {name: (lambda text=text: io.StringIO(text), name) for name, text in texts.items()}
    return found | {
        "scipy": (lambda: nx.to_scipy_sparse_array(graph), None),
        "networkit": (lambda: networkit.nxadapter.nx2nk(graph, "weight"), None),
        "frame": (lambda: pd.DataFrame(list(graph.edges(data="weight"))), None),
    }


def test_a_weight_draws_a_warning_that_names_three_ways_and_each_ends_it():
    with pytest.warns(faom.ReadingWarning, match="'1/weight'.*length=None.*length='weight'"):
        assert faom.median(NOVEL).node == "Gavroche"
    assert faom.median(NOVEL, length="weight").node == "Gavroche"
    assert faom.median(NOVEL, length=None).node == "Valjean"
    best = faom.median(NOVEL, length="1/weight")
    assert (best.node, best.length) == ("Valjean", "1/weight")
    assert best.cost == pytest.approx(min(inverse_costs(NOVEL).values()))


@pytest.mark.parametrize("form", forms(NOVEL))
def test_unnamed_strengths_draw_a_warning_whose_advice_works(form):
    source, name = forms(NOVEL)[form]
    with pytest.warns(faom.ReadingWarning, match="longer than a detour") as caught:
        as_lengths = faom.read(source(), format=name)
    inverse, kept = (
        one.split("'")[1] if one[0] == "'" else int(one[0])
        for one in str(caught[0].message).split("length=")[1::2]
    )
    best = faom.median(faom.read(source(), format=name, length=inverse))
    assert best.cost == pytest.approx(min(inverse_costs(NOVEL).values()))
    assert (
        faom.median(faom.read(source(), format=name, length=kept)).cost
        == faom.median(NOVEL, length="weight").cost
    )
    assert faom.median(as_lengths, length=None).notes == ()


@pytest.mark.parametrize("form", forms(NOVEL))
def test_unnamed_distances_draw_none(form):
    towns = nx.random_geometric_graph(60, 0.3, seed=1)
    for u, v, edge in towns.edges(data=True):
        edge["weight"] = round(
            1000 * np.hypot(*np.subtract(*(towns.nodes[n]["pos"] for n in (u, v))))
        )
    source, name = forms(towns)[form]
    assert faom.median(faom.read(source(), format=name)).warnings == ()


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("p sp 4 6\na 1 2 1\na 2 3 1\na 1 3 9\na 1 4 9\na 2 4 1\na 3 4 9\n", None),
        ("4 6 1\n1 2 1\n2 3 1\n1 3 9\n1 4 9\n2 4 1\n3 4 9\n", "orlib"),
        ("source,target,weight\na,b,2\nb,c,2\n", None),
        ("source,target,weight\na,b,2 km\nb,c,3 km\n", None),
        ("source,target,weight,highway\na,b,2,primary\nb,c,3,primary\n", None),
        ("from,to,value\na,x,2\nb,x,3\n", "od"),
    ],
)
def test_lengths_that_a_format_or_a_street_vouches_for_draw_none(text, name):
    assert not faom.median(faom.read(io.StringIO(text), format=name), direction="ignore").warnings


def test_a_constant_column_is_not_offered_as_the_length(median):
    said = median("t", {"t": "source,target,weight,act\na,b,2,1\nb,c,5,1\n"}).err
    assert advice_in(said) == ["--length '1/weight'", "--hops", "--length 'weight'"]


@given(st.integers(0, 10**6), st.booleans())
def test_the_detours_are_those_of_a_plain_count(seed, both_ways):
    rng = np.random.default_rng(seed)
    ends = rng.integers(9, size=(2, 25)).astype(np.uint32)
    arcs = Adjacency.build(9, *ends, rng.integers(1, 9, 25).astype(float), both_ways=both_ways)
    dense = arcs.to_scipy().toarray()
    dense[dense == 0] = np.inf
    by_way_of = (dense[:, None, :] + dense.T[None])[np.isfinite(dense)]
    found = sampled_detours(arcs)
    assert found.shortest.tolist() == by_way_of.min(axis=1).tolist()
    assert found.counts.tolist() == np.isfinite(by_way_of).sum(axis=1).tolist()


def test_scores_in_a_narrow_range_draw_a_warning_and_small_distances_none():
    with pytest.warns(faom.ReadingWarning, match="share more neighbours"):
        faom.Graph(nx.to_scipy_sparse_array(nx.karate_club_graph()))
    places = np.random.default_rng(0).uniform(0, 30, (60, 2))
    minutes = np.ceil(np.linalg.norm(places[:, None] - places, axis=2))
    assert faom.Graph(csr_array(np.where(minutes < 10, minutes, 0))).notes == ()


def test_an_unused_column_is_offered_as_strengths_unless_it_is_named_like_a_length(median):
    said = median("t", {"t": "pre,post,synapses\na,b,2\nb,c,5\n"}).err
    assert advice_in(said) == ["--length 'synapses'", "--length '1/synapses'", "--hops"]
    assert "1/" not in median("t", {"t": "from,to,km\na,b,2\nb,c,5\n"}).err


def test_strengths_are_not_taken_for_a_table_of_distances_or_given_a_speed():
    visits = pd.DataFrame(itertools.product("ABC", "xyz", [2]), columns=["from", "to", "n"])
    assert faom.median(visits, length="1 / n").warnings == ()
    with pytest.raises(faom.InputError, match="strengths"):
        faom.read(visits, length="1/n", speed=5)


def test_a_strength_of_zero_is_no_edge_and_a_real_name_comes_first():
    table = pd.DataFrame({"u": [*"abc"], "v": [*"bca"], "w": [4, 2, 0]})
    assert faom.distances(table, length="1/w").loc["a", "c"] == 0.75
    assert faom.distances(table.assign(**{"1/w": 7}), length="1/w").loc["a", "c"] == 7
    with pytest.raises(faom.InputError, match="every strength is 0"):
        faom.median(table.assign(w=0), length="1/w")


def test_strengths_each_way_in_pairs_and_in_a_square_table():
    twins = pd.DataFrame({"u": [*"ab"], "v": [*"bc"], "w": [4, 2], "reverse_w": [0, 5]})
    found = faom.distances(twins, length="1/w", direction="out")
    assert (found.loc["a", "c"], found.loc["c", "b"], found.loc["b", "a"]) == (0.75, 0.2, np.inf)
    pairs = faom.read(
        io.StringIO("from,to,w\ns,x,4\ns,y,0\nt,x,1\nt,y,2\n"), format="od", length="1/w"
    )
    with warnings.catch_warnings(action="ignore"):
        assert faom.median(pairs, direction="out").cost == 1.5
    square = faom.read(io.StringIO(",a,b,c\na,9,4,1\nb,4,9,2\nc,1,2,9\n"), length="1/value")
    assert faom.distances(square).loc["a", "c"] == 0.75


LOANS = pd.DataFrame(
    [(1, 1), (1, 2), (2, 2), (3, 2), (3, 3), (4, 2)], columns=["userID", "artistID"]
)
TWO_SIDES = nx.Graph((f"L{user}", f"R{artist}") for user, artist in LOANS.to_numpy())


@pytest.mark.parametrize("form", [lambda: LOANS, lambda: io.StringIO(LOANS.to_csv(index=False))])
def test_two_lists_with_overlapping_ids(form):
    with pytest.warns(faom.ReadingWarning, match="bipartite=True"):
        faom.read(form())
    assert len(faom.read(form(), bipartite=False).nodes) == 4
    assert nx.utils.edges_equal(
        faom.read(form(), bipartite=True).to_networkx().edges, TWO_SIDES.edges
    )


def test_one_list_under_two_names_draws_no_warning():
    friends = [*itertools.permutations(range(5), 2)]
    citing = [(new, old) for new in range(60) for old in range(new % 3, new, 3)]
    for rows, names in ((friends, ["userID", "friendID"]), (citing, ["paper_id", "cited_id"])):
        assert faom.read(pd.DataFrame(rows, columns=names)).notes == ()


def test_an_undirected_graph_has_no_two_columns():
    with pytest.raises(faom.InputError, match="Leave out bipartite"):
        faom.read(nx.path_graph(3), bipartite=True)
    konect = faom.read(io.StringIO("% bip unweighted\n1 1\n"), bipartite=True)
    assert list(konect.nodes) == ["L1", "R1"]


def test_the_harness_takes_both_options(tmp_path):
    LOANS.assign(plays=4).to_csv(tmp_path / "plays.csv", index=False)
    graph, _ = experiments.dataset(tmp_path / "plays.csv", bipartite=True, length="1/plays")
    assert faom.median(graph).cost == min(
        inverse_costs(nx.Graph((u, v, {"weight": 4}) for u, v in TWO_SIDES.edges)).values()
    )


def test_two_lists_with_no_header_show_in_their_numbering():
    women = nx.davis_southern_women_graph()
    table = nx.bipartite.biadjacency_matrix(women, women.graph["top"]).tocoo()
    text = "".join(f"{row + 1} {column + 1}\n" for row, column in zip(*table.coords, strict=True))
    with pytest.warns(faom.ReadingWarning, match="bipartite=True"):
        faom.read(io.StringIO(text))
    assert nx.is_isomorphic(faom.read(io.StringIO(text), bipartite=True).to_networkx(), women)
    square = "\n".join(" ".join(map(str, row)) for row in table.toarray())
    incidence = faom.read(io.StringIO(square), format="adjacency", bipartite=True)
    assert faom.median(incidence).cost == min(faom.costs(women))


def test_attributes_that_fit_neither_side_are_left_out_with_a_note():
    graph = nx.DiGraph([(1, 1), (1, 2)])
    nx.set_node_attributes(graph, 3, "people")
    assert any("'people'" in note for note in faom.read(graph, bipartite=True).notes)


@pytest.mark.parametrize(
    ("column", "meaning"), [("x", "one over each strength"), ("1/x", "larger means farther")]
)
def test_the_summary_says_whether_the_lengths_were_inverted(median, column, meaning):
    done = median("e.csv --length 1/x", {"e.csv": f"from,to,{column}\na,b,2\nb,c,4\n"})
    assert f"1/x ({meaning})" in done.out + done.err
