"""Judges each table once, however many rules there are, and then fetches what did not pass."""

from collections.abc import Iterable, Iterator, Mapping

from checker._checks.context import RunContext
from checker._checks.expression.facts import put_facts, put_persons, put_slots, with_refs
from checker._checks.expression.fields import FIELDS
from checker._checks.expression.messages import explain
from checker._checks.expression.query import verdicts_query
from checker._checks.expression.tree import Among, Expression
from checker._checks.unknown_names import notice_strangers
from checker._checks.verdicts import evaluate_groups
from checker._packs.model import RuleVersion
from checker._result.finding import Finding

Rules = Mapping[RuleVersion, Expression | None]
"""None for a version whose figures are unknown."""


def subject_of(version: RuleVersion) -> str:
    return str(version.parameters.get("judges", "trades"))


def judge_expressions(run: RunContext, rules: Rules) -> Iterator[Finding]:
    for what in ("account", "person"):
        notice_strangers(run, what, {version: _named([expression], what) for version, expression in rules.items()})
    put_slots(run)
    named = _named(rules.values(), "person")
    persons = put_persons(run, named) if named else {}
    for judges in FIELDS:
        if theirs := {version: expression for version, expression in rules.items() if subject_of(version) == judges}:
            yield from _judge(run, judges, theirs, persons)


def _named(expressions: Iterable[Expression | None], what: str) -> set[str]:
    comparisons = (c for expression in expressions if expression for c in expression.comparisons())
    return {name for c in comparisons if isinstance(c, Among) and c.field.name == what for name in c.names}


def _judge(run: RunContext, judges: str, rules: Rules, persons: Mapping[str, frozenset[str]]) -> Iterator[Finding]:
    db, known = run.db, {version: expression for version, expression in rules.items() if expression}
    fields = list(dict.fromkeys([FIELDS[judges]["account"], *(f for e in known.values() for f in e.fields())]))
    put_facts(run, judges, list(rules.values()), fields)
    db.store(
        "expression_verdicts",
        f"""
        SELECT version, verdict, row_id, count(*) AS n
        FROM (
            SELECT version, verdict, CASE WHEN verdict <> 'passed' THEN row_id END AS row_id
            FROM ({verdicts_query(run, judges, rules, persons)}) AS judged
        ) AS thinned
        GROUP BY version, verdict, row_id
        """,
    )
    counts = "SELECT version, verdict, CAST(sum(n) AS BIGINT) AS n FROM expression_verdicts GROUP BY version, verdict"
    seen = set()
    for row in db.rows(counts):
        tally = run.tallies[run.versions[row["version"]]]
        if row["verdict"] in ("passed", "flagged"):
            setattr(tally, row["verdict"], row["n"])
        seen.add(row["verdict"])
    if seen - {"passed", "flagged", None}:
        missing = {field.name: field.blank_words for field in fields if field.blank_words}
        undecided = _fetched(run, judges, "verdict NOT IN ('passed', 'flagged')")
        list(
            evaluate_groups(
                run, "expression_gaps", f"SELECT version, verdict, refs FROM ({undecided}) AS gaps", missing
            )
        )
    if "flagged" in seen:
        # An amended order keeps its id, and its findings are numbered in this order.
        order = " ORDER BY f.instant, f.quantity, f.row_id" if judges == "orders" else ""
        for row in db.rows(_fetched(run, judges, "verdict = 'flagged'") + order):
            version = run.versions[row["version"]]
            yield explain(run, version, known[version], row, persons)


def _fetched(run: RunContext, judges: str, which: str) -> str:
    run.db.store("expression_chosen", f"SELECT version, verdict, row_id FROM expression_verdicts WHERE {which}")
    facts = with_refs(judges, "expression_chosen")
    return f"SELECT v.version, v.verdict, f.* FROM ({facts}) AS f JOIN expression_chosen v ON v.row_id = f.row_id"
