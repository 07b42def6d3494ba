import networkx as nx
import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

import faom
from baselines.degree import faom_from_degree, highest_degree
from baselines.dtz import annotate, dtz, dtz_zones, greatest_totals, pairwise_totals, zone_totals
from baselines.exact import all_costs, exact
from baselines.library import published_faom
from baselines.restarts import faom_restarts
from baselines.sampling import sampling
from faom.model.problem import pose
from faom.paths.search import Search
from tests.graphs import cases, distances, make_case

seeds = st.integers(0, 999)


@given(cases())
@example(make_case("path", 1, "unit", "unit", 0))
@example(make_case("path", 2, "all zero", "paper", 0))
def test_exact_agrees_with_scipy(case):
    true = case.costs()
    np.testing.assert_allclose(all_costs(pose(case.graph(), case.weights)), true, rtol=1e-12)
    first = np.argmax(true <= true.min() * (1 + 1e-9))
    assert exact(case.graph(), case.weights, np.random.default_rng(0)) == first


@given(cases(), seeds, st.integers(1, 8))
def test_zones_are_connected_and_totals_follow_the_definition(case, seed, k):
    search = Search(pose(case.graph()).arcs, case.weights)
    zone, to_zone = annotate(search, np.random.default_rng(seed), k)
    assert set(zone) == set(range(min(k, case.n)))
    members = [np.flatnonzero(zone == number) for number in range(len(to_zone))]
    assert all(nx.is_connected(case.networkx().subgraph(nodes.tolist())) for nodes in members)
    between = distances(case.matrix())
    to_zone_of = np.array([between[:, members[number]].min(axis=1) for number in zone])
    expected = (to_zone_of + to_zone_of.T) @ case.weights
    for totals in (pairwise_totals, zone_totals):
        np.testing.assert_allclose(totals(zone, to_zone, case.weights), expected, rtol=1e-12)


@given(cases(), seeds, st.integers(1, 50), st.integers(1, 3))
@example(make_case("path", 1, "unit", "unit", 0), 0, 2, 1)
@example(make_case("path", 2, "unit", "unit", 0), 0, 5, 2)
def test_both_dtz_forms_give_the_same_node(case, seed, k, d):
    pairwise, per_zone = (
        form(case.graph(), case.weights, np.random.default_rng(seed), k, d)
        for form in (dtz, dtz_zones)
    )
    assert pairwise == per_zone


def test_dtz_breaks_ties_at_random():
    case = make_case("cycle", 6, "unit", "unit", 0)
    rngs = map(np.random.default_rng, range(60))
    assert {dtz(case.graph(), case.weights, rng, 1, 1) for rng in rngs} == set(range(6))


@pytest.mark.parametrize("form", [dtz, dtz_zones])
def test_dtz_can_take_the_first_of_the_tied_nodes(form):
    graph = faom.Graph.from_edges(list("cabd"), list("abdc"))
    rngs = map(np.random.default_rng, range(20))
    assert {form(graph, np.ones(4), rng, 1, 1, ties="first") for rng in rngs} == {"c"}


@given(cases(), seeds)
def test_the_added_baselines_keep_their_promises(case, seed):
    graph, true = case.graph(), case.costs()

    def run(method, **parameters):
        return method(graph, case.weights, np.random.default_rng(seed), **parameters)

    hub = run(highest_degree)
    assert hub == np.isfinite(case.matrix()).sum(axis=1).argmax()
    assert true[run(faom_from_degree, k=3).node] <= true[hub]
    assert run(faom_restarts, k=2, restarts=4).cost <= run(published_faom, k=2).cost
    assert true[run(sampling, samples=2, rescored=case.n)] <= true.min() * (1 + 1e-9)


def test_sampling_draws_its_sources_by_weight():
    case = make_case("path", 30, "unit", "unit", 0)
    weights = np.where(np.arange(30) == 4, 1.0, 0.0)
    assert sampling(case.graph(), weights, np.random.default_rng(0), 5, 1) == 4


@given(cases(), seeds, st.integers(1, 6), st.integers(1, 3))
def test_the_greatest_term_follows_its_definition(case, seed, k, d):
    search, rng = Search(pose(case.graph()).arcs, case.weights), np.random.default_rng(seed)
    dimensions = [annotate(search, rng, k) for _ in range(d)]
    one_way = np.max([to_zone[zone] for zone, to_zone in dimensions], axis=0)
    expected = np.maximum(one_way, one_way.T) @ case.weights
    np.testing.assert_allclose(greatest_totals(dimensions, case.weights), expected, rtol=1e-12)


@given(cases(), seeds)
def test_dtz_in_hops_ignores_the_lengths(case, seed):
    in_hops = faom.Graph.from_networkx(case.networkx(), length=None)
    asked = dtz_zones(
        case.graph(), case.weights, np.random.default_rng(seed), 3, 2, distances="hops"
    )
    assert asked == dtz_zones(in_hops, case.weights, np.random.default_rng(seed), 3, 2)


@given(cases(lengths=["unit"]), seeds)
def test_lowest_first_settles_equally_near_nodes_in_node_order(case, seed):
    search, root = Search(pose(case.graph()).arcs, case.weights, lowest_first=True), seed % case.n
    search.run(root)
    hops = distances(case.matrix())[root]
    assert list(search.order[: case.n]) == list(np.argsort(hops, kind="stable"))
    nearer = np.isfinite(case.matrix()) & (hops[None, :] < hops[:, None])
    assert all(search.parent[v] == nearer[v].argmax() for v in range(case.n) if v != root)


def test_faoms_tie_rule_changes_answers_only_where_lengths_are_equal():
    def answers(graph, **rule):
        rngs = map(np.random.default_rng, range(30))
        return [published_faom(graph, np.ones(300), rng, 1, **rule).node for rng in rngs]

    edges = np.array(nx.barabasi_albert_graph(300, 3, seed=0).edges)
    edges = np.random.default_rng(0).permutation(edges).T
    hops = faom.Graph.from_edges(*edges)
    varied = faom.Graph.from_edges(*edges, np.random.default_rng(0).uniform(1, 2, edges.shape[1]))
    assert answers(hops) == answers(hops, ties="breadth_first")
    assert answers(hops) != answers(hops, ties="lowest_first")
    assert answers(varied) == answers(varied, ties="lowest_first")
