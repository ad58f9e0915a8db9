"""The run itself: stages the inputs, prepares the relations, evaluates the rules, and builds the result."""
