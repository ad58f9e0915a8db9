# yaml-language-server: $schema=../pack.schema.json
format: 1
pack: cfe.calendar
title: CFE business days
authority: exchange
exchange: CFE

calendars:
  - id: cfe
    time_zone: America/Chicago
    holidays: NYSE
    from: 2003-01-01
    until: 2099-12-31
    open: [2018-12-05, 2025-01-09]
    reading: >-
      CFE keeps the NYSE's days, but stayed open on two national days of mourning. On Good Friday 2015 VX traded
      briefly and cleared on the Monday, so that day counts as closed. Future years follow today's holidays.

  # The days on which the S&P 500 has a value, for the variance formulas.
  - id: nyse
    time_zone: America/New_York
    holidays: NYSE
    from: 2003-01-01
    until: 2099-12-31
    unannounced:
      - date: 2004-06-11
      - date: 2007-01-02
      - date: 2012-10-29
      - date: 2012-10-30
      - date: 2018-12-05
      - {date: 2025-01-09, known_from: 2024-12-30}
