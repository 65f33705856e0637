"""Bounds of the market control desk."""

# The desk reads a long journal in slices, and rests a multiple of that time after each: at most a fifth of one core.
CONTROL_SLICE_SECONDS = 0.2
CONTROL_REST_FACTOR = 4

# Games whose register and surveillance a process keeps in memory. Another game is read again from its journal.
CONTROL_FOLLOWED_GAMES = 16
# Surveillance holds up to 2 kB for each trade. A game whose desk has been closed this long makes room for the next.
CONTROL_IDLE_SECONDS = 600

# Rows in one list of the desk, which is fetched every second or two. A filter finds the rest.
CONTROL_LIST_ROWS = 100

# Rows of one printed page, such as a statement.
CONTROL_PAGE_ROWS = 500

# A desk asks for news this often. With a whole class on the desk each asks less often, so that all stay within a rate.
CONTROL_POLL_SECONDS = 1
CONTROL_POLLS_A_SECOND = 15

# A student's poll counts them as connected for this long, which is the gap between polls with 300 on the desk.
CONTROL_PRESENCE_SECONDS = 20
