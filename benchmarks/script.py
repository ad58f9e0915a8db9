"""What an analyst would write instead: four checks in pandas. Usage: script.py FOLDER FINDINGS.csv"""

import sys
from pathlib import Path

import pandas as pd

LEVEL = {"VX": 50_000, "VA": 250_000, "ZC": 57_800, "ZS": 27_300, "ZW": 19_300}
REPORTABLE = {"VX": 200, "VXM": 200, "VA": 25, "CL": 350, "LO": 350}
REPORTABLE |= dict.fromkeys(["ZC", "XC", "OZC"], 250) | dict.fromkeys(["ZS", "XK", "OZS", "ZW", "XW", "OZW"], 150)
FAMILY = {"VXM": "VX", "XC": "ZC", "XK": "ZS", "XW": "ZW", "OZC": "ZC", "OZS": "ZS", "OZW": "ZW", "LO": "CL"}
PER = {"VXM": 10, "XC": 5, "XK": 5, "XW": 5}
CYCLE = {"OZC": (3, 5, 7, 9, 12), "OZW": (3, 5, 7, 9, 12), "OZS": (1, 3, 5, 7, 8, 9, 11), "LO": range(1, 13)}
SERIES = ["product", "expiry", "put_call", "strike"]
BLOCK = {"VX": 200, "VA": 1_500}
TICK = {"VX": 0.05, "VXM": 0.01, "VA": 0.5}


def underlying(product: str, expiry: str) -> str:
    """Returns the month that an option exercises into."""
    month = pd.Period(expiry, "M")
    while month.month not in CYCLE[product]:
        month += 1
    return str(month)


def with_deltas(close: pd.DataFrame, deltas: pd.DataFrame) -> pd.DataFrame:
    """Returns the close with the last two days' deltas, and each option under its future's month."""
    days = deltas.pivot(index=SERIES, columns="date", values="delta").iloc[:, -2:]
    series = days.set_axis(["before", "today"], axis=1).reset_index()
    months = series[["product", "expiry"]].drop_duplicates()
    months["into"] = [underlying(*row) for row in months.to_numpy()]
    close = close.merge(series.merge(months), on=SERIES, how="left")
    close["expiry"] = close["into"].fillna(close["expiry"])
    return close.fillna({"before": 1, "today": 1, "put_call": ""})


def main(folder: Path, out: Path) -> None:
    accounts = pd.read_csv(folder / "accounts.csv")
    links = pd.read_csv(folder / "links.csv")
    positions = pd.read_csv(folder / "positions.csv")
    trades = pd.read_csv(folder / "trades.csv")

    parents = accounts.merge(links[links["percent"] >= 10], left_on="owner", right_on="child")
    owners = pd.concat(
        [accounts[["account", "owner"]], parents[["account", "parent"]].rename(columns={"parent": "owner"})]
    )
    close = positions[positions["date"] == positions["date"].max()].merge(owners, on="account")

    close["family"] = close["product"].map(FAMILY).fillna(close["product"])
    close["weighted"] = close["quantity"] / close["product"].map(PER).fillna(1)
    totals, apart = ["weighted"], ["owner", "product", "expiry", "long"]
    if (folder / "deltas.csv").exists():
        close = with_deltas(close, pd.read_csv(folder / "deltas.csv"))
        totals, apart = ["before", "today"], [*apart, "put_call"]
        close[totals] = close[totals].mul(close["weighted"], axis=0)
    net = close.groupby(["owner", "family"], as_index=False)[totals].sum()
    level = net["family"].map(LEVEL)
    limits = net[(net[totals].min(axis=1) > level) | (net[totals].max(axis=1) < -level)]

    close["long"] = close["quantity"] > 0
    sides = close.groupby(apart, as_index=False)[["quantity"]].sum()
    reportable = sides[sides["quantity"].abs() >= sides["product"].map(REPORTABLE)]

    blocks = trades[trades["trade_type"] == "block"]
    small = blocks[blocks["quantity"] < blocks["product"].map(BLOCK)]

    outrights = trades[(trades["trade_type"] == "regular") & trades["group_id"].isna()]
    steps = outrights["price"] / outrights["product"].map(TICK)
    off_tick = outrights[(steps - steps.round()).abs() > 1e-6]

    found = {
        "limit": limits["owner"],
        "reportable": reportable["owner"],
        "block": small["trade_id"],
        "tick": off_tick["trade_id"],
    }
    pd.concat([pd.DataFrame({"check": name, "subject": subjects}) for name, subjects in found.items()]).to_csv(
        out, index=False
    )


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))
