from datetime import date
from decimal import Decimal

from checker._limits.book import Book, Sides
from checker._refdata.expiries import Contracts
from checker._services.rulebook import load_rulebook

DECEMBER = Contracts(load_rulebook()).resolve("VXZ26", date(2026, 10, 28))


def sides(long, short):
    return Sides(Decimal(long), Decimal(short))


def book():
    made = Book(gross_accounts=["Gross"])
    for account in ("Net", "Gross"):
        made.add(account, DECEMBER, sides(10, 30))
    return made


def test_only_a_gross_account_keeps_both_sides():
    assert [book().position(account, DECEMBER) for account in ("Net", "Gross")] == [sides(0, 20), sides(10, 30)]
    assert book().totals() == {DECEMBER: sides(10, 50)}


def test_a_fill_closes_first_in_a_net_account_and_opens_in_a_gross_one():
    filled = book()
    assert [filled.closable(account, DECEMBER, 1) for account in ("Net", "Gross", "New")] == [20, 0, 0]
    for account in ("Net", "Gross"):
        filled.fill(account, DECEMBER, Decimal(25))
    assert [filled.position(account, DECEMBER) for account in ("Net", "Gross")] == [sides(5, 0), sides(35, 30)]


def test_a_fill_in_a_copy_leaves_the_book_as_it_was():
    original = book()
    copy = original.of_accounts(["Net"])
    copy.fill("Net", DECEMBER, Decimal(20))
    assert (copy.totals(), original.totals()) == ({}, book().totals())
