"""Results built by hand, for testing what is made from them."""

from dataclasses import replace
from datetime import UTC, date, datetime, timedelta, timezone
from decimal import Decimal
from itertools import count

from checker._result.coverage import Coverage, RuleText, Status
from checker._result.feed import Feed
from checker._result.finding import Details, Finding, Holding, Outcome, SourceRow, Step, Timeline
from checker._result.findings import Findings
from checker._result.result import Document, Manifest, Result

DAY = date(2026, 10, 28)
_serial = count(1)


def position(subject="Fund", observed=6000, *, rule="xx.limit", day=DAY, threshold=5000, **changes):
    series = f"{rule}|{subject}|{changes.get('expiry')}|{observed > 0}"
    finding = Finding(
        id=f"{series}|{day}",
        series=series,
        rule=rule,
        version=rule,
        outcome=Outcome.VIOLATION,
        date=day,
        subject=subject,
        subject_type="person",
        accounts=(f"{subject}-1",),
        product="XX",
        expiry=None,
        side="long" if observed > 0 else "short",
        observed=Decimal(observed),
        threshold=Decimal(threshold),
        unit="contracts",
        message=f"{subject} held {observed}.",
        cite="Rule 1",
        stale=False,
        unconfirmed=False,
        evidence=(SourceRow("positions.csv", 2),),
        evidence_rows=1,
        excess=Decimal(abs(observed) - threshold),
    )
    return replace(finding, **changes)


def trade(account="A1", *, rule="xx.tick", **changes):
    name = f"T{next(_serial):07}"
    own = {"id": name, "series": name, "subject": name, "subject_type": "trade", "accounts": (account,), "side": "buy"}
    figures = {"observed": Decimal("18.13"), "threshold": Decimal("0.05"), "excess": None, "unit": "points"}
    return replace(position(rule=rule), **own | figures | {"message": "Off the tick."} | changes)


def at(hour, minute=0):
    return datetime(2026, 10, 28, hour, minute, tzinfo=timezone(timedelta(hours=-5)))


def cured(subject="Fund", sign=1, **changes):
    """Over 5,000 from 10:15 to 13:05."""
    nets = {(8, 45): 4600, (10, 15): 5400, (11, 30): 6000, (13, 5): 4800, (14, 40): 4500}
    steps = tuple(Step(at(*time), Decimal(sign * net)) for time, net in nets.items())
    timeline = Timeline(
        opening=Decimal(sign * 4000),
        close=Decimal(sign * 4500),
        steps=steps,
        began=at(10, 15),
        crossed_by="T-17",
        peak_at=at(11, 30),
        cured=True,
        cured_at=at(13, 5),
        seconds=Decimal(10200),
    )
    holdings = (
        Holding("A1", Decimal(sign * 4500), "owned"),
        Holding("A2", Decimal(sign * 2000), "owned by Sub, 40% owned by Fund"),
        Holding("A3", Decimal(sign * -500), "controlled"),
    )
    details = Details(working=(("Net at 11:30", "6,000"), ("Limit", "5,000")), holdings=holdings, timeline=timeline)
    return position(subject, sign * 6000, details=details, **changes)


def rule_text(rule, **changes):
    kind = {"tick": "tick", "hours": "hours"}.get(rule.split(".")[-1], "position")
    text = RuleText(
        key=rule,
        rule=rule,
        title=f"Title of {rule}",
        kind=kind,
        authority="exchange",
        products=("XX",),
        first_day=date(2020, 1, 1),
        last_day=None,
        summary="Summary.",
        cite="Rule 1",
        pack="xx.yaml",
    )
    return replace(text, **changes)


def covered(rule="xx.limit", passed=10, flagged=0, **changes):
    coverage = Coverage(
        rule=rule,
        title=f"Title of {rule}",
        status=Status.CHECKED,
        counts="rows",
        relevant=True,
        passed=passed,
        flagged=flagged,
    )
    return replace(coverage, **changes)


def result_of(*findings, texts=(), **changes):
    days = tuple(sorted({finding.date for finding in findings} or {DAY}))
    rules = {rule: rule_text(rule) for rule in sorted({"xx.limit", *(finding.rule for finding in findings)})}
    result = Result(
        run_id="0123456789abcdef",
        made_at=datetime(2026, 10, 29, 12, tzinfo=UTC),
        firm="Made-up Futures",
        days=days,
        next_days={day: day + timedelta(3 if day.weekday() == 4 else 1) for day in days},
        products=("XX",),
        feeds=(
            Feed(
                number=0,
                origin=0,
                file="positions.csv",
                table="positions",
                rows=10,
                rejected=0,
                sha256="a" * 64,
                how=("CSV", "semicolons"),
            ),
        ),
        passed_over=(),
        findings=Findings(findings),
        gaps=(),
        coverage=tuple(covered(rule, flagged=sum(f.rule == rule for f in findings), passed=10**7) for rule in rules),
        rules=rules | {text.key: text for text in texts},
        not_covered=(),
        manifest=Manifest(
            {"pitcheck": "1"},
            {"engine": "duckdb"},
            (Document(name="xx.yaml", role="pack", sha256="b" * 64, content=b""),),
        ),
    )
    return replace(result, **changes)
