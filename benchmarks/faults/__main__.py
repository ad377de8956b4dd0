"""Faults at random moments, while clients write. Afterwards a checker looks for any loss.

    python -m benchmarks.faults {cluster,embedded} [--faults 150] [--seed 1] [--plant]

Each fault is aimed at a process, a server or a small disk that this run made. It needs Linux, the
development extra and, for `cluster`, PostgreSQL and Redis. The seed fixes the faults and the
clients' choices, though not how they interleave.
"""

import argparse
import os
import random
import signal
import sys
import tempfile
import time
from collections import Counter
from contextlib import ExitStack
from pathlib import Path

from benchmarks.faults import checker, clients, faults, planting
from benchmarks.faults.deployment import Deployment, private_mounts
from benchmarks.faults.history import History

INSIDE = "--inside-private-mounts"


def run(options: argparse.Namespace, folder: Path, logs: Path) -> bool:
    history, began = History(), time.monotonic()
    with ExitStack() as stack:
        deployment = Deployment(stack, folder, logs, is_cluster=options.kind == "cluster")
        with clients.working(deployment, history, options.seed):
            rng = random.Random(options.seed)
            caused = faults.cause(deployment, history, options.faults, rng)
            history.wait_for_each(clients.OPERATIONS)
        checker.settle(deployment)
        print(f"{options.kind}, seed {options.seed}, {time.monotonic() - began:.0f} s")
        print(f"For other work on the machine, timeouts were multiplied by {deployment.stretch}.")
        _show("Faults", caused)
        _show("Acknowledged", history.acknowledged)
        _show("Refused or cut short", history.unanswered)
        with deployment.servers[0].client() as api:
            jobs = api.every("/v1/jobs")
        _show("Jobs", Counter(job["status"] for job in jobs))
        print(f"Jobs that took more than one attempt: {sum(job['attempt'] > 1 for job in jobs)}")
        found = checker.check(deployment, history)
        for claim, violations in found.items():
            print(f"{'FAILS' if violations else 'Holds'}: {claim}", *violations[:20], sep="\n    ")
        if any(found.values()) or not options.plant:
            return not any(found.values())
        planting.plant(deployment, history)
        found = checker.check(deployment, history)
        for claim, violations in found.items():
            print(f"With planted losses, {'fails' if violations else 'STILL HOLDS'}: {claim}")
        return all(found.values())


def _show(title: str, counts: Counter[str]) -> None:
    each = ", ".join(f"{name} {count:,}" for name, count in sorted(counts.items()))
    print(f"{title}: {counts.total():,} ({each})", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("kind", choices=["cluster", "embedded"])
    parser.add_argument("--faults", type=int, default=150)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--plant", action="store_true", help="then show that the checker can fail")
    parser.add_argument("--logs", type=Path, help="a folder to keep the processes' logs in")
    parser.add_argument(INSIDE, dest="is_inside", action="store_true", help=argparse.SUPPRESS)
    options = parser.parse_args()
    if not options.is_inside:
        command = [*private_mounts(), sys.executable, "-m", __package__, *sys.argv[1:], INSIDE]
        os.execvp(command[0], command)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with tempfile.TemporaryDirectory(prefix="najimi-faults-") as name:
        (folder := Path(name)).chmod(0o711)  # PostgreSQL may run as another user.
        (logs := options.logs or folder).mkdir(exist_ok=True)
        sys.exit(0 if run(options, folder, logs) else 1)


if __name__ == "__main__":
    main()
