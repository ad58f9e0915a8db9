"""The CFTC large-trader report: what was due, the file that reports it, and how a filed one differs.

books        the firm's own positions, apart from any report that lies among them
due          the positions that had to be reported
writing      the day's file
filed        what filed records say, once corrections and deletions are applied
reconciling  due against filed             text    the same for a terminal
"""
