import json
import shlex
from dataclasses import dataclass

import pytest

from faom.cli import main


@dataclass
class Outcome:
    status: int
    out: str
    err: str

    @property
    def answer(self):
        """The number of nodes, the ties and the cost."""
        assert self.status == 0, self.err
        found = json.loads(self.out)
        return found["nodes"], "|".join(found["ties"]), pytest.approx(found["cost"], rel=1e-9)

    @property
    def error(self):
        assert self.status == 2, self.out
        return self.err.splitlines()[-1]


@pytest.fixture
def median(tmp_path, monkeypatch, capsys):
    """Runs `faom median` in an empty folder, after writing the files given by name."""
    monkeypatch.chdir(tmp_path)

    def run(arguments, files=None):
        for name, content in (files or {}).items():
            (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return Outcome(main(["median", *shlex.split(arguments)]), *capsys.readouterr())

    return run
