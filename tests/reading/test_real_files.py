"""Published files with known answers. Skipped where they are absent."""

import csv
import shlex


def expectations(folder):
    with (folder / "expected.tsv").open(newline="") as table:
        rows = list(csv.DictReader(table, delimiter="\t"))
    assert rows
    return [
        (f"{shlex.quote(str(folder / row['file']))} {row['options']} --json", row) for row in rows
    ]


def test_every_expected_answer(median, reference):
    for arguments, row in expectations(reference / "data") + expectations(reference / "cases"):
        outcome = median(arguments.replace("people.csv", str(reference / "cases" / "people.csv")))
        if row.get("error"):
            assert row["error"] in outcome.error, arguments
        else:
            assert outcome.answer == (int(row["nodes"]), row["ties"], float(row["cost"])), arguments
