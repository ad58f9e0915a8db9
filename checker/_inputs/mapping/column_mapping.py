"""Maps a file's columns to a table's, by its headings and by what the config says of it."""

import re
from collections.abc import Sequence

from checker._core.errors import Problem
from checker._inputs.cells.text import fold_text, tidy
from checker._inputs.columns import COLUMNS
from checker._inputs.mapping.ambiguous_headers import resolve_ambiguous_headers
from checker._inputs.mapping.header_aliases import heading_key, other_headings
from checker._inputs.mapping.layout import Head, Layout, Row
from checker._inputs.settings import Conventions


def lay_out(table: str, head: Head, conventions: Conventions) -> Layout:
    """Returns the layout of the file as this table. It may lack columns or hold problems."""
    problems: list[Problem] = []
    indexes = _by_heading(table, head, conventions, problems)
    constants = {**conventions.constants, **_from_title(head, conventions, problems)}
    constants |= _from_name(table, head, conventions, problems)
    leave_out = {index: marks for h, marks in conventions.leave_out.items() if (index := head.index_of(h)) is not None}
    layout = Layout(
        table=table,
        head=head,
        conventions=conventions,
        indexes=indexes,
        constants={},
        leave_out=leave_out,
        problems=tuple(problems),
    ).with_constants(constants)
    return resolve_ambiguous_headers(layout)


def _by_heading(table: str, head: Head, conventions: Conventions, problems: list[Problem]) -> dict[str, int]:
    indexes: dict[str, int] = {}
    for name, heading in conventions.columns.items():
        if heading is None or name not in COLUMNS[table]:
            continue
        if (index := head.index_of(heading)) is not None:
            indexes[name] = index
        elif name in conventions.required:
            cause = f"the config reads {name} from {heading!r}, and there is no such heading"
            problems.append(head.problem(cause, "correct `columns` in pitcheck.yaml"))
    keys = [heading_key(heading) for heading in head.headings]
    names = [name for name in COLUMNS[table] if conventions.columns.get(name, name) is not None]
    own_names = [(name, heading_key(name)) for name in names]
    other_names = [(name, key) for name in names for key in other_headings(table, name)]
    # Underlying is the product, in a file that has no other column for that.
    for name, key in sorted(own_names + other_names, key=lambda pair: pair[0] == "underlying"):
        if name in indexes or key not in keys:
            continue
        found = [index for index, heading_id in enumerate(keys) if heading_id == key and index not in indexes.values()]
        if not found:
            continue
        indexes[name] = found[0]
        duplicates = [index for index in found if fold_text(head.headings[index]) == fold_text(head.headings[found[0]])]
        if any(head.cells(index) != head.cells(found[0]) for index in duplicates[1:]):
            cause = (
                f"columns {duplicates[0] + 1} and {duplicates[1] + 1} are both headed {tidy(head.headings[found[0]])!r}"
            )
            problems.append(head.problem(cause, f"rename the one that is not the {name}"))
    return indexes


def find_labeled_values(title: Sequence[Row]) -> dict[str, list[str]]:
    """Returns each label in the rows above the headings, with the values that follow it or stand beside or below it."""
    values: dict[str, list[str]] = {}
    for number, row in enumerate(title):
        below = title[number + 1] if number + 1 < len(title) else ()
        for index, cell in enumerate(map(tidy, row)):
            inline = re.fullmatch(r"#? *([^\d:]+?) *(?:: *(\S.*)| (\d.*))", cell)
            if inline:
                values.setdefault(inline[1], [inline[2] or inline[3]])
            if cell and not any(map(str.isdigit, cell)):
                beside, under = (tidy(r[p]) if p < len(r) else "" for r, p in ((row, index + 1), (below, index)))
                # A row of three labels or more is a small table of its own, with its values below.
                tabled = sum(map(bool, map(tidy, row))) > 2 and not cell.endswith(":")
                values.setdefault(cell.rstrip(":"), list(filter(None, (under, beside) if tabled else (beside, under))))
    return {label: found for label, found in values.items() if found}


def _from_title(head: Head, conventions: Conventions, problems: list[Problem]) -> dict[str, str]:
    values = (
        {heading_key(label): found for label, found in find_labeled_values(head.title).items()}
        if conventions.from_title
        else {}
    )
    constants = {}
    for name, label in conventions.from_title.items():
        found = values.get(heading_key(label), [])
        if name.endswith("date"):
            found = [cell for cell in found if any(map(str.isdigit, cell))]
        if found:
            constants[name] = found[0]
        elif head.index_of(name) is None:
            cause = f"the config takes {name} from {label!r} above the headings, and no value there has that label"
            problems.append(head.problem(cause, "correct `from_title` in pitcheck.yaml"))
    return constants


def _from_name(table: str, head: Head, conventions: Conventions, problems: list[Problem]) -> dict[str, str]:
    if conventions.from_name is None:
        return {}
    parts = re.split(r"\{(\w+)\}", conventions.from_name)
    names = parts[1::2]
    dated = r"(\d{4}[-_. ]?\d\d[-_. ]?\d\d|\d\d?[-_. ]\w{1,9}[-_. ]\d{2,4})"
    parts[::2] = (re.escape(part).replace(r"\*", ".*?") for part in parts[::2])
    parts[1::2] = (dated if name.endswith("date") else "([^/]+?)" for name in names)
    found = re.search(f"(?:^|/){''.join(parts)}$", head.file, re.IGNORECASE)
    if unknown := [name for name in names if name not in COLUMNS[table]]:
        cause = f"the config's from_name has {{{unknown[0]}}}, which is not a column of {table}"
    elif not found:
        cause = f"the file's name does not fit the config's from_name, {conventions.from_name!r}"
    else:
        pairs = zip(names, found.groups(), strict=True)
        return {name: cell.replace("_", "-") if name.endswith("date") else cell for name, cell in pairs}
    problems.append(Problem(cause, "correct `from_name` in pitcheck.yaml", head.file))
    return {}
