"""The verdicts as tables and sentences."""

import re

import numpy as np
import pandas as pd

from faom.experiments.evidence.intervals import Interval
from faom.experiments.outputs.exhibit import Exhibit
from faom.experiments.outputs.output import Output, Place
from faom.experiments.outputs.remarks import miniature_notes
from faom.experiments.outputs.sheet import TextTable
from faom.experiments.outputs.titles import dataset_title
from faom.experiments.paper import claims
from faom.experiments.paper.claims.verdict import (
    FAILS,
    HOLDS,
    IN_PART,
    INCONCLUSIVE,
    NOT_TESTED,
    Evidence,
    Verdict,
)
from faom.experiments.paper.evidence import plain_times
from faom.experiments.paper.measuring.growth import GROWTH
from faom.experiments.paper.measuring.repeats import UnderDefaultReading
from faom.experiments.paper.published import METHOD_TITLES, TITLES
from faom.experiments.paper.readings import DEFAULTS
from faom.experiments.paper.selection import (
    is_ours,
    without_replaced,
)
from faom.experiments.storage.saved import SavedRuns
from faom.experiments.wording import as_factors, assignments, between, joined, share_of

WORDS = {HOLDS: "yes", FAILS: "no", INCONCLUSIVE: "inconclusive", NOT_TESTED: "not counted"}
OUTCOMES = {
    HOLDS: "holds",
    IN_PART: "holds only in part",
    FAILS: "does not hold",
    INCONCLUSIVE: "is not decided by our data",
}
WHERE = {
    HOLDS: "The claim holds on {}.",
    FAILS: "The claim fails on {}.",
    INCONCLUSIVE: "The data do not decide on {}.",
    NOT_TESTED: "It cannot be tested on {}.",
}
PAPERS, OURS = "The paper's claims", "Our extensions, which the paper does not claim"
METHOD = (
    "A claim holds or fails on a dataset only if its quantity's whole confidence interval says so, "
    "and is otherwise inconclusive. Each verdict on its own is wrong at most 5% of the time "
    "through the luck of start nodes and zones. That does not cover all verdicts together, other "
    "graphs, another reading of the paper, or our choice of thresholds."
)
AGAINST_US = "The paper against us"
ON_THE_TABLE = (
    "A range is over the graphs. A claim holds or fails only if a whole confidence interval says "
    "so. A speed-up sets the mean of the rival's settings against FAOM's mean for k up to its "
    "default."
)
COLUMNS = [
    *("claim", "verdict", "rule", "dataset", "holds", "evidence", "source", "section"),
    *("estimate", "low", "high", "clock", "clock_low", "clock_high", "key"),
    *("steps", "steps_low", "steps_high"),
]
NO_VALUE = Interval(np.nan)


def verdicts(saved: SavedRuns) -> Exhibit | None:
    """The paper's claims and our extensions in brief, and then the evidence for each."""
    if "faom" in saved.methods and not is_ours(saved, "faom"):
        return None
    saved = without_replaced(saved)
    found = claims.verdicts(saved)
    if not any(verdict.cases for verdict in found):
        return None
    sheets = []
    for title, is_papers in ((PAPERS, True), (OURS, False)):
        part = [one for one in found if bool(one.claim.section) == is_papers]
        lines = [[one.claim.text, one.outcome, _where(one)] for one in part]
        if lines:
            sheets.append(TextTable(title, ["Claim", "Verdict", "Where"], lines, text_columns=3))
    evidence = [_evidence(verdict) for verdict in found if verdict.cases]
    notes = [f"{ON_THE_TABLE} {_how_speed_is_judged(saved)}", _on_the_reading(saved)]
    tables = [_claims(AGAINST_US, [one for one in found if one.claim.section], notes)]
    if further := [one for one in found if not one.claim.section]:
        tables.append(_claims("Our own tests", further, []))
    brief = [row[:2] for row in tables[0].rows]
    return Exhibit(
        "Verdicts",
        _table(found),
        sheets,
        caption=f"{METHOD} {_how_speed_is_judged(saved)}",
        details=evidence,
        # On the growth of its cost alone, a count of the claims that hold would mislead.
        headlines=_headlines(found) if len(saved.trials) else [],
        summary=tables,
        on_screen=[TextTable(AGAINST_US, ["Claim", "Verdict"], brief, miniature_notes(saved), 2)],
    )


def _how_speed_is_judged(saved: SavedRuns) -> str:
    if plain_times.plain_trials(saved).empty:
        return "Nothing was timed in plain Python, so speed is judged by the counted steps."
    return "Speed is judged by the clock in plain Python, where that was timed, and else by steps."


def _on_the_reading(saved: SavedRuns) -> str:
    lead = "The paper leaves choices open, such as how to break ties. A reading makes each one way."
    if saved.readings == DEFAULTS:
        return f"{lead} These trials make each as our methods do by default."
    parts = (
        f"{METHOD_TITLES[name]} has {assignments(one)}" for name, one in saved.readings.items()
    )
    return f"{lead} Here {', and '.join(parts)}. Agreement does not show that the authors chose so."


