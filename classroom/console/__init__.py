"""Creating games and running them live."""
