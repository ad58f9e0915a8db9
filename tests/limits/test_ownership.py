import random
from datetime import date
from decimal import Decimal

from checker._limits.ownership import Link, chain_to, describe_chain, find_groups, trace_ownership
from checker._result.finding import ChainLink
from tests.engine.random_days import naive_group, random_links
from tests.engine_runs import POSITIONS, of, run


def test_ownership_agrees_with_a_naive_search():
    for seed in range(300):
        persons = [f"P{n}" for n in range(7)]
        links = random_links(random.Random(seed), persons, seed % 20)
        given = [Link(parent, child, how, Decimal(n or 0)) for parent, child, how, n in links]
        found = find_groups(given, Decimal(10))
        assert {p: {p, *found.get(p, ())} for p in persons} == {p: naive_group(p, links) for p in persons}, seed


def test_a_link_counts_on_its_own_dates_only():
    days = [date(2026, 10, n) for n in (26, 27, 28)]
    link = Link("Parent", "Fund", "controls", first_day=days[1], last_day=days[1])
    ownership = trace_ownership([link], dict.fromkeys(days, Decimal(10)))
    assert [set(ownership.group(day, "Parent")) for day in days] == [set(), {"Fund"}, set()]
    assert len(ownership.periods) == 2


def test_a_chain_too_long_to_show_is_cut_short_in_words_and_left_out_as_data():
    group = find_groups([Link(f"E{n}", f"E{n + 1}", "controls") for n in range(5)], Decimal(10))["E0"]
    assert [link.name for link in chain_to(group, "E4")] == ["E1", "E2", "E3", "E4"]
    assert chain_to(group, "E5") == ()
    assert describe_chain(group, "E5").endswith("which is controlled by E1, and so on")


def test_a_finding_records_the_chain_whatever_the_names_look_like():
    fund = "Fund, 5% owned by Nobody"
    result = run(
        positions=[POSITIONS, "2006-05-02,A,VTM06,6000"],
        accounts=["account,owner", f'A,"{fund}"'],
        links=["parent,child,relation,percent", f'Parent,"{fund}",owns,40'],
    )
    chains = {finding.subject: finding.details.holdings[0].chain for finding in of(result, "vt.limit.*")}
    assert chains == {fund: (), "Parent": (ChainLink(fund, "owns", Decimal(40)), ChainLink("A", "owns"))}
