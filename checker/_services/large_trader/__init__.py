"""The CFTC large-trader report: what was due, the file that reports it, and how a filed one differs.

inputs           the firm's own positions, apart from any report that lies among them
days             each market's business day before, and its closes
reportable       the positions that had to be reported
codes            how a record names an instrument
writer           the day's file
filed            what filed records say, once corrections and deletions are applied
reconciliation   due against filed
text             the same for a terminal
"""
