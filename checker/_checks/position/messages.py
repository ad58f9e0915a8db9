"""Words a position rule, and a position finding."""

from collections.abc import Iterator
from datetime import datetime
from decimal import Decimal
from typing import Any

from checker._checks.context import RunContext
from checker._checks.findings import format_time, make_finding
from checker._core.formatting import format_duration, format_number, join_words, pluralize
from checker._limits.assessment import LimitStatus
from checker._limits.book import SIDES
from checker._limits.limit import Limit, Window
from checker._limits.plan import LimitTest
from checker._limits.threshold import exceeds, excess
from checker._packs.date_rule_text import describe_date_rule
from checker._result.finding import Finding, Holding, Outcome, Step, StepDown, Timeline
from checker._result.source_rows import ref_of
from checker._sql.database import SECOND, Row

_MONTHS = {"all": "all months combined", "each": "any one contract", "front": "the front month"}
_OUTCOMES = {LimitStatus.EXEMPT: Outcome.EXEMPT, LimitStatus.NEAR: Outcome.WARNING, LimitStatus.AHEAD: Outcome.WARNING}
_MOST_TURNING_TRADES = 50


def describe_limit(limit: Limit) -> str:
    """Returns a position rule with its figures, in a plain sentence."""
    size = f"{'at least' if limit.threshold.inclusive else 'more than'} {format_number(limit.threshold.level)}"
    side = "long, or short," if limit.each_side else "net long or net short"
    who = f"{join_words(limit.persons, 'or')} when" if limit.persons else "a person who is"
    words = [f"Flags {who} {side} {size} in {_MONTHS[limit.months]}"]
    words.append("at the close" if limit.close_only else "at any moment")
    if limit.window:
        words.append(_describe_window(limit.window))
    if limit.window_opens == "close":
        words.append("(on the first day, only at the close)")
    if limit.counts_through == "final-settlement":
        words.append("until final settlement")
    if (base := limit.counts_as) and base.weights:
        weights = (f"one {name} counts as {format_number(w)} {base.product}" for name, w in base.weights.items())
        return f"{' '.join(words)}; {join_words(weights)}."
    return f"{' '.join(words)}."


def _describe_window(window: Window) -> str:
    if window.last_trading_days is not None:
        return f"of its last {pluralize(window.last_trading_days, 'trading day')}"
    if window.from_final_settlement is not None:
        return f"from a date set by final settlement ({describe_date_rule(window.from_final_settlement)})"
    edge = "from" if window.until_month_start is None else "through"
    steps = describe_date_rule(window.until_month_start or window.from_month_start or ())
    return f"{edge} a date set by the first day of the contract month ({steps})"


def position_finding(context: RunContext, test: LimitTest, row: Row) -> Finding:
    """Returns the finding for one row of `gather_evidence`."""
    return _Side(context, test, row).finding()


