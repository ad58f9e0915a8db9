# yaml-language-server: $schema=../pack.schema.json
format: 1
pack: federal.grains
title: Contract terms of CBOT corn, soybeans and wheat, with their options and minis
authority: exchange
exchange: CBOT

sources:
  corn-options:
    title: CME Group, corn options contract specifications
    note: The page is undated.
  minis:
    title: CME Group advisory RA1207-5R (2012-08-16)
    note: The ratio of five to one is derived from its limits of 3,000 minis and 600 full-sized contracts.

terms:
  - product: ZC
    name: CBOT corn futures
    aliases: [CORN, ZCE]
    shared_codes: [C]
    tickers: [C]
    versions:
      - from: 2011-11-18
        unconfirmed: true
        reading: >-
          The dates follow third parties' copies of the contract specifications, not CBOT's rulebook. Trading ends on
          the business day before the 15th, and the last delivery is two business days later; that day stands for
          final settlement. First notice is the last business day of the month before. The night session has opened at
          18:00 and, later, at 19:00, so a time from 18:00 belongs to the next business day. Dates before 2011-11-18
          have no terms.
        calendar: cbot-grains
        cycle: HKNUZ
        final_settlement: [day_of_month: 15, add_business_days: -1, add_business_days: 2]
        last_trading_day: [add_business_days: -2]
        first_notice: [add_business_days: -1]
        evening_from: "18:00"
        price_fraction: 8
        options:
          - symbol: OZC
            cite: {source: corn-options}
            reading: >-
              They expire on the last Friday that is at least two business days before the last business day of the
              month before. Files give strikes in cents or in dollars, and none is near 100 in either.
            expires: [add_business_days: -3, add_days: 1, previous: friday, if_closed: earlier]
            exercises_into: {FGH: H, JK: K, MN: N, QU: U, VXZ: Z}
            strikes_in: cents
            cents_from: 100
            price_fraction: 8

  - product: XC
    name: CBOT mini-sized corn futures
    clearing_codes: [YC]
    tickers: [YC]
    versions:
      - from: 2011-11-18
        cite: {source: minis}
        unconfirmed: true
        reading: Five count as one ZC. The schedule is taken to be that contract's.
        calendar: cbot-grains
        cycle: HKNUZ
        final_settlement: [day_of_month: 15, add_business_days: -1, add_business_days: 2]
        last_trading_day: [add_business_days: -2]
        first_notice: [add_business_days: -1]
        evening_from: "18:00"
        price_fraction: 8
        equivalents: [{product: ZC, per: 5}]

  - product: ZS
    name: CBOT soybean futures
    aliases: [SOYBEAN, SOYBEANS, ZSE]
    clearing_codes: [S]
    tickers: [S]
    versions:
      - from: 2011-11-18
        unconfirmed: true
        reading: The same schedule as corn, and no better confirmed.
        calendar: cbot-grains
        cycle: FHKNQUX
        final_settlement: [day_of_month: 15, add_business_days: -1, add_business_days: 2]
        last_trading_day: [add_business_days: -2]
        first_notice: [add_business_days: -1]
        evening_from: "18:00"
        price_fraction: 8
        options:
          - symbol: OZS
            unconfirmed: true
            reading: Taken to expire as corn options do, and to exercise into the nearby future.
            expires: [add_business_days: -3, add_days: 1, previous: friday, if_closed: earlier]
            exercises_into: {ZF: F, GH: H, JK: K, MN: N, Q: Q, U: U, VX: X}
            strikes_in: cents
            cents_from: 100
            price_fraction: 8

  - product: XK
    name: CBOT mini-sized soybean futures
    clearing_codes: [YK]
    tickers: [YK]
    versions:
      - from: 2011-11-18
        cite: {source: minis}
        unconfirmed: true
        reading: Five count as one ZS. The schedule is taken to be that contract's.
        calendar: cbot-grains
        cycle: FHKNQUX
        final_settlement: [day_of_month: 15, add_business_days: -1, add_business_days: 2]
        last_trading_day: [add_business_days: -2]
        first_notice: [add_business_days: -1]
        evening_from: "18:00"
        price_fraction: 8
        equivalents: [{product: ZS, per: 5}]

  - product: ZW
    name: CBOT wheat futures
    aliases: [ZWA]
    clearing_codes: [W]
    tickers: [W]
    versions:
      - from: 2011-11-18
        unconfirmed: true
        reading: The same schedule as corn, and no better confirmed.
        calendar: cbot-grains
        cycle: HKNUZ
        final_settlement: [day_of_month: 15, add_business_days: -1, add_business_days: 2]
        last_trading_day: [add_business_days: -2]
        first_notice: [add_business_days: -1]
        evening_from: "18:00"
        price_fraction: 8
        options:
          - symbol: OZW
            unconfirmed: true
            reading: Taken to expire as corn options do, and to exercise into the nearby future.
            expires: [add_business_days: -3, add_days: 1, previous: friday, if_closed: earlier]
            exercises_into: {FGH: H, JK: K, MN: N, QU: U, VXZ: Z}
            strikes_in: cents
            cents_from: 100
            price_fraction: 8

  - product: XW
    name: CBOT mini-sized wheat futures
    clearing_codes: [YW]
    tickers: [YW]
    versions:
      - from: 2011-11-18
        cite: {source: minis}
        unconfirmed: true
        reading: Five count as one ZW. The schedule is taken to be that contract's.
        calendar: cbot-grains
        cycle: HKNUZ
        final_settlement: [day_of_month: 15, add_business_days: -1, add_business_days: 2]
        last_trading_day: [add_business_days: -2]
        first_notice: [add_business_days: -1]
        evening_from: "18:00"
        price_fraction: 8
        equivalents: [{product: ZW, per: 5}]
