"""Bounds of the console, the projector page and exports, with their reasons."""

# An export reads this many rows with one short query, so that it holds no snapshot of the database open and never
# keeps the interpreter from the matcher for more than a few milliseconds.
EXPORT_PAGE_ROWS = 500

# While any game runs, an export rests this many times as long as it worked. Trading comes first.
EXPORT_REST_RATIO = 1

# The console's book names this many orders a side. More would not be read, and would be sent every second.
CONSOLE_BOOK_ORDERS = 200

# The projector's chart is drawn from a game's latest trades, so that a long game does not slow it down.
PROJECTOR_CHART_TRADES = 50_000
