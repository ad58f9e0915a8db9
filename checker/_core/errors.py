"""Errors that the user can fix, as data: where each is, its cause and its fix."""

import errno
from dataclasses import dataclass

DISK_FULL = frozenset({errno.ENOSPC, errno.EFBIG, getattr(errno, "EDQUOT", errno.ENOSPC)})
"""The system's codes for a full disk, a limit on a file's size, and a spent quota."""


@dataclass(frozen=True)
class Problem:
    """One error that the user can fix, with its file and line where it has them."""

    cause: str
    fix: str
    file: str | None = None
    line: int | None = None

    def __str__(self) -> str:
        place = "" if self.file is None else f"{self.file}: " if self.line is None else f"{self.file}:{self.line}: "
        return f"{place}{self.cause}; {self.fix}"


class PitcheckError(Exception):
    """An error that stops the work. Its text has one line for each problem, with its location and its fix."""

    def __init__(self, *problems: Problem) -> None:
        super().__init__(*problems)
        self._problems = problems

    def __str__(self) -> str:
        return "\n".join(map(str, self._problems))


def user_error(cause: str, fix: str, file: object = None, line: int | None = None) -> PitcheckError:
    """Returns the error for a single problem."""
    return PitcheckError(Problem(cause, fix, None if file is None else str(file), line))


def problems_of(error: PitcheckError) -> tuple[Problem, ...]:
    """Returns the problems that an error holds."""
    return error._problems
