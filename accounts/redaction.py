"""Takes people's names out of what others typed about them."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from accounts.names import name_key

GAP = "[name]"

_WORD = re.compile(r"[^\W\d_]{2,}")
_ADDRESS = r"[\w.+-]+@[\w.-]*\w"
_NEVER_NAMES = {"name", "the", "and"}
_GAPS = re.compile(rf"{re.escape(GAP)}(?:[ -]{re.escape(GAP)})+")


class Aliases(NamedTuple):
    """What a course's participants and teams will be called, by their ids."""

    people: dict[int, str]
    teams: dict[int, str]


def any_of(phrases: Iterable[str]) -> str:
    """A pattern for the longest of the phrases that stands there as whole words."""
    choices = "|".join(map(re.escape, sorted(filter(None, phrases), key=len, reverse=True)))
    return rf"(?<!\w)(?:{choices or '(?!)'})(?!\w)"


class Redactor:
    """Finds each word of a name whatever its case and accents, each phrase as a whole, and any e-mail address."""

    def __init__(self, names: Iterable[str], phrases: Iterable[str]) -> None:
        self._words: set[str] = set()
        self._phrases: set[str] = set()
        self.learn(names, phrases)

    def learn(self, names: Iterable[str], phrases: Iterable[str]) -> None:
        """Particles such as "de" and "von" give nobody away, and are ordinary words too."""
        for name in names:
            self._words.update(name_key(word) for word in _WORD.findall(name) if name.islower() or not word.islower())
        self._phrases.update(phrases)
        self._pattern = re.compile(f"{_ADDRESS}|{any_of(self._phrases)}", re.IGNORECASE)

    def redact(self, text: str) -> str:
        return _GAPS.sub(GAP, _WORD.sub(self._hide, self._pattern.sub(GAP, text)))

    def _hide(self, found: re.Match[str]) -> str:
        word = found[0]
        # A class with a He or a Do must not lose every "he" and "do".
        ordinary = (len(word) == 2 and word.islower()) or word.casefold() in _NEVER_NAMES
        return GAP if name_key(word) in self._words and not ordinary else word
