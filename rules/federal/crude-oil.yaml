# yaml-language-server: $schema=../pack.schema.json
format: 1
pack: federal.crude-oil
title: Contract terms of NYMEX crude oil
authority: exchange
exchange: NYMEX

sources:
  calendar:
    title: CME Group's product calendar for crude oil futures
    note: Read in a third party's copy. It gives dates, and not the rule behind them.
  options:
    title: CME Group, crude oil options contract specifications
    note: The page is undated.

calendars:
  - id: nymex
    time_zone: America/New_York
    holidays: NYSE
    from: 2011-01-01
    until: 2099-12-31
    open: [2012-10-29, 2012-10-30, 2018-12-05, 2025-01-09]
    reading: >-
      Unconfirmed: NYMEX's own calendar is not available. It is taken to keep the NYSE's holidays, and to have stayed
      open when the NYSE closed for a storm and for two national days of mourning.

terms:
  - product: CL
    name: NYMEX light sweet crude oil futures
    aliases: [WTI CRUDE, CLE]
    tickers: [CL]
    versions:
      - from: 2011-11-18
        cite: {source: calendar}
        reading: >-
          Trading ends three business days before the 25th of the month before, or before the last business day that
          precedes a closed 25th. That day stands for final settlement, since delivery runs through the contract
          month. A time from 18:00 in New York belongs to the next business day.
        calendar: nymex
        final_settlement: [add_months: -1, day_of_month: 25, if_closed: earlier, add_business_days: -3]
        first_notice: [add_months: -1, day_of_month: 25, if_closed: earlier, add_business_days: -1]
        evening_from: "18:00"
        options:
          - symbol: LO
            cite: {source: options}
            expires: [add_months: -1, day_of_month: 25, if_closed: earlier, add_business_days: -6]
            cents_from: 1000
