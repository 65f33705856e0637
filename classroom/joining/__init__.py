"""How students get into a game, and back into it."""
