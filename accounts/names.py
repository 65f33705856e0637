"""How people's and teams' names are tidied and compared."""

import unicodedata

MAX_NAME_LENGTH = 80

# Persian and Indic names need the two joiners; other format characters only hide or reorder text.
_JOINERS = "\u200c\u200d"
_BLANK_LETTERS = "\u115f\u1160\u3164\uffa0\u2800"


def tidy_name(typed: str) -> str:
    """Return the name with single spaces and without invisible characters."""
    spaced = " ".join(unicodedata.normalize("NFC", typed).split())
    return " ".join("".join(filter(_belongs_in_name, spaced)).split()).strip(_JOINERS + " ")


def name_key(name: str) -> str:
    """Return what is left of a name without case, accents on Latin letters, and punctuation."""
    kept: list[str] = []
    for letter in unicodedata.normalize("NFKD", tidy_name(name)).casefold():
        is_mark = unicodedata.category(letter).startswith("M")
        if letter.isalnum() or (is_mark and kept and not kept[-1].isascii()):
            kept.append(letter)
    return ("".join(kept) or tidy_name(name))[:MAX_NAME_LENGTH]


def _belongs_in_name(letter: str) -> bool:
    if letter in _BLANK_LETTERS:
        return False
    return letter in _JOINERS or unicodedata.category(letter) not in {"Cc", "Cf", "Cs"}
