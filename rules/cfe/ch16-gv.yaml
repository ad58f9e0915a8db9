# yaml-language-server: $schema=../pack.schema.json
format: 1
pack: cfe.ch16
title: CFE Chapter 16, gold ETF volatility futures (GV)
authority: exchange
exchange: CFE

sources:
  listing:
    title: SEC filing SR-CFE-2011-002 (2011-03-18)
    verified_through: 2011-03-25
    note: >-
      The listing filing. The multiplier and the limits may have been rescaled after 2011; no available source shows
      whether they were.
    paragraphs: ["Rule 1601", "Rule 1602(a)", "Rule 1602(b)", "Rule 1602(c)", "Rule 1602(d)", "Rule 1602(e)",
      "Rule 1602(f)", "Rule 1602(g)", "Rule 1602(h)", "Rule 1602(i)", "Rule 1602(j)", "Rule 1602(k)",
      "Rule 1602(l)", "Rule 1602(m)", "Rule 1602(n)", "Rule 1602(o)", "Rule 1603", "Rule 1604"]

terms:
  - product: GV
    name: Gold ETF volatility index security futures
    aliases: [GVZ]
    versions:
      - from: 2011-03-25
        until: 2015-05-20
        cite: {source: listing, section: ["Rule 1601", "Rule 1602(a)", "Rule 1602(b)", "Rule 1602(e)"]}
        reading: >-
          Rule 1602(b) settles on the third Friday, but both charts in the same filing use the VIX schedule. CFE's
          open interest fell away after the VIX date in 31 of 49 months and after the Friday in one, so the charts
          govern. A settlement date that is itself a holiday moves to the business day before. The end date is the
          product's last day in CFE's volume file.
        calendar: cfe
        multiplier: 1000
        final_settlement:
          - add_months: 1
          - go_to: third friday
          - if_closed: earlier
          - add_days: -30
          - if_closed: earlier
        last_trading_day: [add_business_days: -1]

