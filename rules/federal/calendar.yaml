# yaml-language-server: $schema=../pack.schema.json
format: 1
pack: federal.calendar
title: Business days of the CBOT grain markets
authority: exchange
exchange: CBOT

calendars:
  - id: cbot-grains
    time_zone: America/Chicago
    holidays: NYSE
    from: 2011-01-01
    until: 2099-12-31
    open: [2012-10-29, 2012-10-30, 2018-12-05, 2025-01-09]
    reading: >-
      Unconfirmed: CBOT's own calendar is not available. The grain markets are taken to keep the NYSE's holidays, and to
      have stayed open when the NYSE closed for a storm and for two national days of mourning.
