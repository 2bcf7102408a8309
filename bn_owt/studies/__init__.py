"""One package for each question: its inputs, its run and its result."""
