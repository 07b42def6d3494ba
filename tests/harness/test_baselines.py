import networkx as nx
import numpy as np
from hypothesis import example, given
from hypothesis import strategies as st

from baselines.dtz import annotate, dtz, dtz_zones, pairwise_totals, zone_totals
from baselines.exact import all_costs, exact
from faom.problem import pose
from faom.search import Search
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
