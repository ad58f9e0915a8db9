"""A reader for each format. Each gives extracts, whose cells `rows` then types."""
