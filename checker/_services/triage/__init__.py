"""A firm's own labels for findings: a priority, a team and tags. They never change or hide one."""
