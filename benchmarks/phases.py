"""Where one run's time goes, by the steps that its progress bar names.

python -m benchmarks.phases FOLDER [YYYY-MM-DD]
"""

import sys
import time
from collections import defaultdict
from contextlib import nullcontext, suppress
from itertools import pairwise
from tempfile import TemporaryDirectory
from unittest.mock import patch

from checker._cli import main, running

_STEPS = {
    "Looking at": "Reading, typing and staging",
    "Matching": "Matching rows to contracts",
    "Looking for": "Repeats, busts and corrections",
    "Adding": "Each account's totals, persons, groups and alike trades",
    "Checking": "The rules, with their evidence and wording",
    "Gathering": "Quoting the rows behind findings",
    "Writing": "Writing the three files",
}


def measure(arguments: list[str]) -> None:
    marks = [("Starting", time.perf_counter(), time.process_time())]

    def note(doing: str, done: float) -> None:
        step = next((step for start, step in _STEPS.items() if doing.startswith(start)), marks[-1][0])
        marks.append((step, time.perf_counter(), time.process_time()))

    watched = patch.object(running, "progress_bar", lambda: nullcontext(note))
    with watched, patch.object(sys, "argv", ["pitcheck", *arguments]), suppress(SystemExit):
        main()
    note("", 1)
    spent: dict[str, list[float]] = defaultdict(lambda: [0.0, 0.0])
    for (step, *began), (_, *ended) in pairwise(marks):
        spent[step] = [total + end - start for total, start, end in zip(spent[step], began, ended, strict=True)]
    print("\n| Step | Seconds | Processor seconds |\n|---|---|---|")
    for step, (wall, processor) in spent.items():
        print(f"| {step} | {wall:.1f} | {processor:.1f} |")


if __name__ == "__main__":
    with TemporaryDirectory() as out:
        measure(["run", sys.argv[1], "--out", out, *(["--date", sys.argv[2]] if sys.argv[2:] else [])])
