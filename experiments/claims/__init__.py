"""The paper's empirical statements and our own, each with the rule that tests it."""

from dataclasses import replace

from experiments.claims import answers, costs
from experiments.claims.verdict import Claim, Verdict, judge, trial_datasets
from experiments.published import REAL_DATASETS
from experiments.storage.saved import Saved

SCALING = "experiment=scaling"
SMALL_K = "FAOM's mean time over the paper's k up to the cube root of m"


def _with_largest_graphs(saved: Saved) -> list[str]:
    sized = sorted(
        saved.study("scaling")["dataset"].unique(), key=lambda n: saved.datasets[n]["nodes"]
    )
    largest = {saved.datasets[name]["family"]: name for name in sized}
    return [*trial_datasets(saved), *(largest[family] for family in costs.families(saved))]


PAPERS = [
    Claim(
        "The core's edges and the shortcuts tighten the bound",
        "3.1",
        "On average over start nodes, each removes more than 1% of the bound's excess over the "
        "true cost. Neither can add to it. The paper shows this for CA-AstroPh alone.",
        answers.tightening,
        scope=("astroph",),
    ),
    Claim(
        "Repetitions are few",
        "3.2",
        "At the default k, a run takes fewer than log2 n repetitions on average.",
        answers.repetitions,
        subjects=_with_largest_graphs,
    ),
    Claim(
        "A larger k gives more exact answers",
        "3.3",
        "From the same start, the greatest k is exact more often than the least. It fails where "
        "the gain from k=1 to 512 is under 1 point. The paper shows this for one dataset that it "
        "does not name, so one is enough.",
        answers.effect_of_k,
        on_one=True,
    ),
    Claim(
        "A larger k takes more time",
        "3.3",
        "The greatest k takes longer than the least. The paper shows this for one dataset in "
        "Figure 7, and for all four in Table 2.",
        costs.time_with_k,
    ),
    Claim(
        "FAOM is overwhelmingly faster than Exact",
        "3.4, 4",
        f"Exact takes over {costs.OVERWHELMING} times {SMALL_K}.",
        costs.faster_than("exact", costs.OVERWHELMING),
    ),
    Claim(
        "FAOM is overwhelmingly faster than DTZ",
        "3.4, 4",
        f"Pairwise DTZ's mean time over its four settings is over {costs.OVERWHELMING} times "
        f"{SMALL_K}.",
        costs.faster_than("dtz", costs.OVERWHELMING),
    ),
    Claim(
        "FAOM is more accurate than DTZ, except on ER",
        "3.4, 4",
        "FAOM's mean ratio at every k is below DTZ's at every setting. On ER it is not.",
        answers.accuracy,
    ),
    Claim(
        "FAOM is over 100 times faster than DTZ on the real graphs",
        "4",
        f"Pairwise DTZ's mean time over its four settings is over {costs.CLAIMED_SPEED_UP} times "
        f"{SMALL_K}.",
        costs.faster_than("dtz", costs.CLAIMED_SPEED_UP),
        scope=REAL_DATASETS,
        caveat="This compares our implementations, not the authors'. Against Exact, their DTZ was "
        "dearer than ours, so our extensions repeat the test at their price.",
    ),
    Claim(
        "Space grows no faster than the graph",
        "4",
        f"The exponent of peak memory in m is below {costs.MOST_EXPONENT}, on graphs that span a "
        f"factor of {costs.LEAST_SPAN} or more.",
        costs.grows_linearly("memory_mb", "edges"),
        SCALING,
        None,
        costs.families,
    ),
]
OURS = [
    Claim(
        "FAOM is over 100 times faster than DTZ at the authors' price",
        None,
        "As for the paper's claim, with DTZ taking the same share of Exact's time as in Table 2.",
        costs.speed_at_published_price,
        scope=REAL_DATASETS,
    ),
    Claim(
        "FAOM is over 100 times faster than DTZ summed per zone",
        None,
        "As for the paper's claim, with a form of DTZ that gives the same answers in less time.",
        costs.faster_than("dtz_zones", costs.CLAIMED_SPEED_UP),
        scope=REAL_DATASETS,
    ),
    Claim(
        "A repetition's time grows no faster than m log n",
        None,
        f"The exponent of measured time in m log n is below {costs.MOST_EXPONENT}, on graphs that "
        f"span a factor of {costs.LEAST_SPAN} or more. Theorem 2 counts steps, not cache misses.",
        costs.grows_linearly("repetition_ms", "m_log_n"),
        SCALING,
        None,
        costs.families,
    ),
]


def verdicts(saved: Saved) -> list[Verdict]:
    """The paper's claims in its order; then ours, and the paper's on graphs that it leaves out."""
    found, further = [], []
    for claim in (*PAPERS, *OURS):
        subjects = claim.subjects(saved)
        covered = [subject for subject in subjects if claim.covers(saved, subject)]
        found.append(judge(saved, claim, covered))
        # A claim about the real graphs by name has no meaning on others.
        if claim.scope != REAL_DATASETS:
            text = f"{claim.text.removesuffix(', except on ER')}, on other graphs"
            rule = f"As for the paper's claim in Section {claim.section}, on each of these graphs."
            wider = replace(claim, text=text, section=None, rule=rule, scope=None, on_one=False)
            further.append(judge(saved, wider, [one for one in subjects if one not in covered]))
    return [one for one in (*found, *further) if one.claim.section or one.cases]
