"""A game's tables and a course's grades as files."""