rules:
  - id: gv.limit.all-months
    title: GV position limit, all months
    versions:
      - from: 2011-03-25
        until: 2015-05-20
        cite: {source: listing, section: "Rule 1602(d)(1)"}
        summary: No person may be net long or short more than 5,000 contracts in all months together.
        reading: >-
          The limit holds at every moment of the day, and long and short are judged apart. The limit may have been
          rescaled after 2011; no available source shows it.
        outcome: violation
        kind: position
        months: all
        more_than: 5000
        examples:
          - positions: |
              date,account,symbol,quantity
              2011-06-01,AT,GVQ11,5000
              2011-06-01,OVER,GVQ11,4000
              2011-06-01,OVER,GVU11,1001
              2011-06-01,SHORT,GVQ11,-5001
            flagged: {OVER: violation, SHORT: violation}
            clean: [AT]

  - id: gv.limit.expiring
    title: GV position limit, expiring month
    versions:
      - from: 2011-03-25
        until: 2015-05-20
        cite: {source: listing, section: "Rule 1602(d)(2)"}
        summary: No person may be net long or short more than 3,000 contracts in the expiring month.
        reading: >-
          The expiring month is the nearest one whose last trading day is not past. The limit may have been rescaled
          after 2011; no available source shows it.
        outcome: violation
        kind: position
        months: front
        more_than: 3000
        examples:
          - positions: |
              date,account,symbol,quantity
              2011-06-01,AT,GVM11,3000
              2011-06-01,AT,GVN11,3001
              2011-06-01,OVER,GVM11,3001
              2011-06-15,ROLLED,GVN11,-3001
            flagged: {OVER: violation, ROLLED: violation}
            clean: [AT]

  - id: gv.limit.last-five-days
    title: GV position limit, last five trading days
    versions:
      - from: 2011-03-25
        until: 2015-05-20
        cite: {source: listing, section: "Rule 1602(d)(3)"}
        summary: In a contract's last five trading days, no person may be net long or short more than 1,350 of it.
        reading: >-
          The five days end on, and include, the last trading day. The limit may have been rescaled after 2011;
          no available source shows it.
        outcome: violation
        kind: position
        months: each
        window: {last_trading_days: 5}
        more_than: 1350
        examples:
          - about: June 2011 last trades on the 14th, so the five days begin on the 8th.
            positions: |
              date,account,symbol,quantity
              2011-06-07,EVE,GVM11,1351
              2011-06-08,AT,GVM11,1350
              2011-06-08,OVER,GVM11,1351
            flagged: {EVE: warning, OVER: violation}
            clean: [AT]

  - id: gv.reportable
    title: GV reportable position
    versions:
      - from: 2011-03-25
        until: 2015-05-20
        cite: {source: listing, section: "Rule 1602(n)"}
        summary: A closing position of 200 contracts or more on either side must be reported.
        reading: >-
          Each contract is tested alone. An account is netted unless it is carried gross or omnibus; a person's longs
          and shorts are then added up apart (17 CFR 15.00 and 17.00). The filing deadline shown is that of today's
          CFE Rule 412B; earlier deadlines are not available.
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
              2011-06-01,AT,GVQ11,200
              2011-06-01,UNDER,GVQ11,199
              2011-06-01,UNDER,GVU11,199
            flagged: {AT: reportable}
            clean: [UNDER]

  - id: gv.block.minimum
    title: GV block minimum
    versions:
      - from: 2011-03-25
        until: 2015-05-20
        cite: {source: listing, section: "Rule 1602(k)"}
        summary: A block in one contract must be for at least 200 contracts.
        reading: One account's rows add up; different accounts' rows never do.
        outcome: violation
        kind: block-size
        shape: outright
        at_least: 200
        examples:
          - trades: |
              trade_id,time,account,symbol,side,quantity,price,trade_type,group_id
              1,2011-06-01 10:00:00,A,GVN11,buy,200,19,block,AT
              2,2011-06-01 10:01:00,A,GVN11,buy,199,19,block,UNDER
            flagged: {UNDER: violation}
            clean: [AT]

  - id: gv.block.spread
    title: GV block spread minimum
    versions:
      - from: 2011-03-25
        until: 2015-05-20
        cite: {source: listing, section: "Rule 1602(k)"}
        summary: One leg of a block spread must be for at least 200 contracts.
        outcome: violation
        kind: block-size
        shape: spread
        one_leg_at_least: 200
        examples:
          - trades: |
              trade_id,time,account,symbol,side,quantity,price,trade_type,group_id
              1,2011-06-01 10:00:00,A,GVN11,buy,200,19,block,AT
              2,2011-06-01 10:00:00,A,GVQ11,sell,150,19,block,AT
              3,2011-06-01 10:01:00,A,GVN11,buy,199,19,block,UNDER
              4,2011-06-01 10:01:00,A,GVQ11,sell,199,19,block,UNDER
            flagged: {UNDER: violation}
            clean: [AT]

  - id: gv.block.strip
    title: GV block strip minimum
    versions:
      - from: 2011-03-25
        until: 2015-05-20
        cite: {source: listing, section: "Rule 1602(k)"}
        summary: A block strip must be for at least 300 contracts in all, and 100 in each leg.
        outcome: violation
        kind: block-size
        shape: strip
        total_at_least: 300
        at_least: 100
        examples:
          - trades: |
              trade_id,time,account,symbol,side,quantity,price,trade_type,group_id
              1,2011-06-01 10:00:00,A,GVN11,buy,200,19,block,AT
              2,2011-06-01 10:00:00,A,GVQ11,buy,100,19,block,AT
              3,2011-06-01 10:01:00,A,GVN11,buy,199,19,block,TOTAL
              4,2011-06-01 10:01:00,A,GVQ11,buy,100,19,block,TOTAL
              5,2011-06-01 10:02:00,A,GVN11,buy,400,19,block,LEG
              6,2011-06-01 10:02:00,A,GVQ11,buy,99,19,block,LEG
            flagged: {TOTAL: violation, LEG: violation}
            clean: [AT]

  - id: gv.block.front-running
    title: GV trading ahead of a block
    versions:
      - from: 2011-03-25
        until: 2015-05-20
        cite: {source: listing, section: "Rule 1602(k)"}
        summary: Someone who knows of a pending block may not enter an order or trade until it is published.
        reading: >-
          The violation turns on knowledge, so a person must judge. The block's own trader is taken to know of it, every
          GV month is watched, and the time of the report stands in where none is given for publication.
        outcome: review
        kind: front-running
        examples:
          - trades: |
              trade_id,time,account,symbol,side,quantity,price,trade_type,trader,published_at
              BLOCK,2011-06-01 10:00:00,A,GVN11,buy,200,19,block,T1,2011-06-01 10:05:00
              DURING,2011-06-01 10:04:59,B,GVN11,buy,1,19,regular,T1,
              OTHER,2011-06-01 10:04:59,C,GVN11,buy,1,19,regular,T2,
              AFTER,2011-06-01 10:05:00,B,GVN11,buy,1,19,regular,T1,
            flagged: {DURING: review}
            clean: [AFTER, OTHER]

  - id: gv.tick
    title: GV price step
    versions:
      - from: 2011-03-25
        until: 2015-05-20
        cite: {source: listing, section: ["Rule 1602(c)", "Rule 1602(j)", "Rule 1602(k)"]}
        summary: Outright prices move in steps of 0.05; legs, blocks and ECRPs in steps of 0.01.
        reading: The legs of a strip take the step of a spread's legs.
        outcome: violation
        kind: tick
        ticks:
          - {trade_types: [regular], shapes: [outright], step: 0.05}
          - {trade_types: [regular], shapes: [spread, strip], step: 0.01}
          - {trade_types: [block, ecrp], step: 0.01}
        examples:
          - trades: |
              trade_id,time,account,symbol,side,quantity,price,trade_type,group_id
              outright-on,2011-06-01 10:01:00,A,GVN11,buy,1,19.15,regular,
              outright-off,2011-06-01 10:02:00,A,GVN11,buy,1,19.16,regular,
              leg-on,2011-06-01 10:03:00,A,GVN11,buy,1,19.01,regular,leg-on
              leg-on-far,2011-06-01 10:03:00,A,GVQ11,sell,1,20,regular,leg-on
              leg-off,2011-06-01 10:05:00,A,GVN11,buy,1,19.011,regular,leg-off
              leg-off-far,2011-06-01 10:05:00,A,GVQ11,sell,1,20,regular,leg-off
              block-on,2011-06-01 10:07:00,A,GVN11,buy,1,19.01,block,
              block-off,2011-06-01 10:08:00,A,GVN11,buy,1,19.011,block,
              ecrp-on,2011-06-01 10:09:00,A,GVN11,buy,1,19.01,ecrp,
              ecrp-off,2011-06-01 10:10:00,A,GVN11,buy,1,19.011,ecrp,
            flagged: {outright-off: violation, leg-off: violation, block-off: violation, ecrp-off: violation}
            clean: [outright-on, leg-on, block-on, ecrp-on]

  - id: gv.order-size
    title: GV whole contracts
    versions:
      - from: 2011-03-25
        until: 2015-05-20
        cite: {source: listing, section: "Rule 1602(a)"}
        summary: Trades and orders are for whole contracts.
        reading: The chapter provides for no part of a contract.
        outcome: violation
        kind: order-size
        step: 1
        examples:
          - trades: |
              trade_id,time,account,symbol,side,quantity,price
              WHOLE,2011-06-01 10:00:00,A,GVN11,buy,1,19
              PART,2011-06-01 10:01:00,A,GVN11,buy,1.5,19
            flagged: {PART: violation}
            clean: [WHOLE]

  - id: gv.hours
    title: GV trading hours
    versions:
      - from: 2011-03-25
        until: 2015-05-20
        cite: {source: listing, section: "Rule 1602(b)"}
        summary: Trading runs from 08:30 to 15:00 in Chicago, on business days.
        reading: >-
          Both ends are inside the hours, which follow Chicago's clock through daylight saving. Early closes are not
          known.
        outcome: violation
        kind: hours
        opens: "08:30"
        closes: "15:00"
        examples:
          - trades: |
              trade_id,time,account,symbol,side,quantity,price
              EARLY,2011-06-01 08:29:59,A,GVN11,buy,1,19
              OPEN,2011-06-01 08:30:00,A,GVN11,buy,1,19
              CLOSE,2011-06-01 15:00:00,A,GVN11,buy,1,19
              LATE,2011-06-01 15:00:01,A,GVN11,buy,1,19
            flagged: {EARLY: violation, LATE: violation}
            clean: [OPEN, CLOSE]

  - id: gv.last-trading-day
    title: GV last trading day
    versions:
      - from: 2011-03-25
        until: 2015-05-20
        cite: {source: listing, section: "Rule 1602(e)"}
        summary: A contract stops trading on the business day before it settles.
        outcome: violation
        kind: last-trading-day
        examples:
          - trades: |
              trade_id,time,account,symbol,side,quantity,price
              LAST,2011-06-14 08:30:00,A,GVM11,buy,1,19
              AFTER,2011-06-15 08:30:00,A,GVM11,buy,1,19
            flagged: {AFTER: violation}
            clean: [LAST]

  - id: gv.listed-months
    title: GV listed months
    versions:
      - from: 2011-03-25
        until: 2015-05-20
        cite: {source: listing, section: "Rule 1602(b)"}
        summary: Nine consecutive months may be listed, and five more of February, May, August and November.
        reading: The nine count from the front month, and the five follow them.
        outcome: violation
        kind: listed-months
        serial_months: 9
        cycle: [2, 5, 8, 11]
        cycle_months: 5
        examples:
          - about: July 2011 is the front month, so March 2012 is the ninth.
            trades: |
              trade_id,time,account,symbol,side,quantity,price
              NINTH,2011-07-01 10:00:00,A,GVH12,buy,1,19
              TENTH,2011-07-01 10:01:00,A,GVJ12,buy,1,19
              FIRST,2011-07-01 10:02:00,A,GVK12,buy,1,19
              SECOND,2011-07-01 10:03:00,A,GVQ12,buy,1,19
              THIRD,2011-07-01 10:04:00,A,GVX12,buy,1,19
              FOURTH,2011-07-01 10:04:30,A,GVG13,buy,1,19
              FIFTH,2011-07-01 10:05:00,A,GVK13,buy,1,19
              SIXTH,2011-07-01 10:06:00,A,GVQ13,buy,1,19
            flagged: {TENTH: violation, SIXTH: violation}
            clean: [NINTH, FIRST, SECOND, THIRD, FOURTH, FIFTH]

  - id: gv.halt
    title: GV trading halts
    versions:
      - from: 2011-03-25
        until: 2015-05-20
        cite: {source: listing, section: "Rule 1602(i)"}
        summary: Nothing may trade during a regulatory or market-wide halt.
        reading: A halt includes its start and not its end.
        outcome: violation
        kind: halt
        examples:
          - halts: |
              product,start,end
              GV,2011-06-01 12:00:00,2011-06-01 12:15:00
            trades: |
              trade_id,time,account,symbol,side,quantity,price
              BEFORE,2011-06-01 11:59:59,A,GVN11,buy,1,19
              START,2011-06-01 12:00:00,A,GVN11,buy,1,19
              END,2011-06-01 12:15:00,A,GVN11,buy,1,19
            flagged: {START: violation}
            clean: [BEFORE, END]

  - id: gv.cross.size
    title: GV cross size
    versions:
      - from: 2011-03-25
        until: 2015-05-20
        cite: {source: listing, section: "Rule 1602(h)"}
        summary: Each order of a cross must be for at least one contract.
        outcome: violation
        kind: cross-size
        at_least: 1
        examples:
          - orders: |
              order_id,time,account,symbol,side,quantity,cross_id
              1,2011-06-01 10:00:00,A,GVN11,buy,1,ONE
              2,2011-06-01 10:00:09,B,GVN11,sell,1,ONE
              3,2011-06-01 11:00:00,A,GVN11,buy,1,PART
              4,2011-06-01 11:00:09,B,GVN11,sell,0.5,PART
            flagged: {PART: violation}
            clean: [ONE]

  - id: gv.cross.exposure
    title: GV cross exposure
    versions:
      - from: 2011-03-25
        until: 2015-05-20
        cite: {source: listing, section: "Rule 1602(h)"}
        summary: One side of a cross must rest in the market for 3 seconds before the other is entered.
        reading: >-
          The wait runs from the first order to the first order on the other side. Exactly the minimum is enough.
        outcome: violation
        kind: cross-wait
        wait: exposure
        at_least: 3
        examples:
          - orders: |
              order_id,time,account,symbol,side,quantity,cross_id
              1,2011-06-01 10:00:00,A,GVN11,buy,1,WAITED
              2,2011-06-01 10:00:03,B,GVN11,sell,1,WAITED
              3,2011-06-01 11:00:00,A,GVN11,buy,1,SOON
              4,2011-06-01 11:00:02.999,B,GVN11,sell,1,SOON
            flagged: {SOON: violation}
            clean: [WAITED]

  - id: gv.pre-execution
    title: GV wait after pre-execution discussions
    versions:
      - from: 2011-03-25
        until: 2015-05-20
        cite: {source: listing, section: "Rule 1602(m)"}
        summary: After discussions, the second order must wait 3 seconds from the first.
        reading: >-
          The wait runs from the first order to the first order on the other side. Exactly the minimum is enough.
        outcome: violation
        kind: cross-wait
        cross_type: pre-execution
        wait: exposure
        at_least: 3
        examples:
          - orders: |
              order_id,time,account,symbol,side,quantity,cross_id,cross_type
              1,2011-06-01 10:00:00,A,GVN11,buy,1,WAITED,pre-execution
              2,2011-06-01 10:00:03,B,GVN11,sell,1,WAITED,pre-execution
              3,2011-06-01 11:00:00,A,GVN11,buy,1,SOON,pre-execution
              4,2011-06-01 11:00:02.999,B,GVN11,sell,1,SOON,pre-execution
            flagged: {SOON: violation}
            clean: [WAITED]

  - id: gv.cross.rfq
    title: GV request for quote before a cross
    versions:
      - from: 2011-03-25
        until: 2015-05-20
        cite: {source: listing, section: "Rule 1602(h)"}
        summary: A cross must wait five seconds after its request for quote.
        reading: The wait runs from the request to the first order.
        outcome: violation
        kind: cross-wait
        wait: request-for-quote
        at_least: 5
        examples:
          - orders: |
              order_id,time,account,symbol,side,quantity,cross_id,rfq_time
              1,2011-06-01 10:00:05,A,GVN11,buy,1,WAITED,2011-06-01 10:00:00
              2,2011-06-01 10:00:20,B,GVN11,sell,1,WAITED,
              3,2011-06-01 11:00:04.999,A,GVN11,buy,1,SOON,2011-06-01 11:00:00
              4,2011-06-01 11:00:20,B,GVN11,sell,1,SOON,
            flagged: {SOON: violation}
            clean: [WAITED]

  - id: gv.pre-execution.rfq
    title: GV request for quote after discussions
    versions:
      - from: 2011-03-25
        until: 2015-05-20
        cite: {source: listing, section: "Rule 1602(m)"}
        summary: >-
          With no bid or offer in the market, the first order must wait five seconds after a request for quote.
        outcome: violation
        kind: cross-wait
        cross_type: pre-execution
        wait: request-for-quote
        only_with_no_market: true
        at_least: 5
        examples:
          - orders: |
              order_id,time,account,symbol,side,quantity,cross_id,rfq_time,cross_type,no_market
              1,2011-06-01 10:00:05,A,GVN11,buy,1,WAITED,2011-06-01 10:00:00,pre-execution,yes
              2,2011-06-01 10:00:20,B,GVN11,sell,1,WAITED,,pre-execution,yes
              3,2011-06-01 11:00:04.999,A,GVN11,buy,1,SOON,2011-06-01 11:00:00,pre-execution,yes
              4,2011-06-01 11:00:20,B,GVN11,sell,1,SOON,,pre-execution,yes
            flagged: {SOON: violation}
            clean: [WAITED]

  - id: gv.no-bust
    title: GV no-bust range
    versions:
      - from: 2011-03-25
        until: 2015-05-20
        cite: {source: listing, section: "Rule 1602(l)"}
        summary: A trade more than 10% from the market price may be busted.
        reading: Such a price lets the exchange bust the trade. It is no violation in itself, so a person must judge.
        outcome: review
        kind: price-band
        more_than: 10
        examples:
          - trades: |
              trade_id,time,account,symbol,side,quantity,price,market_price
              EDGE,2011-06-01 10:00:00,A,GVN11,buy,1,20.9,19
              HIGH,2011-06-01 10:01:00,A,GVN11,buy,1,20.91,19
              LOW,2011-06-01 10:02:00,A,GVN11,buy,1,17.09,19
            flagged: {HIGH: review, LOW: review}
            clean: [EDGE]

  - id: gv.threshold-width
    title: GV threshold width
    versions:
      - from: 2011-03-25
        until: 2015-05-20
        cite: {source: listing, section: "Rule 1602(o)"}
        summary: >-
          A market counts as orderly if it is at most 20, 50 or 100 wide, by index level, for at least one contract.
        reading: >-
          The table's ranges share their ends; 100 and 200 each belong to the higher range. The widths guide how the
          exchange handles orders and forbid nothing, so a person must judge.
        outcome: review
        kind: quote-width
        widths:
          - {index_below: 100, more_than: 20}
          - {index_below: 200, more_than: 50}
          - {more_than: 100}
        size_at_least: 1
        examples:
          - quotes: |
              time,symbol,bid,ask,index_level,bid_size,ask_size
              2011-06-01 10:00:00,GVN11,10,30,99,1,1
              2011-06-01 10:00:00,GVQ11,10,30.05,99,1,1
              2011-06-01 10:00:00,GVU11,80,130,100,1,1
              2011-06-01 10:00:00,GVV11,80,130.05,199,1,1
              2011-06-01 10:00:00,GVX11,150,250,200,1,1
              2011-06-01 10:00:00,GVZ11,150,250.05,200,1,1
              2011-06-01 10:00:00,GVF12,10,11,20,0,1
            flagged: {GVQ11: review, GVV11: review, GVZ11: review, GVF12: review}
            clean: [GVN11, GVU11, GVX11]

not_covered:
  - provision: Government orders override the contract's terms.
    reason: No file shows such an order.
    cite: {source: listing, section: "Rule 1602(f)"}
  - provision: Orders match by price and time.
    reason: Matching is the exchange's own work; a firm's files do not show the order book.
    cite: {source: listing, section: "Rule 1602(g)"}
  - provision: There are no daily price limits.
    reason: There is nothing to check.
    cite: {source: listing, section: "Rule 1602(i)"}
  - provision: An ECRP must meet Rule 414, which asks for a true related position.
    reason: The files do not show the related position.
    cite: {source: listing, section: "Rule 1602(j)"}
  - provision: The other legs of a block spread must be reasonably related in size.
    reason: No ratio is given. A house rule can set one.
    cite: {source: listing, section: "Rule 1602(k)"}
  - provision: Contracts settle in cash, and OCC decides the value if the usual method fails.
    reason: The clearing house pays and collects; no file here shows the payments.
    cite: {source: listing, section: "Rule 1603"}
  - provision: The product may be listed only while its index may underlie options.
    reason: Listing is the exchange's duty.
    cite: {source: listing, section: "Rule 1604"}
