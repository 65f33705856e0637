"""What `/metrics` reports. Nothing here is counted per order, only per batch or socket."""

from prometheus_client import Counter, Gauge, Histogram

COMMANDS = Counter("parkett_commands", "Commands committed to a journal.")
FAILED_BATCHES = Counter("parkett_failed_batches", "Batches whose senders were told that the exchange is unavailable.")
RELOADS = Counter("parkett_market_loads", "Times that a market was loaded from its stored state.")
BATCH_SECONDS = Histogram(
    "parkett_batch_seconds",
    "Time to lock, apply, commit and publish one batch.",
    buckets=(0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10),
)
QUEUED = Gauge("parkett_queued_jobs", "Commands and reads that wait for their game.", multiprocess_mode="livesum")
SOCKETS = Gauge("parkett_sockets", "Open sockets.", multiprocess_mode="livesum")
CLOSED_SOCKETS = Counter("parkett_closed_sockets", "Sockets that the server closed or turned away.", ["code"])
