"""The exchange: one market per game, with its rules, storage, feeds and API."""
