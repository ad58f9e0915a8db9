"""Calendars, expiry schedules, symbols and trade dates, all driven by pack data."""
