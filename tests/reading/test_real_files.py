"""Published files with known answers. Skipped where they are absent."""

import csv

import pytest


@pytest.mark.parametrize("folder", ["data", "cases", "cases/reading"])
def test_every_expected_answer(median, reference, monkeypatch, folder):
    monkeypatch.chdir(reference / folder)
    with open("expected.tsv", newline="") as table:
        rows = list(csv.DictReader(table, delimiter="\t"))
    assert rows
    for row in rows:
        outcome = median(f"{row['file']} {row['options']} --json")
        if row.get("error"):
            assert row["error"] in outcome.error, row
        else:
            assert outcome.answer == (int(row["nodes"]), row["ties"], float(row["cost"])), row
        if row.get("note"):
            notes = [line for line in outcome.err.splitlines() if line.startswith("Note:")]
            assert row["note"] in " ".join(notes), row
