# yaml-language-server: $schema=../pack.schema.json
format: 1
pack: cfe.ch12
title: CFE Chapter 12, VIX futures (VX) and their minis
authority: exchange
exchange: CFE

# The chapter's text is not available. Most figures below are therefore unconfirmed, and a breach of one is a review
# until the firm confirms the rule in its config.
sources:
  circular:
    title: CFE Regulatory Circular RG14-013
    verified_through: 2014-04-02
  tick-notice:
    title: Cboe notice on the minimum increments of Mini VIX futures (November 2022)
    verified_through: 2022-11-30
    note: Its day is not available, so it is taken to hold through that month.
  settlements:
    title: CFE's contract history and daily settlement files
    verified_through: 2026-10-28
    note: They show the dates on which contracts traded and settled, and no rule's text.

terms:
  - product: VX
    name: VIX futures
    aliases: [VIX, UX, CBOEVIX, CBOE VIX]
    tas_aliases: [VXT]
    versions:
      - from: 2004-03-26
        until: 2014-11-16
        cite: {source: settlements}
        calendar: cfe
        multiplier: 1000
        evening_from: "17:00"
        final_settlement:
          - add_months: 1
          - go_to: third friday
          - if_closed: earlier
          - add_days: -30
          - if_closed: earlier
        last_trading_day: [add_business_days: -1]
        settles_on:
          2004-07: 2004-07-14
          2004-10: 2004-10-13
      - from: 2014-11-17
        cite: {source: settlements}
        reading: A contract trades until the morning on which it settles. Weeklies move for holidays as monthlies do.
        calendar: cfe
        multiplier: 1000
        evening_from: "17:00"
        final_settlement:
          - add_months: 1
          - go_to: third friday
          - if_closed: earlier
          - add_days: -30
          - if_closed: earlier
        weekly:
          weekday: wednesday
          final_settlement:
            - add_days: 30
            - if_closed: earlier
            - add_days: -30
            - if_closed: earlier

  - product: VM
    name: Mini VIX futures, first listing
    versions:
      - from: 2009-03-02
        until: 2014-01-22
        cite: {source: settlements}
        reading: The end date is the product's last day in CFE's volume file.
        calendar: cfe
        multiplier: 100
        final_settlement:
          - add_months: 1
          - go_to: third friday
          - if_closed: earlier
          - add_days: -30
          - if_closed: earlier
        last_trading_day: [add_business_days: -1]

  - product: VXM
    name: Mini VIX futures
    tas_aliases: [VXMT]
    versions:
      - from: 2020-08-10
        cite: {source: settlements}
        calendar: cfe
        multiplier: 100
        evening_from: "17:00"
        final_settlement:
          - add_months: 1
          - go_to: third friday
          - if_closed: earlier
          - add_days: -30
          - if_closed: earlier
        weekly:
          weekday: wednesday
          final_settlement:
            - add_days: 30
            - if_closed: earlier
            - add_days: -30
            - if_closed: earlier

