"""An account's margin requirement, against what the firm charged it and against its equity."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal

from checker._checks.context import RunContext
from checker._checks.kind import Kind
from checker._checks.portfolios import MissingData, Portfolio, Portfolios
from checker._checks.verdicts import report_gap
from checker._core.formatting import format_number, join_words, pluralize
from checker._margin import pack_format
from checker._packs.model import RuleVersion
from checker._result.coverage import GapCode
from checker._result.finding import Finding
from checker._result.margin import AccountMargin
from checker._sql.database import DATE, STRING, Row, first_of
from checker._yaml.schemas import described, one_of

_WORDS = {
    "margin_charged": "Flags an account that was charged less than its initial margin.",
    "equity": "Flags an account whose equity is below its maintenance margin.",
}
_TYPES = {"speculator": "a speculator", "hedger": "a hedger", "tph": "a trading privilege holder"}
_NETTED = "The account is not carried net, but it is margined on its net positions here. Gross margin may be higher."
_UNKNOWN = MissingData(
    GapCode.NO_RULES, "The rule's terms for those dates are not known. Add them in a pack of your own."
)


@dataclass
class _Unjudged:
    """The accounts that one cause kept from being judged."""

    accounts: set[str] = field(default_factory=set)
    days: set[date] = field(default_factory=set)
    refs: set[int] = field(default_factory=set)
    rules: set[str] = field(default_factory=set)

    def add(self, row: Row, version: RuleVersion | None = None) -> None:
        self.accounts.add(row["account"])
        self.days.add(row["day"])
        self.refs.update(row["refs"] or ())
        if version:
            self.rules.add(version.rule)

    def __str__(self) -> str:
        accounts = f"{pluralize(len(self.accounts), 'account')} ({join_words(sorted(self.accounts), most=3)})"
        return f"{accounts} on {join_words(sorted(self.days), most=3)}"


@dataclass(frozen=True)
class _Shortfall:
    version: RuleVersion
    margin: AccountMargin
    portfolio: Portfolio
    row: Row


def _judge(run: RunContext, versions: Sequence[RuleVersion]) -> Iterator[Finding]:
    portfolios = Portfolios(run, versions)
    unjudged: dict[MissingData, _Unjudged] = defaultdict(_Unjudged)
    unmargined: dict[str, _Unjudged] = defaultdict(_Unjudged)
    shortfalls = []
    for row, portfolio in portfolios.accounts():
        margin = _margin(row, portfolio)
        has_balance = portfolios.has_balances and bool(row["refs"])
        if margin:
            run.margin.append(margin)
        elif isinstance(portfolio.margin, MissingData) and not has_balance:
            unmargined[portfolio.margin.words].add(row)
        if has_balance and not portfolio.versions:
            unjudged[_unruled(portfolio)].add(row)
        for version in portfolio.versions if has_balance else ():
            tally, lack = run.tallies[version], _lack(version, row, portfolio)
            if lack:
                tally.not_checked += 1
                unjudged[lack].add(row, version)
            elif margin and row[version.parameters["compare"]] < _needed(version, margin):
                tally.flagged += 1
                shortfalls.append(_Shortfall(version, margin, portfolio, row))
            else:
                tally.passed += 1
    for lack, who in unjudged.items():
        rule = min(who.rules) if len(who.rules) == 1 else None
        run.gap(lack.code, f"Margin was not checked for {who}. {lack.words}", rule, len(who.refs), sorted(who.refs))
    run.notices += [f"Margin was not worked out for {who}. {words}" for words, who in unmargined.items()]
    if portfolios.has_balances:
        _report_idle_balances(run)
    return _findings(run, portfolios, shortfalls)


def _margin(row: Row, portfolio: Portfolio) -> AccountMargin | None:
    sheet = portfolio.margin
    if isinstance(sheet, MissingData):
        return None
    notes = sheet.notes
    if row["basis"] not in (None, "net"):
        notes += (_NETTED,)
    if row["doubt"]:
        notes += (_doubt(row),)
    charged = None if row["two_margin_charged"] else row["margin_charged"]
    equity = None if row["two_equity"] else row["equity"]
    account_type = row["account_type"] or "speculator"
    return AccountMargin(
        row["day"], row["account"], account_type, sheet.initial, sheet.maintenance, sheet.lines, charged, equity, notes
    )


def _doubt(row: Row) -> str:
    return f"The account has {row['doubt']}, so its positions may be incomplete."


def _lack(version: RuleVersion, row: Row, portfolio: Portfolio) -> MissingData | None:
    if version.unknown:
        return _UNKNOWN
    if isinstance(portfolio.margin, MissingData):
        return portfolio.margin
    column = version.parameters["compare"]
    if row[column] is None:
        return MissingData(
            GapCode.MISSING_VALUE, f"In the balances table, {column} is blank. Fill it in and run again."
        )
    if row[f"two_{column}"]:
        return MissingData(
            GapCode.DUPLICATE, f"The balances table gives two different amounts for {column}. Keep one row."
        )
    return None


def _unruled(portfolio: Portfolio) -> MissingData:
    if isinstance(portfolio.margin, MissingData):
        return portfolio.margin
    words = (
        f"No margin rule covers {join_words(portfolio.products)}. Add a rule of the kind margin in a pack of your own."
    )
    return MissingData(GapCode.NO_RULES, words)


def _needed(version: RuleVersion, margin: AccountMargin) -> Decimal:
    return margin.maintenance if version.parameters["compare"] == "equity" else margin.initial


def _report_idle_balances(run: RunContext) -> None:
    """A balance with no positions beside it may be a flat account, but may as well be a wrong date or name."""
    run.db.store(
        "idle_balances",
        f"""
        SELECT b.day, b.account, b.refs, d.day IS NOT NULL AS dated
        FROM account_balances b
        LEFT JOIN (SELECT DISTINCT day FROM positions_in) AS d ON d.day = b.day
        ANTI JOIN portfolios p ON p.day = b.day AND p.account = b.account
        WHERE b.day BETWEEN DATE '{run.first_day or date.min}' AND DATE '{run.last_day or date.max}'
        """,
    )
    if days := [row["day"] for row in run.db.rows("SELECT DISTINCT day FROM idle_balances WHERE NOT dated")]:
        message = (
            f"Margin was not checked on {join_words(sorted(days), most=3)}: there are balances, but the "
            "positions table "
            "has no rows. Supply those closes, or choose the dates to judge with --date."
        )
        report_gap(
            run, GapCode.NO_MARGIN_RATE, message, "SELECT unnest(refs) AS ref FROM idle_balances WHERE NOT dated"
        )
    (idle,) = run.db.rows("SELECT count(*) AS n, min(account) AS account FROM idle_balances WHERE dated")
    if idle["n"]:
        run.notices.append(
            f"Not judged for margin, since the account has no positions in a known product that day: "
            f"{pluralize(idle['n'], 'balance')}, such as that of {idle['account']}."
        )


def _findings(run: RunContext, portfolios: Portfolios, shortfalls: Sequence[_Shortfall]) -> Iterator[Finding]:
    if not shortfalls:
        return
    short = {(each.margin.date, each.margin.account) for each in shortfalls}
    run.db.put("short_accounts", short, day=DATE, account=STRING)
    query = f"""
        SELECT c.day, c.account, count(*) AS n, {first_of("c.ref")} AS refs
        FROM closes c SEMI JOIN short_accounts s ON s.day = c.day AND s.account = c.account GROUP BY c.day, c.account
    """
    closes = {(row["day"], row["account"]): row for row in run.db.rows(query)}
    for each in shortfalls:
        yield _finding(run, portfolios, each, closes[each.margin.date, each.margin.account])


def _finding(run: RunContext, portfolios: Portfolios, shortfall: _Shortfall, closes: Row) -> Finding:
    version, margin, row, products = shortfall.version, shortfall.margin, shortfall.row, shortfall.portfolio.products
    held, needed = row[version.parameters["compare"]], _needed(version, margin)
    is_call = version.parameters["compare"] == "equity"
    working = [
        (
            f"{line.kind.title()}: {line.what}",
            f"{format_number(line.count)} x {_money(line.maintenance_rate if is_call else line.initial_rate)} = "
            f"{_money(line.maintenance if is_call else line.initial)}",
        )
        for line in margin.lines
    ]
    working.append((f"{'Maintenance' if is_call else 'Initial'} margin", _money(needed)))
    if is_call:
        call = margin.initial - held
        working.append(("Call", f"{_money(margin.initial)} initial less {_money(held)} equity = {_money(call)}"))
        what = (
            f"has equity of {_money(held)}, below its maintenance margin of {_money(needed)}. "
            f"A call for {_money(call)} restores the initial level."
        )
    else:
        what = (
            f"was charged {_money(held)}, which is {_money(needed - held)} less than the initial margin of "
            f"{_money(needed)} for {_TYPES[margin.account_type]}."
        )
    editions = portfolios.editions(margin.date, products)
    working += [("Rates", f"{each}, in force from {each.first_day} to {each.last_day}") for each in editions]
    working += [("Reading of the rates", each.reading) for each in editions if each.reading]
    others = [*row["refs"], *portfolios.price_refs(margin.date, products)]
    finding = run.finding(
        version,
        day=margin.date,
        subject=margin.account,
        subject_type="account",
        accounts=[margin.account],
        observed=held,
        threshold=needed,
        excess=needed - held,
        unit="dollars",
        message=f"Account {margin.account} {what}",
        refs=[*others, *closes["refs"]],
        rows=len(others) + closes["n"],
        doubts=[_doubt(row)] if row["doubt"] else [],
        working=tuple(working),
    )
    # The figures are a schedule's, so a firm's own schedule is cited ahead of the rule's source for the method.
    own = [str(each) for each in editions if not each.shipped]
    return replace(finding, cite="; ".join((*own, finding.cite))) if own else finding


def _money(amount: Decimal) -> str:
    in_cents = amount.scaleb(2) == amount.scaleb(2).to_integral_value()
    return f"{'-' if amount < 0 else ''}${f'{abs(amount):,.2f}' if in_cents else format_number(abs(amount))}"


def _needs(version: RuleVersion) -> list[str]:
    return ["positions", "balances" if version.unknown else f"balances.{version.parameters['compare']}"]


KINDS = [
    Kind(
        name="margin",
        about="An account's balance against the margin on its closing positions, by the schedule under margins.",
        parameters={
            "compare": described(one_of(_WORDS), "margin_charged with the initial margin, or equity with maintenance.")
        },
        required=("compare",),
        sections={pack_format.KEY: pack_format.SECTION},
        check_pack=pack_format.problems_in,
        counts="balances of an account",
        needs=_needs,
        words=lambda version: _WORDS[version.parameters["compare"]],
        judge=_judge,
        always=True,
    )
]
