"""One query for all the rules that judge one table.

Its text is made only of this package's constants. Rules of one form share a branch of it, and every figure and name
of the user's reaches it as a cell. Names that no rule tells apart form a class, and a list becomes a string with a
1 or a 0 for each class, so that a long list costs no more than a short one.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal

import pyarrow as pa

from checker._checks.context import RunContext
from checker._checks.expression.facts import Facts
from checker._checks.expression.fields import FIELDS, Field
from checker._checks.expression.tree import Among, Blank, Condition, Expression, Joined, fields_of
from checker._core.tables import QUANTITY
from checker._packs.model import RuleVersion
from checker._sql.database import INT, STRING
from checker._sql.relation import Relation

Rules = Mapping[RuleVersion, Expression]
_CELL_TYPES = {"figure": QUANTITY, "times": pa.decimal128(8, 4), "list": STRING}
_UNNAMED = 1
"""The class of a name that no rule lists."""


@dataclass(frozen=True)
class _Classes:
    """The names of one field, sorted by the lists that they are in."""

    number_of: Mapping[str, int]
    """By the field's value."""
    samples: Sequence[frozenset[str]]
    """For each class in order, the names that one of its values stands for."""

    def marks(self, among: Among) -> str:
        """Returns a 1 or a 0 for each class: whether its names satisfy the list."""
        names = set(among.names)
        return "".join("01"[names.isdisjoint(sample) != among.wanted] for sample in self.samples)


def _classify(lists: Sequence[Among], meanings: Mapping[str, frozenset[str]] | None) -> _Classes:
    """Returns the classes of the names in these lists. `meanings` is for a field whose value stands for several."""
    listed_in: dict[str, set[int]] = defaultdict(set)
    for number, among in enumerate(lists):
        for name in among.names:
            listed_in[name].add(number)
    numbers, samples, number_of = {frozenset[int](): _UNNAMED}, [frozenset[str]()], {}
    for value, names in ({name: frozenset([name]) for name in listed_in} if meanings is None else meanings).items():
        signature = frozenset(number for name in names for number in listed_in.get(name, ()))
        if signature not in numbers:
            samples.append(names)
            numbers[signature] = len(samples)
        number_of[value] = numbers[signature]
    return _Classes(number_of, samples)


@dataclass
class _Form:
    """Writes one rule's SQL, and collects the cells that it reads."""

    classes: Mapping[str, _Classes]
    cells: dict[str, Decimal | str] = field(default_factory=dict)

    def verdict(self, expression: Expression) -> str:
        """Returns the SQL for the verdict, null out of scope. A blank matters only if it leaves the whole undecided."""
        where, flag_when = self._sql(expression.where), self._sql(expression.flag_when)
        valued = (f for c in expression.comparisons() if not isinstance(c, Blank) for f in fields_of(c) if f.lacking)
        gaps = "".join(f" WHEN lacks_{f.name} THEN '{f.name}'" for f in dict.fromkeys(valued))
        return (
            f"CASE WHEN NOT ({where}) THEN NULL WHEN NOT ({flag_when}) THEN CASE WHEN {where} THEN 'passed' END"
            f" WHEN ({where}) AND ({flag_when}) THEN 'flagged'{gaps} END"
        )

    def _sql(self, condition: Condition) -> str:
        if isinstance(condition, Joined):
            parts = [f"({self._sql(part)})" for part in condition.parts]
            return (" AND " if condition.every else " OR ").join(parts) or "TRUE"
        name = condition.field.name
        if isinstance(condition, Blank):
            return f"is_{name} IS {'' if condition.wanted else 'NOT '}NULL"
        if isinstance(condition, Among):
            return f"substring({self._cell('list', self.classes[name].marks(condition))}, class_{name}, 1) = '1'"
        if condition.of is None:
            return f"is_{name} {condition.operator.value} {self._cell('figure', condition.figure)}"
        return f"is_{name} {condition.operator.value} {self._cell('times', condition.figure)} * is_{condition.of.name}"

    def _cell(self, what: str, value: Decimal | str) -> str:
        column = f"{what}_{sum(name.startswith(what) for name in self.cells)}"
        self.cells[column] = value
        return f"r.{column}"


