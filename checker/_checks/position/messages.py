"""Words a position finding, and a position rule."""

from datetime import datetime, time
from decimal import Decimal
from typing import Any

from checker._checks.context import RunContext, clock
from checker._checks.position.plan import LimitTest, Plan, level_of
from checker._core.formatting import format_duration, format_number, join_words, pluralize
from checker._packs.date_rule_text import describe_date_rule
from checker._packs.model import RuleVersion
from checker._result.finding import Finding, Holding, Outcome, Step, StepDown, Timeline
from checker._sql.database import SECOND, Row

_LEVEL_WORDS = {Outcome.ACCOUNTABILITY: "accountability level", Outcome.REPORTABLE: "reportable level"}
_OUTCOMES = {"exempt": Outcome.EXEMPT, "near": Outcome.WARNING, "ahead": Outcome.WARNING}


def rule_words(version: RuleVersion) -> str:
    parameters = version.parameters
    size = f"{'at least' if 'at_least' in parameters else 'more than'} {format_number(level_of(version))}"
    side = "long, or short," if parameters.get("measure") == "each-side" else "net long or net short"
    months = {"all": "all months combined", "each": "any one contract", "front": "the front month"}
    at_close = parameters.get("when") == "close" or parameters.get("measure") == "each-side"
    who = f"{join_words(parameters['persons'], 'or')} when" if "persons" in parameters else "a person who is"
    words = [
        f"Flags {who} {side} {size}",
        f"in {months[parameters.get('months', 'all')]}",
        "at the close" if at_close else "at any moment",
    ]
    for key, value in parameters.get("window", {}).items():
        anchor = "final settlement" if key == "from_final_settlement" else "the first day of the contract month"
        edge = "through" if key == "until_month_start" else "from"
        words.append(
            f"of its last {pluralize(value, 'trading day')}"
            if key == "last_trading_days"
            else f"{edge} a date set by {anchor} ({describe_date_rule(value)})"
        )
    if parameters.get("window_opens") == "close":
        words.append("(on the first day, only at the close)")
    if parameters.get("counts_through") == "final-settlement":
        words.append("until final settlement")
    counts_as = parameters.get("counts_as", {})
    weights = [
        f"one {name} counts as {format_number(w)} {counts_as['product']}"
        for name, w in counts_as.get("weights", {}).items()
    ]
    return " ".join(words) + (f"; {join_words(weights)}." if weights else ".")


def explain(run: RunContext, plan: Plan, row: Row) -> Finding:
    test, sign, verdict = plan.tests[row["test"]], row["sgn"], row["verdict"]
    exemption = plan.exemptions.get((row["test"], row["person"], sign))
    peak, threshold = row["peak"], row["threshold"]
    details: dict[str, Any] = {
        "holdings": tuple(
            Holding(entry["account"], entry["quantity"], run.route(test.day, row["person"], entry["via"]))
            for entry in row["largest"]
        ),
        "other_holdings": len(row["accounts"]) - len(row["largest"]),
    }
    message = _verdict_words(run, test, row, exemption)
    if test.version.outcome is not Outcome.REPORTABLE:
        details["working"] = _working(test, row, exemption)
    if row["traded"]:
        details["timeline"] = timeline = _timeline(run, test, row)
        message += _story(test, row, timeline)
    if test.starts:
        details["step_down"] = StepDown(test.starts, peak - threshold + (1 if row["inclusive"] else 0))
    lapse = plan.lapses.get((row["test"], row["person"], sign))
    if verdict == "exempt" and lapse and row["closing"] > threshold:
        details["step_down"] = StepDown(lapse, shed := row["closing"] - threshold)
        message += f" Unless the exemption is renewed, it must shed {format_number(shed)} before {lapse}."
    if verdict == "over" and (due := test.version.parameters.get("filing_due")):
        calendar = run.contracts.calendar(test.product, test.day)
        due_day = calendar.add(test.day, due["business_days"])
        details["due"] = datetime.combine(due_day, time.fromisoformat(due["at"]), calendar.zone)

    trades, positions = row["trades"] or [], row["positions"] or []
    turning = [trade["ref"] for trade in trades if trade["rank"] == 0][:50]
    refs = [*turning, *([exemption["ref"]] if exemption else []), *positions]
    return run.finding(
        test.version,
        day=test.day,
        subject=row["person"],
        subject_type="person",
        accounts=row["accounts"],
        product=test.product,
        expiry=test.expiry,
        side="long" if sign > 0 else "short",
        observed=sign * peak,
        threshold=threshold,
        excess=peak - threshold if verdict != "near" else None,
        unit=f"{test.unit}s",
        outcome=_OUTCOMES.get(verdict),
        message=message,
        refs=refs + [trade["ref"] for trade in trades[len(turning) :]],
        rows=(row["position_count"] or 0) + (row["trade_count"] or 0) + bool(exemption),
        doubts=_doubts(row),
        **details,
    )


def _level_name(version: RuleVersion) -> str:
    name = _LEVEL_WORDS.get(version.outcome, "limit")
    return {"house": f"house {name}", "regulator": f"regulator's {name}"}.get(version.authority, name)


