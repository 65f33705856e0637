"""Scripts: orders and times in a file, run through the engine with no server or database."""
