"""The review desk: pages over the same functions as the commands.

server            the socket, and starting and stopping
app               the application, put together
desk              what one running desk holds
request_context   one request: who asks, for what, and the response
auth              who may use which route
security_headers  the Host check and the headers of every response
users, sessions   the file of named users; log-ins, their limit and the one-time link
jobs, tasks       long work in child processes; what those processes do
job_polling       pages that wait for a job
uploads           uploaded files, until they are run
usage             a person's use of each level, by day
ownership_tree    the tree of accounts under a person
routes/           a module for each part of the desk; their templates are in reports/desk/
"""
