"""Which versions can run, and afterwards, what each rule covered."""

from collections import defaultdict
from collections.abc import Iterator
from fnmatch import fnmatchcase

from checker._checks.context import RunContext, Tally
from checker._checks.registry import all_kinds
from checker._config import Config
from checker._core.errors import user_error
from checker._core.formatting import closest_match, join_words
from checker._core.tables import RENAMED, SCHEMAS
from checker._packs.model import Rule, RuleVersion
from checker._packs.rulebook import Rulebook
from checker._result.coverage import Coverage, GapCode, NotCovered, RuleText, Status


def number_versions(run: RunContext) -> dict[str, list[RuleVersion]]:
    """Notes where each version is in force, and gives by kind those that have what they need."""
    for slot in run.slots:
        for version in run.in_force(slot) if slot.judged else ():
            run.slots_in_force[version].append(slot.number)
    for version in run.slots_in_force:
        run.number(version)
    runnable: dict[str, list[RuleVersion]] = defaultdict(list, {k.name: [] for k in all_kinds().values() if k.always})
    for version in run.versions:
        if not _lacks(run, version):
            runnable[version.kind].append(version)
    return runnable


def _lacks(run: RunContext, version: RuleVersion) -> list[str]:
    """What the version needs and was not given, in the user's names. A missing table stands for its columns."""
    lacking = []
    for need in all_kinds()[version.kind].needs(version):
        if not run.has(need):
            options = (option.partition(".") for option in need.split("|"))
            names = (
                f"{table}.{RENAMED.get(column, column)}" if run.has(table) else table for table, _, column in options
            )
            lacking.append(" or ".join(dict.fromkeys(names)))
    return list(dict.fromkeys(lacking))


def coverage(run: RunContext) -> tuple[Coverage, ...]:
    return tuple(_coverage(run, rule) for rule in run.rulebook.rules.values())


def _coverage(run: RunContext, rule: Rule) -> Coverage:
    in_force = [version for version in rule.versions if version in run.numbers]
    lacking = [_lacks(run, version) for version in in_force or rule.versions]
    tallies = {version: run.tallies.get(version, Tally()) for version in in_force}
    used = [version for version, tally in tallies.items() if tally.passed or tally.flagged or tally.exempt]
    standings = [(tallies[v], *run.standing(v, day)) for v in used for day in run.days_in_force(v)]
    not_checked = sum(tally.not_checked for tally in tallies.values())
    if all(lacking):
        status = Status.SKIPPED
    elif not_checked or (in_force and any(lacking)):
        status = Status.PARTLY_CHECKED
    else:
        status = Status.CHECKED if used else Status.NOTHING_IN_SCOPE
    return Coverage(
        rule=rule.id,
        title=rule.title,
        status=status,
        counts=all_kinds()[(in_force or rule.versions)[-1].kind].counts,
        relevant=bool(in_force),
        needs=tuple(dict.fromkeys(need for needs in lacking for need in needs)),
        stale=any(stale for _, stale, _, _ in standings),
        unconfirmed=any(unsourced or (tally.unconfirmed and not vouched) for tally, _, unsourced, vouched in standings),
        passed=sum(tally.passed for tally in tallies.values()),
        flagged=sum(tally.flagged for tally in tallies.values()),
        exempt=sum(tally.exempt for tally in tallies.values()),
        not_checked=not_checked,
    )


def check_config_names(config: Config, rulebook: Rulebook) -> None:
    """A misspelt name under require or confirmations would otherwise do nothing, and say nothing."""
    rules, document = rulebook.rules, config.document
    entries = [("require", name, [*SCHEMAS, *rules]) for name in config.require]
    entries += [("confirmations", entry.rule, list(rules)) for entry in config.confirmations]
    for key, name, known in entries:
        if not any(fnmatchcase(candidate, name) for candidate in known):
            lines = document.content.decode(errors="replace").split("\n") if document else []
            line = next((n for n, text in enumerate(lines, 1) if name in text.partition("#")[0]), None)
            guess = closest_match(name, known)
            fix = f"write {guess}" if guess else "pitcheck rules list gives the rules' ids"
            raise user_error(f"{key} names {name}, which matches nothing", fix, document and document.path, line)


def report_required(run: RunContext, covered: tuple[Coverage, ...]) -> None:
    for table in SCHEMAS:
        if table in run.config.require and not run.has(table):
            message = f"The config requires the {table} table, and no file supplied it. Add the file."
            run.gap(GapCode.MISSING_INPUT, message)
    for row in covered:
        # A pattern such as * reaches only the rules that bear on this run.
        named = row.rule in run.config.require
        if row.needs and (named or (row.relevant and any(fnmatchcase(row.rule, p) for p in run.config.require))):
            message = f"The config requires {row.rule}, which could not run. Supply {join_words(row.needs)}."
            run.gap(GapCode.MISSING_INPUT, message, row.rule)


def rule_texts(run: RunContext) -> dict[str, RuleText]:
    texts = {}
    for version in run.versions:
        confirmation = run.confirmation(version)
        texts[version.key] = RuleText(
            key=version.key,
            rule=version.rule,
            title=version.title,
            kind=version.kind,
            authority=version.authority,
            products=version.products,
            first_day=version.first_day,
            last_day=version.last_day,
            summary=version.summary,
            cite=version.cite,
            pack=version.pack,
            reading=version.reading,
            verified_through=version.verified_through,
            unconfirmed=version.unconfirmed,
            confirmed_by=confirmation.by if confirmation else None,
            confirmed_through=confirmation.through if confirmation else None,
            replaces_shipped=run.rulebook.rules[version.rule].replaces is not None,
        )
    return dict(sorted(texts.items()))


def replacement_notices(run: RunContext) -> Iterator[str]:
    names = {pack.id: pack.document.name for pack in run.rulebook.packs}
    replaced: dict[tuple[str, bool], list[str]] = defaultdict(list)
    for rule in run.rulebook.rules.values():
        if rule.replaces:
            replaced[rule.pack, rule.amends].append(rule.id)
    for (pack, amends), rules in replaced.items():
        yield (
            f"The firm's pack {names[pack]} {'amends' if amends else 'replaces'} the shipped "
            f"{join_words(rules, most=8)}."
        )


def not_covered(run: RunContext) -> tuple[NotCovered, ...]:
    used = {version.pack for version in run.versions if version in run.tallies}
    entries = (
        NotCovered(pack.title, entry.provision, entry.reason)
        for pack in run.rulebook.packs
        if pack.id in used
        for entry in pack.not_covered
    )
    return tuple(dict.fromkeys(entries))
