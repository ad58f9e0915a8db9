"""A made-up exchange with its own holidays and test of ownership, and a ZC of its own."""

ABROAD = """
format: 1
pack: abroad
title: An exchange abroad (made up)
authority: exchange
exchange: ABROAD
sources: {book: {title: Rulebook (made up)}}
calendars: [{id: euro, time_zone: Europe/Paris, holidays: ECB, from: 2020-01-01, until: 2039-12-31}]
aggregation: [{from: 2021-01-04, owns_at_least: 50, cite: {source: book}}]
terms:
  - product: ZC
    name: Maize
    versions: [{from: 2021-01-04, cite: {source: book}, calendar: euro, final_settlement: [day_of_month: 10]}]
rules:
  - id: abroad.reportable
    title: Reportable level
    versions:
      - {from: 2021-01-04, products: [ZC], cite: {source: book}, summary: Report it., kind: position, months: each,
         measure: each-side, outcome: reportable, at_least: 100}
  - id: abroad.limit
    title: Limit with VX
    versions:
      - {from: 2021-01-04, products: [ZC, VX], cite: {source: book}, summary: Together., kind: position,
         more_than: 1000, counts_as: {product: VX}}
"""
