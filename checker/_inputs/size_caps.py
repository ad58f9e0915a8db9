"""How much a file may hold. Each figure is above anything a firm brings, and below what would exhaust a machine."""

from checker._core.errors import PitcheckError, user_error

MB = 1 << 20

CELL_BYTES = 10_000
"""In a column that is read. Other columns answer only to the limit on a line."""
LINE_BYTES = 1 * MB
"""Also one record that runs over several lines, and one XML tag."""
COLUMNS = 2_000
HEADING_ROW = 200
"""The headings are looked for in this many rows."""

UNPACKED_BYTES = 64 * 1024 * MB
PACKING_RATIO = 250
PACKING_RATIO_FROM = 64 * MB
"""Below this size, any ratio is harmless."""
ARCHIVE_MEMBERS = 20_000
ARCHIVE_DEPTH = 3

WORKBOOK_BYTES = 2048 * MB
"""Unpacked. A sheet is held in memory whole."""
SHEET_TEXT_BYTES = 1024 * MB
SHEET_CELLS = 30_000_000
"""Rows times columns, from A1 to the farthest filled cell."""

XML_DEPTH = 50


def format_size(count: int) -> str:
    """Returns a number of bytes in whole GB or MB."""
    return f"{count // (1024 * MB)} GB" if count >= 1024 * MB else f"{count // MB} MB"


def long_line(file: str, line: int) -> PitcheckError:
    """Returns the error for a line that is over the cap."""
    return user_error(
        f"this line is longer than the limit of {format_size(LINE_BYTES)}",
        "check that the file is a table with one row on each line",
        file,
        line,
    )


def long_cell(heading: str, file: str, line: int | None) -> PitcheckError:
    """Returns the error for a cell that is over the cap."""
    return user_error(f"the {heading} cell is longer than the limit of {CELL_BYTES:,} bytes", "shorten it", file, line)


def check_columns(count: int, file: str, line: int | None) -> None:
    """Raises if there are too many columns."""
    if count > COLUMNS:
        cause = f"there are {count:,} columns, and the limit is {COLUMNS:,}"
        raise user_error(cause, "export only the columns that are needed", file, line)


def check_unpacked(unpacked: int, packed: int, file: str, most: int = UNPACKED_BYTES) -> None:
    """Raises if the unpacked size is over `most`, or is too many times the packed size."""
    if unpacked > most:
        raise user_error(
            f"it unpacks to more than the limit of {format_size(most)}", "split it into smaller files", file
        )
    if unpacked > max(PACKING_RATIO_FROM, packed * PACKING_RATIO):
        cause = f"it unpacks to more than the limit of {PACKING_RATIO} times its size"
        raise user_error(cause, "if it is a real export, unpack it yourself or save it as CSV", file)