def verdicts_query(context: RunContext, facts: Facts, rules: Rules, persons: Mapping[str, frozenset[str]]) -> str:
    """Returns the query for the version, row_id and verdict of each of the facts under each rule that reaches it."""
    db = context.db
    lists: dict[Field, list[Among]] = {FIELDS[facts.judges]["account"]: []}
    for comparison in (c for expression in rules.values() for c in expression.comparisons()):
        if isinstance(comparison, Among):
            lists.setdefault(comparison.field, []).append(comparison)
    classes = {f.name: _classify(found, persons if f.name == "person" else None) for f, found in lists.items()}
    numbered, joins = [], []
    for name, sorted_into in classes.items():
        table = db.load(f"{name}_classes", sorted_into.number_of.items(), name=STRING, class_number=INT)
        joins.append(f"LEFT JOIN {table} c_{name} ON c_{name}.name = f.is_{name}")
        numbered.append(
            f"CASE WHEN f.is_{name} IS NOT NULL THEN coalesce(c_{name}.class_number, {_UNNAMED}) END AS class_{name}"
        )
    cells, forms = _load_rules(context, rules, classes)
    cohorts, reach = _store_reach(context, rules, cells, classes["account"])
    branches = " ".join(f"WHEN {number} THEN {sql}" for number, sql in enumerate(forms))
    return f"""
        SELECT r.version, f.row_id, CASE r.form {branches} END AS verdict
        FROM (
            SELECT f.*, k.cohort, {", ".join(numbered)}
            FROM {facts.relation} f JOIN {cohorts} k ON k.slot = f.slot {" ".join(joins)}
        ) AS f
        JOIN {reach} r ON r.cohort = f.cohort AND r.account_class = f.class_account
    """


def _load_rules(context: RunContext, rules: Rules, classes: Mapping[str, _Classes]) -> tuple[Relation, list[str]]:
    """Creates a row for each version, with its form and cells, and returns it with the SQL of each form."""
    forms: dict[str, int] = {}
    written = []
    for version, expression in rules.items():
        form = _Form(classes)
        sql = "'unknown'" if version.unknown else form.verdict(expression)
        written.append((context.version_numbers[version], forms.setdefault(sql, len(forms)), form.cells))
    columns = {name: _CELL_TYPES[name.partition("_")[0]] for _, _, cells in written for name in cells}
    rows = ((number, form, *map(cells.get, columns)) for number, form, cells in written)
    return context.db.load("expression_rules", rows, version=INT, form=INT, **columns), list(forms)


def _store_reach(context: RunContext, rules: Rules, cells: Relation, accounts: _Classes) -> tuple[Relation, Relation]:
    """Creates each slot's cohort, and the rules that each cohort and class of account meets.

    A row meets only the rules in force for its contract and date (its cohort) that can take in its account.
    """
    db, numbers = context.db, context.version_numbers
    cohorts: dict[tuple[int, ...], int] = {}
    slots = [
        (each.slot, cohorts.setdefault(in_force, len(cohorts)))
        for each in context.contract_days
        if each.judged and (in_force := tuple(numbers[version] for version in each.versions if version in rules))
    ]
    members = ((cohort, version) for versions, cohort in cohorts.items() for version in versions)
    gates = ((numbers[version], number) for version, each in rules.items() for number in _admitted(each, accounts))
    reach = db.store(
        "expression_reach",
        f"""
        SELECT m.cohort, g.account_class, r.*
        FROM {cells} r
        JOIN {db.load("cohort_members", members, cohort=INT, version=INT)} m ON m.version = r.version
        JOIN {db.load("account_gates", gates, version=INT, account_class=INT)} g ON g.version = r.version
        """,
    )
    return db.load("cohorts", slots, slot=INT, cohort=INT), reach


def _admitted(expression: Expression, accounts: _Classes) -> Iterator[int]:
    """Yields the classes of account that can be in the expression's scope."""
    marks = [accounts.marks(among) for among in expression.confinements("account")]
    return (n + 1 for n in range(len(accounts.samples)) if all(mark[n] == "1" for mark in marks))
