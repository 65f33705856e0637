"""Takes people's names out of what others typed about them."""

import re
from collections.abc import Iterable

from accounts.names import name_key

GAP = "[name]"

_WORD = re.compile(r"[^\W\d_]{2,}")
_ADDRESS = r"[\w.+-]+@[\w.-]*\w"
_GAPS = re.compile(rf"{re.escape(GAP)}(?:[ -]{re.escape(GAP)})+")


def any_of(phrases: Iterable[str]) -> str:
    """A pattern for the longest of the phrases that stands there as whole words."""
    choices = "|".join(map(re.escape, sorted(filter(None, phrases), key=len, reverse=True)))
    return rf"(?<!\w)(?:{choices or '(?!)'})(?!\w)"


class Redactor:
    """Finds each word of a name whatever its case and accents, each phrase as a whole, and any e-mail address."""

    def __init__(self, names: Iterable[str], phrases: Iterable[str]) -> None:
        self._words: set[str] = set()
        self._phrases = re.compile(f"{_ADDRESS}|{any_of(phrases)}", re.IGNORECASE)
        for name in names:
            self.learn(name)

    def learn(self, name: str) -> None:
        """Particles such as "de" and "von" give nobody away, and are ordinary words too."""
        self._words.update(name_key(word) for word in _WORD.findall(name) if name.islower() or not word.islower())

    def redact(self, text: str) -> str:
        return _GAPS.sub(GAP, _WORD.sub(self._hide, self._phrases.sub(GAP, text)))

    def _hide(self, found: re.Match[str]) -> str:
        word = found[0]
        # A class with a He or a Do must not lose every "he" and "do".
        ordinary = (len(word) == 2 and word.islower()) or word == GAP[1:-1]
        return GAP if name_key(word) in self._words and not ordinary else word
