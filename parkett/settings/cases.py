"""Limits on students' solo games, with their reasons."""

# Each running game has a thread and stores its bots' orders up to four times a second, beside any class that plays.
SOLO_GAMES_AT_ONCE = 30

# Real seconds after which a solo game ends by itself, so that an abandoned one frees its place.
SOLO_GAME_SECONDS = 30 * 60

# A student's older solo games are deleted: each holds thousands of bots' orders.
SOLO_GAMES_KEPT = 5
