"""A short run of `benchmarks.faults`, which then plants losses that its checker must find."""

import subprocess
import sys

import pytest

from benchmarks.faults.checker import CLAIMS
from benchmarks.faults.deployment import private_mounts
from tests.service.harness import ROOT, require


@pytest.mark.parametrize(("kind", "faults"), [("cluster", 10), ("embedded", 4)])
def test_nothing_is_lost_and_a_planted_loss_is_found(kind, faults, tmp_path, announce):
    for program in ("unshare", "redis-server"):
        require(program)
    if subprocess.run([*private_mounts(), "mount", "-t", "tmpfs", "tmpfs", tmp_path]).returncode:
        pytest.skip("This system does not let a process mount a file system of its own.")
    command = [sys.executable, "-m", "benchmarks.faults", kind, f"--faults={faults}", "--plant"]
    run = subprocess.run([*command, "--logs", tmp_path], cwd=ROOT, capture_output=True, text=True)
    caused = [line for line in run.stdout.splitlines() if line.startswith("Faults: ")]
    announce(f"Random faults, {kind}: a shortened run, where the full one has 150.", *caused)
    assert run.returncode == 0, run.stdout + run.stderr
    assert f"Faults: {faults} " in run.stdout
    assert run.stdout.count("Holds: ") == run.stdout.count("losses, fails: ") == len(CLAIMS)
