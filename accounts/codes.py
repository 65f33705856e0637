"""Codes that people read off a screen and type on a phone."""

import secrets
import unicodedata

# No 0, O, 1, I or L, which look alike, and no vowels, so that no code spells a word.
ALPHABET = "23456789BCDFGHJKMNPQRSTVWXZ"
JOIN_CODE_LENGTH = 6
PERSONAL_CODE_LENGTH = 12


def new_join_code() -> str:
    """Return a code for a game, short enough to read from the last row."""
    return _random_code(JOIN_CODE_LENGTH)


def new_personal_code() -> str:
    """Return a code that stands for one participant: 57 bits, too many to guess."""
    return _random_code(PERSONAL_CODE_LENGTH)


def code_from(digest: bytes) -> str:
    """Spell a secret digest as a personal code."""
    number, base = int.from_bytes(digest), len(ALPHABET)
    return "".join(ALPHABET[number // base**place % base] for place in range(PERSONAL_CODE_LENGTH))


def normalise_code(typed: str) -> str:
    """Drop the spaces, dashes and lower case that people add to a code."""
    plain = unicodedata.normalize("NFKC", typed).upper()
    return "".join(letter for letter in plain if letter.isascii() and letter.isalnum())


def in_groups(code: str) -> str:
    """Write a personal code in groups of four."""
    return "-".join(code[start : start + 4] for start in range(0, len(code), 4))


def _random_code(length: int) -> str:
    return "".join(secrets.choice(ALPHABET) for _ in range(length))
