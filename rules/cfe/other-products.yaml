# yaml-language-server: $schema=../pack.schema.json
format: 1
pack: cfe.other-products
title: CFE products known only from the margin schedule
authority: exchange
exchange: CFE

# Their chapters are not available, so every rule but margin gives a gap for them. Nor are their listing dates: the
# terms start with the exchange itself, so that no row is refused for its date.
terms:
  - product: VN
    name: Nasdaq-100 volatility index futures
    versions:
      - from: 2004-03-26
        unconfirmed: true
        rules_unknown: true
        calendar: cfe
        final_settlement:
          - add_months: 1
          - go_to: third friday
          - if_closed: earlier
          - add_days: -30
          - if_closed: earlier
        last_trading_day: [add_business_days: -1]

  - product: VXEM
    name: Emerging markets ETF volatility index security futures
    versions:
      - from: 2004-03-26
        unconfirmed: true
        rules_unknown: true
        calendar: cfe
        final_settlement:
          - add_months: 1
          - go_to: third friday
          - if_closed: earlier
          - add_days: -30
          - if_closed: earlier
        last_trading_day: [add_business_days: -1]

  - product: VXEW
    name: Brazil ETF volatility index security futures
    versions:
      - from: 2004-03-26
        unconfirmed: true
        rules_unknown: true
        calendar: cfe
        final_settlement:
          - add_months: 1
          - go_to: third friday
          - if_closed: earlier
          - add_days: -30
          - if_closed: earlier
        last_trading_day: [add_business_days: -1]

  - product: OV
    name: Crude oil ETF volatility index security futures
    versions:
      - from: 2004-03-26
        unconfirmed: true
        rules_unknown: true
        calendar: cfe
        final_settlement:
          - add_months: 1
          - go_to: third friday
          - if_closed: earlier
          - add_days: -30
          - if_closed: earlier
        last_trading_day: [add_business_days: -1]
