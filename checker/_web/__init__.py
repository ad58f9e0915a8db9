"""The review desk: pages over the same functions as the commands.

serving    the socket and the server          app        the application, put together
desk       what one running desk holds        visit      one request: who asks, for what, and the answer
guard      who may use which route            shield     the Host check and the headers of every answer
users      the file of named users            sessions   log-ins, their limit and the one-time link
jobs       long work, in child processes      errands    what those processes do
tray       uploaded files, until they are run
areas/     the routes, a module for each part of the desk; their templates are in reports/desk/
"""
