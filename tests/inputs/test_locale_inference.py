"""What reads two ways is settled by the rest of the file or by the config, and is otherwise refused."""

import pytest

from checker._inputs.formats import text
from tests.inputs.helpers import POSITIONS, error_from

SEMICOLONS = POSITIONS.replace(",", ";")


def dated(*days):
    return {"positions.csv": POSITIONS + "".join(f"{day},A,VT,2005-06,1\n" for day in days)}


def counted(*quantities, separator=";"):
    rows = "".join(f'2005-02-01,A,VT,2005-06,"@{n}"\n' for n in range(len(quantities)))
    content = (POSITIONS + rows).replace(",", separator)
    for number, quantity in enumerate(quantities):
        content = content.replace(f'@{number}"', f'{quantity}"')
    return {"positions.csv": content}


def test_a_date_that_reads_two_ways_is_quoted_with_its_line_and_the_fix(read):
    assert error_from(read, dated("02/02/2005", "03/02/2005")) == (
        "positions.csv:3: date '03/02/2005' reads two ways, month first or day first, and no other date shows which; "
        "put `date_order: month-first` or `date_order: day-first` in pitcheck.yaml"
    )


@pytest.mark.parametrize(("other", "day"), [("13/02/2005", "2005-02-03"), ("02/13/2005", "2005-03-02")])
def test_a_date_far_down_the_file_settles_the_first(read, monkeypatch, other, day):
    monkeypatch.setattr(text, "BLOCK_BYTES", 200)
    assert read(dated(*["03/02/2005"] * 30, other)).rows(columns="day") == [day] * 30 + ["2005-02-13"]


def test_a_title_or_an_unread_column_settles_it(read):
    assert read({"positions.csv": "As of 14/02/2005\n" + dated("03/02/2005")["positions.csv"]}).rows(columns="day") == [
        "2005-02-03"
    ]
    content = "date,account,symbol,quantity,opened\n03/02/2005,A,VTM05,1,01/31/2005\n"
    assert read({"positions.csv": content}).rows(columns="day") == ["2005-03-02"]


def test_dots_put_the_day_first(read):
    assert read(dated("03.02.2005")).rows(columns="day") == ["2005-02-03"]


def test_a_file_with_both_orders_is_refused_until_the_config_chooses(read):
    both = dated("13/02/2005", "02/14/2005")
    assert "'13/02/2005' has the day first, but '02/14/2005' on line 3" in error_from(read, both)
    found = read(both, date_order="day-first")
    assert (found.rows(columns="day"), found.rejected) == (["2005-02-13"], ["3 date is '02/14/2005'"])


def test_a_file_s_own_setting_beats_the_general_one(read):
    found = read(dated("05/02/03"), date_order="day-first", files={"pos*": {"date_order": "year-first"}})
    assert found.rows(columns="day") == ["2005-02-03"]


@pytest.mark.parametrize("separator", [";", "\t"])
@pytest.mark.parametrize("quantity", ["1,020", "1.020"])
def test_a_number_that_reads_two_ways_is_refused(read, quantity, separator):
    assert f"quantity '{quantity}' reads two ways" in error_from(read, counted(quantity, separator=separator))


@pytest.mark.parametrize(
    ("quantities", "longs"),
    [
        (["1,020", "2,5"], ["1.02", "2.5"]),
        (["1,020", "2.5"], ["1020", "2.5"]),
        (["1.020", "1.000.000"], ["1020", "1000000"]),
    ],
)
def test_another_number_settles_it(read, quantities, longs):
    assert read(counted(*quantities)).rows(columns="longs") == longs


def test_the_config_or_a_comma_as_separator_settles_it(read):
    assert read(counted("1.020"), decimal_mark="comma").rows(columns="longs") == ["1020"]
    assert read(counted("1,020", separator=",")).rows(columns="longs") == ["1020"]


def test_one_typo_does_not_turn_thousands_into_units(read):
    assert "'5,000' reads two ways" in error_from(read, counted("5,000", "6,000", "7,00", separator=","))
    found = read(counted("5,000", "6.5", "7.5", "7,00", separator=","))
    assert (found.rows(columns="longs"), found.rejected) == (["5000", "6.5", "7.5"], ["5 quantity is '7,00'"])


def test_a_total_raises_no_ambiguity(read):
    assert read({"positions.csv": SEMICOLONS + "2005-02-01;A;VT;2005-06;1020\nTotal;;;;1,020\n"}).rejected == []


@pytest.mark.parametrize(
    ("expiries", "config", "spellings"),
    [
        (["2026-12-01"], {}, ["2026-12-01"]),
        (["2026-12-01"], {"first_of_month": "month"}, ["2026-12"]),
        (["2026-12-01", "2027-01"], {}, ["2026-12-01", "2027-01"]),
        (["2026-12-01", "2026-12-16"], {}, ["2026-12-01", "2026-12-16"]),
        (["2026-12-01", "2027-01-01"], {}, ["2026-12", "2027-01"]),
        (["01-Dec-26"], {}, ["2026-12"]),
        (["12/1/2026"], {"date_order": "month-first", "first_of_month": "day"}, ["2026-12-01"]),
    ],
)
def test_an_expiry_on_the_first_is_its_month_only_where_a_spreadsheet_made_it(read, expiries, config, spellings):
    content = POSITIONS + "".join(f"2026-10-28,A,VX,{expiry},1\n" for expiry in expiries)
    assert read({"positions.csv": content}, **config).rows(columns="spelling") == [f"VX:{s}" for s in spellings]