rules:
  - id: vx.accountability.all-months
    title: VX accountability level, all months
    versions:
      - from: 2004-03-26
        until: 2014-04-01
        unknown: true
        summary: The level before circular RG14-013 is not known.
        kind: position
        months: all
        counts_as: {product: VX}
        examples:
          - positions: |
              date,account,symbol,quantity
              2013-07-16,A,VXN13,1
            gaps: [no-rules]
      - from: 2014-04-02
        except_products: [VM]
        cite: {source: circular}
        summary: >-
          A person net long or short more than 50,000 contracts in all months together is accountable to the exchange.
        reading: Ten minis count as one VX, which is the ratio of their multipliers.
        outcome: accountability
        kind: position
        months: all
        more_than: 50000
        counts_as:
          product: VX
          weights: {VXM: 0.1}
        examples:
          - positions: |
              date,account,symbol,quantity
              2026-10-28,AT,VXZ26,49000
              2026-10-28,AT,VXMZ26,10000
              2026-10-28,OVER,VXZ26,-50001
              2026-10-28,MINIS,VXZ26,49000
              2026-10-28,MINIS,VXMZ26,10001
            flagged: {OVER: accountability, MINIS: accountability}
            clean: [AT]

  - id: vx.accountability.expiring-week
    title: VX accountability level, expiring week
    versions:
      - from: 2004-03-26
        until: 2014-04-01
        unknown: true
        summary: The level before circular RG14-013 is not known.
        kind: position
        months: each
        window:
          from_final_settlement: [previous: friday]
        counts_as: {product: VX}
        examples:
          - positions: |
              date,account,symbol,quantity
              2013-07-16,A,VXN13,1
            gaps: [no-rules]
      - from: 2014-04-02
        except_products: [VM]
        cite: {source: circular}
        summary: From the Friday before a contract settles, the level in that contract is 30,000.
        reading: >-
          It starts with Friday's trade date, which opens on Thursday evening, and holds for weeklies too. Ten minis
          count as one VX, which is the ratio of their multipliers.
        outcome: accountability
        kind: position
        months: each
        window:
          from_final_settlement: [previous: friday]
        more_than: 30000
        counts_as:
          product: VX
          weights: {VXM: 0.1}
        examples:
          - about: November 2026 settles on Wednesday the 18th.
            positions: |
              date,account,symbol,quantity
              2026-11-12,EVE,VXX26,30001
              2026-11-13,AT,VXX26,29900
              2026-11-13,AT,VXMX26,1000
              2026-11-13,OVER,VXX26,30001
              2026-11-13,MINIS,VXX26,29900
              2026-11-13,MINIS,VXMX26,1001
            flagged: {EVE: warning, OVER: accountability, MINIS: accountability}
            clean: [AT]

  - id: vx.accountability.expiring-day
    title: VX accountability level, last day
    versions:
      - from: 2004-03-26
        until: 2014-04-01
        unknown: true
        summary: The level before circular RG14-013 is not known.
        kind: position
        months: each
        window:
          from_final_settlement: [add_business_days: -1]
        counts_as: {product: VX}
        examples:
          - positions: |
              date,account,symbol,quantity
              2013-07-16,A,VXN13,1
            gaps: [no-rules]
      - from: 2014-04-02
        except_products: [VM]
        cite: {source: circular}
        summary: From the business day before a contract settles, the level in that contract is 10,000.
        reading: It holds for weeklies too. Ten minis count as one VX, which is the ratio of their multipliers.
        outcome: accountability
        kind: position
        months: each
        window:
          from_final_settlement: [add_business_days: -1]
        more_than: 10000
        counts_as:
          product: VX
          weights: {VXM: 0.1}
        examples:
          - about: November 2026 settles on Wednesday the 18th.
            positions: |
              date,account,symbol,quantity
              2026-11-16,EVE,VXX26,10001
              2026-11-17,AT,VXX26,9900
              2026-11-17,AT,VXMX26,1000
              2026-11-17,OVER,VXX26,10001
              2026-11-17,MINIS,VXX26,9900
              2026-11-17,MINIS,VXMX26,1001
            flagged: {EVE: warning, OVER: accountability, MINIS: accountability}
            clean: [AT]

  - id: vx.reportable
    title: VX reportable position
    versions:
      - from: 2004-03-26
        unconfirmed: true
        summary: A closing position of 200 contracts or more on either side must be reported.
        reading: >-
          17 CFR 15.03 gives 200 for broad indexes; the exchange's own level is not available. VX and each mini are
          tested apart. Each contract is tested alone. An account is netted unless it is carried gross or omnibus; a
          person's longs and shorts are then added up apart (17 CFR 15.00 and 17.00). The filing deadline shown is
          that of today's CFE Rule 412B; earlier deadlines are not available.
        outcome: reportable
        kind: position
        months: each
        measure: each-side
        when: close
        at_least: 200
        filing_due: {business_days: 1, at: "09:00"}
        examples:
          - positions: |
              date,account,symbol,quantity
              2026-10-28,AT,VXZ26,200
              2026-10-28,UNDER,VXZ26,199
              2026-10-28,UNDER,VXF27,199
            flagged: {AT: reportable}
            clean: [UNDER]

  - id: vx.block.minimum
    title: VX block minimum
    versions:
      - from: 2004-03-26
        products: [VX]
        unconfirmed: true
        summary: A block in one contract must be for at least 200 contracts.
        reading: One account's rows add up; different accounts' rows never do.
        outcome: violation
        kind: block-size
        shape: outright
        at_least: 200
        examples:
          - trades: |
              trade_id,time,account,symbol,side,quantity,price,trade_type,group_id
              1,2026-10-28 10:00:00,A,VXX26,buy,200,18,block,AT
              2,2026-10-28 10:01:00,A,VXX26,buy,199,18,block,UNDER
            flagged: {UNDER: review}
            clean: [AT]
      - from: 2004-03-26
        products: [VM, VXM]
        unknown: true
        summary: The block minimums of the minis are not known.
        kind: block-size
        shape: outright
        examples:
          - trades: |
              trade_id,time,account,symbol,side,quantity,price,trade_type,group_id
              1,2026-10-28 10:00:00,A,VXMX26,buy,2000,18,block,G
            gaps: [no-rules]

  - id: vx.block.spread
    title: VX block spread minimum
    versions:
      - from: 2004-03-26
        products: [VX]
        unconfirmed: true
        summary: One leg of a block spread must be for at least 200 contracts, and the others for 100.
        outcome: violation
        kind: block-size
        shape: spread
        one_leg_at_least: 200
        at_least: 100
        examples:
          - trades: |
              trade_id,time,account,symbol,side,quantity,price,trade_type,group_id
              1,2026-10-28 10:00:00,A,VXX26,buy,200,18,block,AT
              2,2026-10-28 10:00:00,A,VXZ26,sell,100,18,block,AT
              3,2026-10-28 10:01:00,A,VXX26,buy,199,18,block,LARGE
              4,2026-10-28 10:01:00,A,VXZ26,sell,199,18,block,LARGE
              5,2026-10-28 10:02:00,A,VXX26,buy,200,18,block,SMALL
              6,2026-10-28 10:02:00,A,VXZ26,sell,99,18,block,SMALL
            flagged: {LARGE: review, SMALL: review}
            clean: [AT]
      - from: 2004-03-26
        products: [VM, VXM]
        unknown: true
        summary: The block minimums of the minis are not known.
        kind: block-size
        shape: spread
        examples:
          - trades: |
              trade_id,time,account,symbol,side,quantity,price,trade_type,group_id
              1,2026-10-28 10:00:00,A,VXMX26,buy,2000,18,block,G
              2,2026-10-28 10:00:00,A,VXMZ26,sell,2000,18,block,G
            gaps: [no-rules]

  - id: vx.block.strip
    title: VX block strip minimum
    versions:
      - from: 2004-03-26
        unknown: true
        summary: The minimums for a block strip are not known.
        kind: block-size
        shape: strip
        examples:
          - trades: |
              trade_id,time,account,symbol,side,quantity,price,trade_type,group_id
              1,2026-10-28 10:00:00,A,VXX26,buy,200,18,block,G
              2,2026-10-28 10:00:00,A,VXZ26,buy,200,18,block,G
            gaps: [no-rules]

  - id: vx.tick
    title: VX price step
    versions:
      - from: 2004-03-26
        products: [VX, VM]
        unconfirmed: true
        summary: >-
          Outright prices move in steps of 0.05, legs in steps of 0.01, and blocks and ECRPs in steps of 0.005.
        reading: The step for blocks and ECRPs is the one that Cboe gives for VXM.
        outcome: violation
        kind: tick
        ticks:
          - {trade_types: [regular], shapes: [outright], step: 0.05}
          - {trade_types: [regular], shapes: [spread, strip], step: 0.01}
          - {trade_types: [block, ecrp], step: 0.005}
        examples:
          - trades: |
              trade_id,time,account,symbol,side,quantity,price,trade_type,group_id
              outright-on,2026-10-28 10:01:00,A,VXX26,buy,1,18.05,regular,
              outright-off,2026-10-28 10:02:00,A,VXX26,buy,1,18.06,regular,
              leg-on,2026-10-28 10:03:00,A,VXX26,buy,1,18.01,regular,leg-on
              leg-on-far,2026-10-28 10:03:00,A,VXZ26,sell,1,19,regular,leg-on
              leg-off,2026-10-28 10:05:00,A,VXX26,buy,1,18.011,regular,leg-off
              leg-off-far,2026-10-28 10:05:00,A,VXZ26,sell,1,19,regular,leg-off
              block-on,2026-10-28 10:07:00,A,VXX26,buy,1,18.005,block,
              block-off,2026-10-28 10:08:00,A,VXX26,buy,1,18.006,block,
              ecrp-on,2026-10-28 10:09:00,A,VXX26,buy,1,18.005,ecrp,
              ecrp-off,2026-10-28 10:10:00,A,VXX26,buy,1,18.006,ecrp,
            flagged: {outright-off: review, leg-off: review, block-off: review, ecrp-off: review}
            clean: [outright-on, leg-on, block-on, ecrp-on]
      - from: 2020-08-10
        products: [VXM]
        cite: {source: tick-notice}
        summary: Prices move in steps of 0.01, and blocks and ECRPs in steps of 0.005.
        reading: >-
          The notice cut the outright step from 0.05. Its day is not available, so 0.01 is used from listing, which
          accuses nobody wrongly.
        outcome: violation
        kind: tick
        ticks:
          - {trade_types: [regular], shapes: [outright], step: 0.01}
          - {trade_types: [regular], shapes: [spread, strip], step: 0.01, unconfirmed: true}
          - {trade_types: [block, ecrp], step: 0.005}
        examples:
          - trades: |
              trade_id,time,account,symbol,side,quantity,price,trade_type,group_id
              outright-on,2026-10-28 10:01:00,A,VXMX26,buy,1,18.01,regular,
              outright-off,2026-10-28 10:02:00,A,VXMX26,buy,1,18.011,regular,
              leg-on,2026-10-28 10:03:00,A,VXMX26,buy,1,18.01,regular,leg-on
              leg-on-far,2026-10-28 10:03:00,A,VXMZ26,sell,1,19,regular,leg-on
              leg-off,2026-10-28 10:05:00,A,VXMX26,buy,1,18.011,regular,leg-off
              leg-off-far,2026-10-28 10:05:00,A,VXMZ26,sell,1,19,regular,leg-off
              block-on,2026-10-28 10:07:00,A,VXMX26,buy,1,18.005,block,
              block-off,2026-10-28 10:08:00,A,VXMX26,buy,1,18.006,block,
              ecrp-on,2026-10-28 10:09:00,A,VXMX26,buy,1,18.005,ecrp,
              ecrp-off,2026-10-28 10:10:00,A,VXMX26,buy,1,18.006,ecrp,
            flagged: {outright-off: violation, leg-off: review, block-off: violation, ecrp-off: violation}
            clean: [outright-on, leg-on, block-on, ecrp-on]

  - id: vx.order-size
    title: VX whole contracts
    versions:
      - from: 2004-03-26
        unconfirmed: true
        summary: Trades and orders are for whole contracts.
        outcome: violation
        kind: order-size
        step: 1
        examples:
          - trades: |
              trade_id,time,account,symbol,side,quantity,price
              WHOLE,2026-10-28 10:00:00,A,VXX26,buy,1,18
              PART,2026-10-28 10:01:00,A,VXX26,buy,1.5,18
            flagged: {PART: review}
            clean: [WHOLE]

  - id: vx.hours
    title: VX trading hours
    versions:
      - from: 2004-03-26
        until: 2021-12-05
        unknown: true
        summary: The hours before 2021-12-06 are not known.
        kind: hours
        examples:
          - trades: |
              trade_id,time,account,symbol,side,quantity,price
              1,2013-07-01 10:00:00,A,VXN13,buy,1,18
            gaps: [no-rules]
      - from: 2021-12-06
        unconfirmed: true
        summary: >-
          The market is closed between 16:00 and 17:00 in Chicago each day, and from Friday 16:00 to Sunday 17:00.
        reading: Both ends are inside the hours. Holiday sessions are not judged.
        outcome: violation
        kind: hours
        opens: "17:00"
        closes: "16:00"
        examples:
          - trades: |
              trade_id,time,account,symbol,side,quantity,price
              CLOSE,2026-10-28 16:00:00,A,VXX26,buy,1,18
              LATE,2026-10-28 16:00:01,A,VXX26,buy,1,18
              EARLY,2026-10-28 16:59:59,A,VXX26,buy,1,18
              OPEN,2026-10-28 17:00:00,A,VXX26,buy,1,18
              FRIDAY,2026-10-30 17:00:00,A,VXX26,buy,1,18
              SUNDAY,2026-11-01 17:00:00,A,VXX26,buy,1,18
            flagged: {LATE: review, EARLY: review, FRIDAY: review}
            clean: [CLOSE, OPEN, SUNDAY]

  - id: vx.last-trading-day
    title: VX last trading day
    versions:
      - from: 2004-03-26
        cite: {source: settlements}
        summary: A contract stops trading on its settlement date or, before 2014-11-17, on the business day before.
        outcome: violation
        kind: last-trading-day
        examples:
          - trades: |
              trade_id,time,account,symbol,side,quantity,price
              LAST,2026-11-18 08:30:00,A,VXX26,buy,1,18
              AFTER,2026-11-19 08:30:00,A,VXX26,buy,1,18
            flagged: {AFTER: violation}
            clean: [LAST]
          - trades: |
              trade_id,time,account,symbol,side,quantity,price
              LAST,2013-07-16 08:30:00,A,VXN13,buy,1,18
              AFTER,2013-07-17 08:30:00,A,VXN13,buy,1,18
            flagged: {AFTER: violation}
            clean: [LAST]

  - id: vx.cross.size
    title: VX cross size
    versions:
      - from: 2004-03-26
        unconfirmed: true
        summary: Each order of a cross must be for at least one contract.
        outcome: violation
        kind: cross-size
        at_least: 1
        examples:
          - orders: |
              order_id,time,account,symbol,side,quantity,cross_id
              1,2026-10-28 10:00:00,A,VXX26,buy,1,ONE
              2,2026-10-28 10:00:09,B,VXX26,sell,1,ONE
              3,2026-10-28 11:00:00,A,VXX26,buy,1,PART
              4,2026-10-28 11:00:09,B,VXX26,sell,0.5,PART
            flagged: {PART: review}
            clean: [ONE]

  - id: vx.cross.exposure
    title: VX cross exposure
    versions:
      - from: 2004-03-26
        unconfirmed: true
        summary: One side of a cross must rest in the market for 5 seconds before the other is entered.
        reading: >-
          The wait runs from the first order to the first order on the other side. Exactly the minimum is enough.
        outcome: violation
        kind: cross-wait
        wait: exposure
        at_least: 5
        examples:
          - orders: |
              order_id,time,account,symbol,side,quantity,cross_id
              1,2026-10-28 10:00:00,A,VXX26,buy,1,WAITED
              2,2026-10-28 10:00:05,B,VXX26,sell,1,WAITED
              3,2026-10-28 11:00:00,A,VXX26,buy,1,SOON
              4,2026-10-28 11:00:04.999,B,VXX26,sell,1,SOON
            flagged: {SOON: review}
            clean: [WAITED]

  - id: vx.pre-execution
    title: VX wait after pre-execution discussions
    versions:
      - from: 2004-03-26
        unconfirmed: true
        summary: After discussions, the second order must wait 5 seconds from the first.
        reading: >-
          The wait runs from the first order to the first order on the other side. Exactly the minimum is enough.
        outcome: violation
        kind: cross-wait
        cross_type: pre-execution
        wait: exposure
        at_least: 5
        examples:
          - orders: |
              order_id,time,account,symbol,side,quantity,cross_id,cross_type
              1,2026-10-28 10:00:00,A,VXX26,buy,1,WAITED,pre-execution
              2,2026-10-28 10:00:05,B,VXX26,sell,1,WAITED,pre-execution
              3,2026-10-28 11:00:00,A,VXX26,buy,1,SOON,pre-execution
              4,2026-10-28 11:00:04.999,B,VXX26,sell,1,SOON,pre-execution
            flagged: {SOON: review}
            clean: [WAITED]

  - id: vx.no-bust
    title: VX no-bust range
    versions:
      - from: 2004-03-26
        unconfirmed: true
        summary: A trade more than 10% from the market price may be busted.
        reading: Such a price lets the exchange bust the trade. It is no violation in itself, so a person must judge.
        outcome: review
        kind: price-band
        more_than: 10
        examples:
          - trades: |
              trade_id,time,account,symbol,side,quantity,price,market_price
              EDGE,2026-10-28 10:00:00,A,VXX26,buy,1,19.8,18
              HIGH,2026-10-28 10:01:00,A,VXX26,buy,1,19.81,18
              LOW,2026-10-28 10:02:00,A,VXX26,buy,1,16.19,18
            flagged: {HIGH: review, LOW: review}
            clean: [EDGE]

not_covered:
  - provision: Holiday sessions, and the hour at which an expiring contract stops on its last morning.
    reason: Those hours are not available.
  - provision: The listed months and weeks, price limits, halts, and the price range of trades at settlement.
    reason: The chapter's text is not available.
  - provision: A person over an accountability level must answer to the exchange.
    reason: The files show that a level was passed, not what the exchange was told.
    cite: {source: circular}
