# yaml-language-server: $schema=../pack.schema.json
format: 1
pack: cfe.ch04
title: CFE general rules
authority: exchange
exchange: CFE

sources:
  aggregation:
    title: 17 CFR 150.4 and CFE filing CFE-2019-006
  volume:
    title: 17 CFR 15.04
  ecrp:
    title: CFE Rule 414, as a law firm's note describes its amendment of 2015-03-11
    verified_through: 2015-03-11
    note: The rule's own text is not available.
  bookkeeping:
    title: A check of the firm's own records, not an exchange rule

aggregation:
  - from: 2004-03-26
    owns_at_least: 10
    cite: {source: aggregation}
    reading: >-
      Rules 1302(d) and 1602(d) add up accounts that are owned or controlled, or act by agreement, and give no
      stake. The later 10% test is used for all dates. It brings in the whole position, once.

rules:
  - id: cfe.expired-position
    title: Position in a settled contract
    versions:
      - from: 2004-03-26
        cite: {source: bookkeeping}
        summary: No account should show a position after its contract's final settlement date.
        outcome: review
        kind: expired-position
        examples:
          - positions: |
              date,account,symbol,quantity
              2026-11-20,ON,VAX26,5
              2026-11-23,AFTER,VAX26,5
            flagged: {AFTER: review}
            clean: [ON]

  - id: cfe.position-break
    title: Close not explained by trades
    versions:
      - from: 2004-03-26
        cite: {source: bookkeeping}
        summary: One close plus the next day's trades should give the next close.
        reading: A position that goes to zero on its settlement date is no break.
        outcome: review
        kind: position-break
        examples:
          - positions: |
              date,account,symbol,quantity
              2026-10-27,SOUND,VAZ26,10
              2026-10-27,BROKEN,VAZ26,10
              2026-10-28,SOUND,VAZ26,15
              2026-10-28,BROKEN,VAZ26,16
            trades: |
              trade_id,time,account,symbol,side,quantity,price
              1,2026-10-28 10:00:00,SOUND,VAZ26,buy,5,160
              2,2026-10-28 10:01:00,BROKEN,VAZ26,buy,5,160
            flagged: {BROKEN: review}
            clean: [SOUND]

  - id: cfe.reportable-volume
    title: Reportable trading volume
    versions:
      - from: 2014-02-18
        cite: {source: volume}
        unconfirmed: true
        summary: >-
          An account that buys and sells 50 contracts or more of a product in a day must be identified to the
          regulator.
        reading: >-
          The level is the regulation's; the date from which it applied is unconfirmed. Buys and sells add up over all
          months. Transfers, allocations and give-ups do not count.
        outcome: reportable
        kind: volume
        at_least: 50
        examples:
          - trades: |
              trade_id,time,account,symbol,side,quantity,price
              1,2026-10-28 10:00:00,AT,VAX26,buy,25,160
              2,2026-10-28 10:01:00,AT,VAZ26,sell,25,160
              3,2026-10-28 10:02:00,UNDER,VAZ26,sell,49,160
            flagged: {AT: reportable}
            clean: [UNDER]

  - id: cfe.block.report-time
    title: Block report deadline
    versions:
      - from: 2004-03-26
        except_products: [VT]
        unconfirmed: true
        summary: A block must be reported within ten minutes of being agreed.
        reading: The figure is Chapter 13's, for VT. The general rule's text is not available.
        outcome: violation
        kind: deadline
        trade_type: block
        more_than: 600
        duty: seller
        examples:
          - trades: |
              trade_id,time,account,symbol,side,quantity,price,trade_type,reported_at
              TIMELY,2011-06-01 10:00:00,A,GVN11,sell,200,19,block,2011-06-01 10:10:00
              LATE,2011-06-01 11:00:00,A,GVN11,sell,200,19,block,2011-06-01 11:10:01
            flagged: {LATE: review}
            clean: [TIMELY]

  - id: cfe.ecrp.report-time
    title: ECRP report deadline
    versions:
      - from: 2004-03-26
        until: 2015-03-10
        unconfirmed: true
        summary: An ECRP must be reported within ten minutes of being agreed.
        outcome: violation
        kind: deadline
        trade_type: ecrp
        more_than: 600
        examples:
          - trades: |
              trade_id,time,account,symbol,side,quantity,price,trade_type,reported_at
              TIMELY,2011-06-01 10:00:00,A,GVN11,sell,200,19,ecrp,2011-06-01 10:10:00
              LATE,2011-06-01 11:00:00,A,GVN11,sell,200,19,ecrp,2011-06-01 11:10:01
            flagged: {LATE: review}
            clean: [TIMELY]
      - from: 2015-03-11
        cite: {source: ecrp}
        summary: An ECRP must be reported within 30 minutes of being agreed.
        outcome: violation
        kind: deadline
        trade_type: ecrp
        more_than: 1800
        examples:
          - trades: |
              trade_id,time,account,symbol,side,quantity,price,trade_type,reported_at
              TIMELY,2026-10-28 10:00:00,A,VAX26,sell,200,160,ecrp,2026-10-28 10:30:00
              LATE,2026-10-28 11:00:00,A,VAX26,sell,200,160,ecrp,2026-10-28 11:30:01
            flagged: {LATE: violation}
            clean: [TIMELY]

  - id: cfe.block.eligibility
    title: Block eligibility
    versions:
      - from: 2004-03-26
        unconfirmed: true
        summary: Only an eligible contract participant may be party to a block.
        outcome: violation
        kind: eligibility
        examples:
          - accounts: |
              account,ecp
              A,yes
              B,no
            trades: |
              trade_id,time,account,symbol,side,quantity,price,trade_type
              ELIGIBLE,2026-10-28 10:00:00,A,VAZ26,buy,1500,160,block
              BARRED,2026-10-28 10:01:00,B,VAZ26,buy,1500,160,block
            flagged: {BARRED: review}
            clean: [ELIGIBLE]

  - id: cfe.wash
    title: Wash trade
    versions:
      - from: 2004-03-26
        unconfirmed: true
        summary: One person should not be on both sides of a contract at one price and time.
        reading: The violation turns on intent, so a person must judge.
        outcome: review
        kind: wash
        examples:
          - trades: |
              trade_id,time,account,symbol,side,quantity,price,owner
              1,2026-10-28 10:00:00,A,VAZ26,buy,5,160,BOTH
              2,2026-10-28 10:00:00,B,VAZ26,sell,5,160,BOTH
              3,2026-10-28 11:00:00,C,VAZ26,buy,5,160,APART
              4,2026-10-28 11:00:00.001,D,VAZ26,sell,5,160,APART
            flagged: {BOTH: review}
            clean: [APART]
          - about: A stake of 10% makes two firms one person, and a smaller one does not.
            links: |
              parent,child,relation,percent
              TEN,A,owns,10
              LESS,B,owns,9.99
            trades: |
              trade_id,time,account,symbol,side,quantity,price
              1,2026-10-28 10:00:00,TEN,VAZ26,buy,5,160
              2,2026-10-28 10:00:00,A,VAZ26,sell,5,160
              3,2026-10-28 11:00:00,LESS,VAZ26,buy,5,160
              4,2026-10-28 11:00:00,B,VAZ26,sell,5,160
            flagged: {TEN: review}
            clean: [LESS]

not_covered:
  - provision: Conduct that turns on intent or on the order book, such as spoofing and manipulation.
    reason: Positions and fills cannot show it.
  - provision: Whether an exemption was granted, and whether a hedge is a true one.
    reason: The exemptions table is taken at its word.
  - provision: Options on futures, which may count toward a limit.
    reason: Only futures are read.