def _headlines(found: list[Verdict]) -> list[str]:
    """How many claims hold, each that does not, and what our own tests add."""
    tested = [one for one in found if one.claim.section and one.outcome != NOT_TESTED]
    if not tested:
        return []
    held = share_of(sum(one.outcome == HOLDS for one in tested), len(tested), "claim")
    sentences = [f"We confirm {held} that we could test."]
    for one in tested:
        if one.outcome != HOLDS:
            sentences.append(f"“{one.claim.text}” {OUTCOMES[one.outcome]}.")
    ours = {one.claim.key: one for one in found if one.outcome != NOT_TESTED}
    if by_default := ours.get("more_accurate_by_default"):
        sentences.append(
            "If we settle the paper's open choices by our defaults, the claim on accuracy "
            f"{OUTCOMES[by_default.outcome]}."
        )
    headlines = [" ".join(sentences)]
    if (per_zone := ours.get("hundredfold_per_zone")) and (pairwise := ours.get("hundredfold")):
        headlines.append(_lead_over_dtz(pairwise, per_zone))
    return headlines


def _lead_over_dtz(pairwise: Verdict, per_zone: Verdict) -> str:
    slow, quick = (
        as_factors(case.interval.estimate for case in one.cases.values())
        for one in (pairwise, per_zone)
    )
    by_clock = all(case.interval is case.clock for case in per_zone.cases.values())
    lead = f"Adding up its estimates pair by pair, DTZ takes {slow} times FAOM's {{}}."
    if (pairwise.outcome, per_zone.outcome) == (HOLDS, FAILS):
        lead = (
            "FAOM is over 100 times as fast as DTZ only if DTZ adds up its estimates pair by pair, "
            "as we infer that the authors' did."
        )
    measure = "time" if by_clock else "steps"
    return (
        f"{lead.format(measure)} Added up by zone, with the same answers, DTZ takes {quick} times "
        f"FAOM's {measure}. The authors' 2017 version lowered “100 times” to 20."
    )


def _claims(title: str, found: list[Verdict], notes: list[str]) -> TextTable:
    rows = []
    for verdict in found:
        claim = verdict.claim
        text = f"{claim.text} (Section {claim.section})" if claim.section else claim.text
        published = claim.published if claim.section else ""
        rows.append([text, verdict.outcome, published, _measured(verdict)])
    header = ["Claim", "Verdict", "The paper has", "We find"]
    return TextTable(title, header, rows, notes, len(header)).without_empty_columns()


def _measured(verdict: Verdict) -> str:
    """The claim's quantity over its datasets, and where it stands unless that is everywhere."""
    quantity, cases = verdict.claim.quantity, verdict.cases.values()
    if verdict.outcome == NOT_TESTED or all(np.isnan(one.interval.estimate) for one in cases):
        return _where(verdict)
    if not isinstance(quantity, str):
        return quantity({dataset_title(name): case for name, case in verdict.cases.items()})
    before, pattern, after = re.split(r"{:(.*)}", quantity)
    parts = [before + between((case.interval.estimate for case in cases), pattern) + after]
    steps = between((case.steps.estimate for case in cases if case.steps), pattern)
    if steps and any(case.interval is case.clock for case in cases):
        parts.append(f"In counted steps, it is {steps} times.")
    elif steps and "steps" not in before:
        parts.append("That is in counted steps, and not by the clock.")
    on_other_graphs = not verdict.claim.section and not verdict.claim.scope
    if len({case.outcome for case in cases}) > 1 or verdict.missing or on_other_graphs:
        parts.append(_where(verdict))
    return " ".join(parts)


def _table(found: list[Verdict]) -> pd.DataFrame:
    rows = []
    for verdict in found:
        claim = verdict.claim
        lead = claim.text, verdict.outcome, claim.rule
        source = "paper" if claim.section else "extension", claim.section
        nothing = {"": Evidence(NOT_TESTED, NO_VALUE, _where(verdict))}
        for name, case in (verdict.cases or nothing).items():
            figures = *case.interval, *(case.clock or NO_VALUE)
            steps = case.steps or NO_VALUE
            rows.append(
                (*lead, name, WORDS[case.outcome], case.text, *source, *figures, claim.key, *steps)
            )
    return pd.DataFrame(rows, columns=COLUMNS)


def _where(verdict: Verdict) -> str:
    """The outcome on each dataset."""
    if not verdict.cases:
        graphs = " on the paper's own graphs" if verdict.claim.scope else ""
        return f"It needs experiment=paper{graphs}."
    groups = {
        sentence: [
            dataset_title(name) for name, case in verdict.cases.items() if case.outcome == outcome
        ]
        for outcome, sentence in WHERE.items()
    } | {"It was not run on {}.": [TITLES[name] for name in verdict.missing]}
    return " ".join(sentence.format(joined(names)) for sentence, names in groups.items() if names)


def _evidence(verdict: Verdict) -> TextTable:
    claim = verdict.claim
    lines = [
        [dataset_title(name), WORDS[case.outcome], case.text]
        for name, case in verdict.cases.items()
    ]
    section = f" (Section {claim.section})" if claim.section else ""
    return TextTable(
        f"{claim.text}{section}: {verdict.outcome}",
        ["Dataset", "Holds", "Evidence"],
        lines,
        [f"Rule: {claim.rule} {claim.caveat}".strip()],
        text_columns=3,
        label=claim.text,
    )


OUTPUT = Output(
    "verdicts",
    verdicts,
    "It needs the methods of experiment=paper, with none of your configs in their place.",
    ("comparison", "repetitions"),
    needs=(UnderDefaultReading(), GROWTH),
    place=Place.LINKED,
    priority=3,
)
