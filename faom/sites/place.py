"""From a problem to plans."""

import time
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from faom.errors import InputError, listed
from faom.model.problem import Problem, with_sites_reaching_all
from faom.model.unreachable import Unreachable
from faom.proof.solver import Solver as MedianSolver
from faom.result import TIE, Plan, Stop
from faom.runtime.arrays import Indices
from faom.runtime.workers import Workers
from faom.sites.ground import Ground, OutOfTime
from faom.sites.opening import Opening
from faom.sites.record import Record, Watcher
from faom.sites.serving import NOBODY, nearest_of
from faom.sites.solver import Solver


@dataclass(frozen=True)
class Limits:
    """When to stop each plan, and what to work with."""

    gap: float
    seconds: float
    threads: int | None
    watch: Watcher | None


@dataclass(frozen=True, eq=False)
class _Found:
    sites: Indices
    lower_bound: float
    stop: Stop


def plans(
    problem: Problem, existing: Indices, counts: list[int], limits: Limits, started: float
) -> Iterator[Plan]:
    """A plan for each number of new sites. One for more sites starts from the one before."""
    ground = Ground(problem, existing)
    if max(counts) > len(ground.candidates):
        besides = " that are not existing sites" if len(existing) else ""
        raise InputError(
            f"{max(counts):,} new site(s) were asked for, but there are only "
            f"{len(ground.candidates):,} candidates{besides}. Ask for fewer, or add candidates."
        )
    start = np.empty(0, np.uint32)
    for p in counts:
        with Workers(limits.threads, started + limits.seconds) as workers:
            if p == 1 and not len(existing):
                found = _one(problem, limits, workers)
            else:
                found = _several(
                    ground, p, start if len(start) <= p else start[:0], limits, workers
                )
        yield _plan(ground, found, started)
        start = ground.candidates.searchsorted(found.sites).astype(np.uint32)
        started = time.perf_counter()


def _one(problem: Problem, limits: Limits, workers: Workers) -> _Found:
    try:
        solver = MedianSolver(with_sites_reaching_all(problem), 1, workers)
    except Unreachable as error:
        raise Unreachable(f"{error} Or ask for more sites than one.") from None
    ledger, watch = solver.ledger, limits.watch
    stop: Stop = "time_limit"
    if watch:
        workers.report = lambda *_: watch(float(ledger.ranking()[1][0]), ledger.lower_bound())
    try:
        solver.solve()
    except KeyboardInterrupt:
        stop = "interrupt"
    return _Found(ledger.ranking()[0][:1], ledger.lower_bound(), stop)


def _several(ground: Ground, p: int, start: Indices, limits: Limits, workers: Workers) -> _Found:
    opening = Opening(ground)
    first = opening.first_choice(p, start, np.random.default_rng(0))
    record = Record(ground, first, limits.gap, limits.watch)
    stop: Stop = "gap"
    try:
        record.bound_open(opening.floor * (1 - TIE / 4))
        Solver(ground, opening, record, workers).solve()
    except OutOfTime:
        stop = "time_limit"
    except MemoryError:
        stop = "memory"
    except KeyboardInterrupt:
        stop = "interrupt"
    return _Found(ground.candidates[record.chosen], record.lower_bound, stop)


def _plan(ground: Ground, found: _Found, started: float) -> Plan:
    """Everything here comes from one last search, whatever way the sites were found."""
    problem, existing = ground.problem, ground.existing
    sites = np.append(found.sites, existing)
    server, distance = (part[ground.users] for part in nearest_of(ground.search, sites))
    users = problem.nodes_ending_at(ground.users)
    if (server == NOBODY).any():
        raise _unserved(found, problem.labels_of(users[server == NOBODY][:6]))
    in_order = users.argsort(kind="stable")
    names = problem.labels.take(sites)
    served = {"site": names.take(server[in_order]), "distance": distance[in_order]}
    served["weight"] = ground.weights[in_order]
    cost = float((ground.weights * distance).sum())
    proven = found.lower_bound >= cost * (1 - TIE)
    before = float(np.where(ground.before < ground.penalty, ground.before, np.inf).sum())
    return Plan(
        sites=tuple(names.tolist()[: len(found.sites)]),
        existing=tuple(names.tolist()[len(found.sites) :]),
        cost=cost,
        lower_bound=cost if proven else found.lower_bound,
        proven=proven,
        stopped_at="proof" if proven and found.stop != "interrupt" else found.stop,
        cost_before=before if len(existing) else None,
        assignment=pd.DataFrame(served, problem.labels[users[in_order]].rename("node"), copy=False),
        nodes=len(problem.labels),
        edges=problem.n_edges,
        seconds=time.perf_counter() - started,
    )


def _unserved(found: _Found, missed: list[object]) -> BaseException:
    if found.stop == "interrupt":
        return KeyboardInterrupt()
    sure = found.stop == "gap"
    return InputError(
        f"No choice of {len(found.sites):,} new site(s) {'is' if sure else 'was found that is'} "
        "connected to every node of positive weight: the best misses the node(s) "
        f"{listed(missed, 5)}. Ask for "
        f"more sites, {'' if sure else 'allow more time, '}or if the edges are in fact two-way, "
        "pass direction='ignore' (--direction ignore)."
    )