class _Side:
    """One side of a person's position under one test, with its verdict and evidence."""

    def __init__(self, context: RunContext, test: LimitTest, row: Row) -> None:
        self.context, self.test, self.row = context, test, row
        self.person: str = row["person"]
        self.sign: int = row["sgn"]
        self.opening: Decimal = row["opening"]
        self.closing: Decimal = row["closing"]
        self.peak: Decimal = row["peak"]
        self.status = LimitStatus(row["status"])
        self.grant = test.grants.get((self.person, self.sign))
        exempt = self.status is LimitStatus.EXEMPT
        self.threshold = test.limit.threshold if exempt else test.threshold_for(self.person, self.sign)
        """The level that the finding is about."""

    def finding(self) -> Finding:
        test, row, level = self.test, self.row, self.threshold.level
        message = self._verdict()
        details: dict[str, Any] = {
            "holdings": tuple(self._holdings()),
            "other_holdings": len(row["accounts"]) - len(row["largest"]),
        }
        if test.version.outcome is not Outcome.REPORTABLE:
            details["working"] = tuple(self._working())
        if row["traded"]:
            details["timeline"] = timeline = self._timeline()
            message += self._story(timeline)
        if test.starts:
            details["step_down"] = StepDown(test.starts, excess(self.peak, self.threshold))
        if self.status is LimitStatus.EXEMPT and self.grant and (lapses := self.grant.lapses) and self.closing > level:
            details["step_down"] = StepDown(lapses, over := self.closing - level)
            message += f" Unless the exemption is renewed, it must reduce by {format_number(over)} before {lapses}."
        if self.status is LimitStatus.OVER and (due := test.limit.filing_due):
            calendar = self.context.contracts.calendar(test.product, test.day)
            details["due"] = datetime.combine(calendar.add(test.day, due.business_days), due.at, calendar.zone)
        return make_finding(
            self.context,
            test.version,
            day=test.day,
            subject=self.person,
            subject_type="person",
            accounts=row["accounts"],
            product=test.product,
            expiry=test.expiry,
            side=SIDES[self.sign],
            observed=self.sign * self.peak,
            threshold=level,
            excess=None if self.status is LimitStatus.NEAR else self.peak - level,
            unit=f"{test.unit}s",
            outcome=_OUTCOMES.get(self.status),
            message=message,
            refs=self._refs(),
            rows=(row["position_count"] or 0) + (row["trade_count"] or 0) + bool(self.grant),
            doubts=list(self._doubts()),
            **details,
        )

    def _is_past(self, held: Decimal) -> bool:
        return exceeds(held, self.threshold)

    def _holdings(self) -> Iterator[Holding]:
        for entry in self.row["largest"]:
            why = self.context.aggregation.explain_via(self.test.day, self.person, entry["account"], entry["via"])
            yield Holding(entry["account"], entry["quantity"], *why)

    def _refs(self) -> list[int]:
        trades = self.row["trades"] or []
        turning = [trade["ref"] for trade in trades if trade["rank"] == 0][:_MOST_TURNING_TRADES]
        exemption = [ref_of(self.grant.exemption.place, self.context.sheets)] if self.grant else []
        return [*turning, *exemption, *(self.row["positions"] or ()), *(each["ref"] for each in trades[len(turning) :])]

    def _verdict(self) -> str:
        test, peak, level, name = self.test, self.peak, self.threshold.level, self.test.limit.level_name
        side = ("" if test.limit.each_side else "net ") + SIDES[self.sign]
        where = f"{test.product} {test.expiry}" if test.expiry else f"{test.product}, all months combined"
        verb = "closed" if peak == self.closing else "was"
        held = f"{self.person} {verb} {side} {pluralize(peak, test.unit)} in {where}"
        own_level = f"{'its exemption' if self.grant else f'the {name}'} of {format_number(level)}"
        if self.status is LimitStatus.AHEAD:
            starts = f"the close on {test.starts}" if test.from_close else test.starts
            over = format_number(excess(peak, self.threshold))
            return f"{held}. From {starts} {own_level} applies: it must reduce by {over} before then to stay within it."
        if self.status is LimitStatus.NEAR:
            return (
                f"{held}: {int(100 * peak / level)}% of {own_level}, with room for {format_number(level - peak)} more."
            )
        if self.status is LimitStatus.EXEMPT and self.grant:
            exemption = self.grant.exemption
            ends = f" until {exemption.last_day}" if exemption.last_day else ""
            near = peak >= exemption.level * self.context.config.warn_at
            room = f" Only {format_number(exemption.level - peak)} more would fit under it." if near else ""
            allowed = f"its exemption of {format_number(exemption.level)}{ends}"
            return f"{held}: over the {name} of {format_number(level)}, but within {allowed}.{room}"
        return f"{held}: {'exactly' if peak == level else format_number(peak - level) + ' over'} {own_level}."

    def _working(self) -> Iterator[tuple[str, str]]:
        test, sign = self.test, self.sign
        if self.row["traded"]:
            source = "the close before" if test.has_opening else "the close less the day's trades"
            yield f"Opening ({source})", format_number(sign * self.opening)
            yield "Peak", format_number(sign * self.peak)
        yield "Close" if test.has_close else "Close (opening plus trades)", format_number(sign * self.closing)
        starts = f" from {test.starts}" if test.starts else ""
        yield test.limit.level_name.capitalize() + starts, format_number(test.limit.threshold.level)
        if self.grant:
            exemption = self.grant.exemption
            reference = f" {exemption.reference}" if exemption.reference else ""
            yield f"Exemption{reference} ({exemption.side})", format_number(exemption.level)
        peak, level = format_number(self.peak), format_number(self.threshold.level)
        difference = format_number(abs(self.peak - self.threshold.level))
        if self.status is LimitStatus.NEAR:
            yield "Room left", f"{level} - {peak} = {difference}"
        else:
            yield "Over by", f"{peak} - {level} = {difference}"

    def _timeline(self) -> Timeline:
        test, row, sign = self.test, self.row, self.sign

        def local(instant: int) -> datetime:
            return self.context.local_time(instant, test.product, test.day)

        points = sorted({(point["moment"], point["net"]) for stretch in row["stretches"] or () for point in stretch})
        cured = self._is_past(self.peak) and not self._is_past(self.closing)
        returned = cured and not row["ends_beyond"]
        began = None if self._is_past(self.opening) else row["began"]
        peak_at = None if self.peak == self.opening else row["peak_at"]
        cured_at = (row["last_return"] or row["first_moment"]) if returned else None
        settles = test.expiry is not None and all(each.day >= each.contract.final_settlement for each in test.counted)
        return Timeline(
            opening=sign * self.opening,
            close=sign * self.closing,
            steps=tuple(Step(local(instant), sign * net) for instant, net in points),
            began=None if began is None else local(began),
            crossed_by=None if began is None else row["crossing"]["trade_id"],
            peak_at=None if peak_at is None else local(peak_at),
            cured=cured,
            cured_at=None if cured_at is None else local(cured_at),
            seconds=Decimal(row["nanoseconds"]) / SECOND if returned and began is not None else None,
            expired=cured and cured_at is None and settles and not self.closing,
        )

    def _story(self, timeline: Timeline) -> str:
        day = self.test.day
        if not self._is_past(self.peak):
            return "" if self.peak == self.closing else f" It closed at {format_number(timeline.close)}."
        if self._is_past(self.opening):
            parts = ["opened the day over it"]
        elif timeline.began:
            parts = [f"went over at {format_time(timeline.began, day)} with trade {timeline.crossed_by}"]
        else:
            return " The day's trades do not show when it went over, and it was not cured by the close."
        if timeline.peak_at and timeline.peak_at != timeline.began:
            parts.append(f"peaked at {format_time(timeline.peak_at, day)}")
        if timeline.cured_at:
            lasted = "" if timeline.seconds is None else f", after {format_duration(timeline.seconds)} over"
            parts.append(f"was cured at {format_time(timeline.cured_at, day)}{lasted}")
        elif timeline.expired:
            parts.append("was still over it when the contract expired")
        elif timeline.cured:
            parts.append("was cured by the close, though no trade shows when")
        else:
            parts.append("was not cured by the close")
        return f" It {join_words(parts)}."

    def _doubts(self) -> Iterator[str]:
        row = self.row
        if row["omnibus"]:
            yield f"Account {row['omnibus']} is an omnibus account, so the total may be several customers'."
        if row["doubt"]:
            yield f"Account {row['doubt']['account']} has {row['doubt']['cause']}, so the total is in doubt."
        if row["broken"] and not self._is_past(self.opening) and not self._is_past(self.closing):
            yield f"It shows only between the closes, and account {row['broken']}'s trades do not reconcile."
