"""The register and surveillance follow each game's journal in a process of their own, and answer questions there.

So they share neither the game's lock nor the interpreter with matching. They store nothing: after a restart, or beside
a second web process, they read the journal again and arrive at the same.
"""
