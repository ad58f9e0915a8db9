"""What holds for every kind, and what it takes to add one."""

from dataclasses import FrozenInstanceError, dataclass
from decimal import Decimal

import pytest

from checker._checks.findings import row_finding
from checker._checks.kind import Kind, load_parameters
from checker._checks.registry import KINDS, kind_formats
from checker._checks.verdicts import evaluate_rows
from checker._core.errors import PitcheckError
from checker._core.tables import QUANTITY
from checker._engine.evaluate import evaluate_rules
from checker._engine.pipeline import prepare_run
from checker._engine.request import Request
from checker._inputs.model import Source
from checker._packs.parameters import required
from checker._yaml.schemas import POSITIVE
from tests.engine.every_kind import write_every_kind
from tests.engine_runs import TRADES, covered, run, told


@dataclass(frozen=True, kw_only=True, eq=False)
class LargeTrade(Kind):
    """A trade's quantity against a maximum."""

    name = "large-trade"
    counts = "trades"

    more_than: Decimal = required(POSITIVE, "Flag a quantity above this.")

    def needs(self):
        return ["trades"]

    def describe(self):
        return f"Flags a trade for more than {self.more_than}."

    @classmethod
    def evaluate(cls, context, rules):
        most = load_parameters(context, rules, lambda rule: [(rule.more_than,)], most=QUANTITY)
        query = f"""
            SELECT t.row_id, t.ref, r.version, 0 AS note,
                   CASE WHEN t.quantity > r.most THEN 'flagged' ELSE 'passed' END AS verdict
            FROM {context.groups.patterns} t JOIN {most} r ON r.slot = t.slot
        """
        return evaluate_rows(context, rules, "patterns", query, cls.explain)

    def explain(self, context, row):
        return row_finding(context, self.version, row, "is large.", observed=row["quantity"], threshold=self.more_than)


PACK = """
    format: 1
    pack: own
    title: Made up
    authority: house
    sources: {policy: {title: A made-up policy}}
    rules:
      - id: own.large
        title: Large trades
        versions: [{from: 2026-01-02, cite: {source: policy}, summary: S, kind: large-trade, more_than: 10}]
"""


@pytest.fixture
def registered(monkeypatch):
    monkeypatch.setitem(KINDS, LargeTrade.name, LargeTrade)
    kind_formats.cache_clear()
    yield
    kind_formats.cache_clear()


def test_a_new_kind_needs_only_its_class_and_the_registry(registered):
    trades = [TRADES, *(f"T{size},2026-10-28 10:00:00,A,VXZ26,buy,{size},18" for size in (10, 11))]
    result = run(pack=PACK, trades=trades)
    assert told(result, "own.*") == ["T11 violation 11 10"]
    assert (covered(result, "own.large").passed, covered(result, "own.large").flagged) == (1, 1)
    with pytest.raises(PitcheckError, match=r"own\.yaml:10: .*more_than"):
        run(pack=PACK.replace("more_than: 10", "more_than: many"), trades=trades)


@pytest.mark.slow
def test_no_check_changes_the_context_or_hangs_on_another(tmp_path):
    rulebook, folder = write_every_kind(tmp_path)
    with prepare_run(Request([Source(folder)], rulebook)) as prepared:
        together = evaluate_rules(prepared.context, prepared.runnable)
        apart = [evaluate_rules(prepared.context, {name: prepared.runnable[name]}) for name in reversed(KINDS)]
        with pytest.raises(FrozenInstanceError):
            prepared.context.rows = None
    assert {f.id: f for each in apart for f in each.findings} == {f.id: f for f in together.findings}
    assert {gap for each in apart for gap in each.evaluation.gaps} == set(together.evaluation.gaps)
    assert {v: t for each in apart for v, t in each.evaluation.tallies.items()} == together.evaluation.tallies
