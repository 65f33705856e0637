"""The socket: numbered feeds out, commands in."""
