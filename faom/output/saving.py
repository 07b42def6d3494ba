"""A result as a file, of the kind that its name's suffix asks for."""

from pathlib import Path

import pandas as pd

from faom.errors import InputError, listed
from faom.model.scene import Scene
from faom.output import answer, plans
from faom.result import Answer, Plan, Result
from faom.runtime.files import write_csv

PICTURES = (".png", ".pdf", ".svg", ".jpg", ".jpeg")
# Any other name gets CSV, which would mislead with these.
NOT_WRITTEN = (".xlsx", ".json", ".parquet", ".shp")


def check_name(path: Path, is_curve: bool, assignment: bool) -> None:
    """Refuse a kind of file that cannot hold what is asked for."""
    suffix = path.suffix.lower()
    if suffix in NOT_WRITTEN or (assignment and suffix in PICTURES):
        raise InputError(
            f"A table is saved as CSV, not {listed([suffix])}. Give a name that ends in .csv."
        )
    if is_curve and assignment:
        raise InputError("An assignment belongs to one plan. Ask for one number of sites.")


def save(path: Path, scene: Scene | None, best: Answer, assignment: bool) -> None:
    """See `faom.save`."""
    check_name(path, not isinstance(best, Result | Plan), assignment)
    if path.suffix.lower() in PICTURES:
        from faom.output.plot import save_picture  # Matplotlib takes long to import.

        save_picture(path, scene, best)
    else:
        write_csv(path, _table(best, assignment))


def _table(best: Answer, assignment: bool) -> pd.DataFrame:
    if isinstance(best, Result):
        if assignment:
            raise InputError("Only a plan has an assignment. Use faom.p_median (--sites 1).")
        return answer.as_table(best, len(best.ranking) > 1)
    if not isinstance(best, Plan):
        return plans.curve_table(best)
    table = (best.assignment if assignment else best.loads).reset_index()
    return table.assign(
        **{name: table[name].map(str) for name in ("node", "site") if name in table}
    )
