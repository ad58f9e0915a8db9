"""Judges each table once, however many rules there are, and then fetches what did not pass."""

from collections.abc import Iterable, Iterator

from checker._checks.context import RunContext
from checker._checks.evaluation import Evaluation, combine
from checker._checks.expression.facts import Facts, Persons, code_persons, load_days_left, select_facts
from checker._checks.expression.fields import FIELDS
from checker._checks.expression.messages import expression_finding
from checker._checks.expression.query import Rules, verdicts_query
from checker._checks.expression.tree import Among, Expression
from checker._checks.unknown_names import unknown_name_notices
from checker._checks.verdicts import count_verdicts, tally, verdict_gaps
from checker._result.finding import Finding
from checker._sql.relation import Relation, subquery


def evaluate_expressions(context: RunContext, rules: Rules) -> Evaluation:
    """Returns the evaluation of these rules, whichever tables they judge."""
    notices = [
        *unknown_name_notices(context, "account", {v: _names([each], "account") for v, each in rules.items()}),
        *unknown_name_notices(context, "person", {v: _names([each], "person") for v, each in rules.items()}),
    ]
    days_left, persons = load_days_left(context), code_persons(context, _names(rules.values(), "person"))
    by_table = ({version: each for version, each in rules.items() if each.judges == judges} for judges in FIELDS)
    parts = [_evaluate_table(context, theirs, days_left, persons) for theirs in by_table if theirs]
    return combine([Evaluation(notices=notices), *parts])


def _names(expressions: Iterable[Expression], field: str) -> set[str]:
    comparisons = (c for expression in expressions for c in expression.comparisons())
    return {name for c in comparisons if isinstance(c, Among) and c.field.name == field for name in c.names}


def _evaluate_table(context: RunContext, rules: Rules, days_left: Relation, persons: Persons) -> Evaluation:
    facts = select_facts(context, list(rules.values()), days_left, persons)
    verdicts = context.db.store(
        "expression_verdicts",
        f"""
        SELECT version, verdict, row_id, count(*) AS n
        FROM (
            SELECT version, verdict, CASE WHEN verdict <> 'passed' THEN row_id END AS row_id
            FROM ({verdicts_query(context, facts, rules, persons.names)}) AS judged
        ) AS thinned
        GROUP BY version, verdict, row_id
        """,
    )
    counts = count_verdicts(context, verdicts, "sum(n)")
    seen, gaps = {count["verdict"] for count in counts}, []
    if seen - {"passed", "flagged"}:
        query = _fetch(context, facts, verdicts, "verdict NOT IN ('passed', 'flagged')")
        undecided = context.db.store("expression_gaps", f"SELECT version, verdict, refs FROM ({query}) AS gaps")
        refs = subquery(f"SELECT version, verdict, unnest(refs) AS ref FROM {undecided}")
        gaps = verdict_gaps(context, counts, refs, {f.name: f.blank_words for f in facts.fields if f.blank_words})

    def findings() -> Iterator[Finding]:
        # An amended order keeps its id, and its findings are numbered in this order.
        order = " ORDER BY f.instant, f.quantity, f.row_id" if facts.judges == "orders" else ""
        for row in context.db.rows(_fetch(context, facts, verdicts, "verdict = 'flagged'") + order):
            version = context.versions[row["version"]]
            yield expression_finding(context, version, rules[version], row, persons.names)

    return Evaluation(findings=findings() if "flagged" in seen else (), tallies=tally(context, counts), gaps=gaps)


def _fetch(context: RunContext, facts: Facts, verdicts: Relation, which: str) -> str:
    """Returns a query for the facts and refs of the rows that have some verdicts."""
    chosen = context.db.store("expression_chosen", f"SELECT version, verdict, row_id FROM {verdicts} WHERE {which}")
    return f"SELECT v.version, v.verdict, f.* FROM {facts.with_refs(chosen)} f JOIN {chosen} v ON v.row_id = f.row_id"
