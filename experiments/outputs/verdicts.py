"""The verdicts as tables and sentences."""

import numpy as np
import pandas as pd

from experiments import claims
from experiments.claims.verdict import FAILS, HOLDS, INCONCLUSIVE, NOT_TESTED, Verdict
from experiments.evidence.intervals import Interval
from experiments.outputs.exhibit import Exhibit
from experiments.outputs.sheet import Sheet
from experiments.outputs.style import dataset_title
from experiments.storage.saved import Saved

WORDS = {HOLDS: "yes", FAILS: "no", INCONCLUSIVE: "inconclusive", NOT_TESTED: "not counted"}
PAPERS, OURS = "The paper's claims", "Our extensions, which the paper does not claim"
METHOD = (
    "Brackets hold confidence intervals, widened for the number of comparisons, so that each "
    "verdict is wrong at most 5% of the time. A claim holds or fails on a dataset only if the "
    "whole interval says so, and is otherwise inconclusive: more trials may decide it. Times are "
    "divided only within one run."
)
COLUMNS = ["claim", "verdict", "rule", "dataset", "holds", "evidence"]


def verdicts(saved: Saved) -> Exhibit | None:
    """A summary and then the evidence, for the paper's claims and then for ours."""
    found = claims.verdicts(saved)
    if not any(verdict.cases for verdict in found):
        return None
    sheets = []
    for heading, part in (
        (PAPERS, [verdict for verdict in found if verdict.claim.section]),
        (OURS, [verdict for verdict in found if not verdict.claim.section]),
    ):
        if part:
            summary = [[one.claim.text, one.outcome, _where(one)] for one in part]
            header = ["Claim", "Verdict", "Where"]
            sheets.append(Sheet(heading, header, summary, text_columns=3, is_heading=True))
            sheets += [_evidence(verdict) for verdict in part if verdict.cases]
    findings = [
        f"{one.claim.text}: {one.outcome}. {_where(one)}. {one.claim.caveat}".strip()
        for one in found
        if one.claim.section
    ]
    return Exhibit("Verdicts", _table(found), sheets, caption=METHOD, headline=findings)


def _table(found: list[Verdict]) -> pd.DataFrame:
    rows = []
    for verdict in found:
        claim = verdict.claim
        lead = claim.text, verdict.outcome, claim.rule
        source = "paper" if claim.section else "extension", claim.section
        rows += [
            (*lead, name, WORDS[case.outcome], case.text, *source, *case.interval)
            for name, case in verdict.cases.items()
        ] or [(*lead, "", WORDS[NOT_TESTED], _where(verdict), *source, *Interval(np.nan))]
    return pd.DataFrame(rows, columns=[*COLUMNS, "source", "section", "estimate", "low", "high"])


def _where(verdict: Verdict) -> str:
    """The outcome on each dataset, in one line."""
    if not verdict.cases:
        graphs = " on the paper's own graphs" if verdict.claim.scope else ""
        return f"It needs {verdict.claim.needs}{graphs}"
    groups = {
        WORDS[outcome]: [name for name, case in verdict.cases.items() if case.outcome == outcome]
        for outcome in WORDS
    } | {"no data": list(verdict.missing)}
    line = "; ".join(
        f"{word} on {', '.join(map(dataset_title, names))}"
        for word, names in groups.items()
        if names
    )
    return line[0].upper() + line[1:]


def _evidence(verdict: Verdict) -> Sheet:
    claim = verdict.claim
    lines = [
        [dataset_title(name), WORDS[case.outcome], case.text]
        for name, case in verdict.cases.items()
    ]
    section = f" (Section {claim.section})" if claim.section else ""
    return Sheet(
        f"{claim.text}{section}: {verdict.outcome}",
        ["Dataset", "Holds", "Evidence"],
        lines,
        [f"Rule: {claim.rule} {claim.caveat}".strip()],
        text_columns=3,
        label=claim.text,
    )