def _verdict_words(run: RunContext, test: LimitTest, row: Row, exemption: Row | None) -> str:
    peak, threshold, level = row["peak"], row["threshold"], _level_name(test.version)
    side = ("" if test.sided else "net ") + ("long" if row["sgn"] > 0 else "short")
    where = f"{test.product} {test.expiry}" if test.expiry else f"{test.product}, all months combined"
    held = (
        f"{row['person']} {'was' if peak != row['closing'] else 'closed'} {side} "
        f"{pluralize(peak, test.unit)} in {where}"
    )
    bar = f"{'its exemption' if exemption else f'the {level}'} of {format_number(threshold)}"
    if row["verdict"] == "ahead":
        shed = peak - threshold + (1 if row["inclusive"] else 0)
        starts = f"the close on {test.starts}" if test.from_close else test.starts
        return f"{held}. From {starts} {bar} applies: it must shed {format_number(shed)} before then to stay within it."
    if row["verdict"] == "near":
        return f"{held}: {int(100 * peak / threshold)}% of {bar}, with room for {format_number(threshold - peak)} more."
    if row["verdict"] == "exempt" and exemption:
        ends = f" until {exemption['last_day']}" if exemption["last_day"] else ""
        near = peak >= exemption["ceiling"] * run.config.warn_at
        room = f" Only {format_number(exemption['ceiling'] - peak)} more would fit under it." if near else ""
        allowed = f"its exemption of {format_number(exemption['ceiling'])}{ends}"
        return f"{held}: over the {level} of {format_number(threshold)}, but within {allowed}.{room}"
    return f"{held}: {'exactly' if peak == threshold else format_number(peak - threshold) + ' over'} {bar}."


def _working(test: LimitTest, row: Row, exemption: Row | None) -> tuple[tuple[str, str], ...]:
    sign, lines = row["sgn"], []
    if row["traded"]:
        source = "the close before" if test.has_opening else "the close less the day's trades"
        lines.append((f"Opening ({source})", format_number(sign * row["opening"])))
        lines.append(("Farthest from zero", format_number(sign * row["peak"])))
    lines.append(("Close" if test.has_close else "Close (opening plus trades)", format_number(sign * row["closing"])))
    level = _level_name(test.version).capitalize() + (f" from {test.starts}" if test.starts else "")
    lines.append((level, format_number(level_of(test.version))))
    if exemption:
        reference = f" {exemption['reference']}" if exemption["reference"] else ""
        lines.append((f"Exemption{reference} ({exemption['side']})", format_number(exemption["ceiling"])))
    peak, threshold = format_number(row["peak"]), format_number(row["threshold"])
    difference = format_number(abs(row["peak"] - row["threshold"]))
    if row["verdict"] == "near":
        return (*lines, ("Room left", f"{threshold} - {peak} = {difference}"))
    return (*lines, ("Over by", f"{peak} - {threshold} = {difference}"))


def _is_beyond(row: Row, net: Decimal) -> bool:
    return bool(net > row["threshold"] or (row["inclusive"] and net == row["threshold"]))


def _timeline(run: RunContext, test: LimitTest, row: Row) -> Timeline:
    def moment(instant: int | None) -> datetime | None:
        return None if instant is None else run.moment(instant, test.product, test.day)

    sign, opened_beyond = row["sgn"], _is_beyond(row, row["opening"])
    points = sorted({(point["moment"], point["net"]) for stretch in row["stretches"] or () for point in stretch})
    cured = _is_beyond(row, row["peak"]) and not _is_beyond(row, row["closing"])
    returned = cured and not row["ends_beyond"]
    began = None if opened_beyond else row["began"]
    return Timeline(
        opening=sign * row["opening"],
        close=sign * row["closing"],
        steps=tuple(Step(run.moment(instant, test.product, test.day), sign * net) for instant, net in points),
        began=moment(began),
        crossed_by=row["crossing"]["trade_id"] if began is not None else None,
        peak_at=None if row["peak"] == row["opening"] else moment(row["peak_at"]),
        cured=cured,
        cured_at=moment(row["last_return"] or row["first_moment"]) if returned else None,
        seconds=Decimal(row["nanoseconds"]) / SECOND if returned and began is not None else None,
    )


def _story(test: LimitTest, row: Row, day: Timeline) -> str:
    peaked = f"peaked at {clock(day.peak_at, test.day)}" if day.peak_at else None
    if not _is_beyond(row, row["peak"]):
        return "" if row["peak"] == row["closing"] else f" It closed at {format_number(day.close)}."
    if _is_beyond(row, row["opening"]):
        parts = ["opened the day over it"]
    elif day.began:
        parts = [f"went over at {clock(day.began, test.day)} with trade {day.crossed_by}"]
    else:
        return " The day's trades do not show when it went over, and it was not cured by the close."
    if peaked and day.peak_at != day.began:
        parts.append(peaked)
    if day.cured_at:
        lasted = "" if day.seconds is None else f", after {format_duration(day.seconds)} over"
        parts.append(f"was cured at {clock(day.cured_at, test.day)}{lasted}")
    else:
        parts.append(
            "was cured by the close, though no trade shows when" if day.cured else "was not cured by the close"
        )
    return f" It {join_words(parts)}."


def _doubts(row: Row) -> list[str]:
    doubts = []
    if row["omnibus"]:
        doubts.append(f"Account {row['omnibus']} is an omnibus account, so the total may be several customers'.")
    if row["doubt"]:
        doubts.append(f"Account {row['doubt']['account']} has {row['doubt']['cause']}, so the total is in doubt.")
    if row["broken"] and not _is_beyond(row, row["opening"]) and not _is_beyond(row, row["closing"]):
        doubts.append(f"It shows only between the closes, and account {row['broken']}'s trades do not reconcile.")
    return doubts
