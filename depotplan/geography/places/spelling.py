"""Keys that are equal for the usual spellings of one name, and the nearest spellings of a name that is unknown."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Sequence
from difflib import SequenceMatcher
from functools import lru_cache

import numpy as np

# Unicode does not split these into a letter and an accent.
_PLAIN_LETTERS = {"ł": "l", "ø": "o", "đ": "d", "ð": "d", "ı": "i", "ħ": "h", "æ": "ae", "œ": "oe", "þ": "th"}
_WRITTEN_OUT = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "ø": "oe", "å": "aa"})
_SILENT = re.compile("[\u0300-\u036f\u00ad'’‘ʻʼ`]")
_PUNCTUATION = re.compile(r"[^\w\n]+")
_SHORT_WORDS = {
    **dict.fromkeys(("saint", "sainte", "ste", "sankt", "sint"), "st"),
    "santa": "sta",
    "santo": "sto",
    "mount": "mt",
    "fort": "ft",
    "heights": "hts",
    "upon": "on",
    "north": "n",
    "south": "s",
    "east": "e",
    "west": "w",
}
_LONG_WORD = re.compile(rf"\b(?:{'|'.join(_SHORT_WORDS)})\b")
_KIND_OF_REGION = re.compile(
    r"\b(?:county|co|city|state|province|provincia|provincie|region|regione|departement|department|district|borough"
    r"|metropolitan|metropolitana|citta|royal|council|parish|kanton|canton|voivodeship|wojewodztwo|woj"
    r"|estado|comunidad|prefecture|oblast|lan|and|of|the|de|del|du|des|di|la|l|d)\b"
)
_MOST_COMPARED = 12
_LEAST_LIKENESS = 0.72


def _words(names: Iterable[str]) -> str:
    """One line of plain words for each name. Working on one text is many times as fast as name by name."""
    text = "\n".join(name.replace("\n", " ") for name in names).casefold()
    if not text.isascii():
        text = unicodedata.normalize("NFKD", text)
        for letter, plain in _PLAIN_LETTERS.items():
            text = text.replace(letter, plain)
    text = _SILENT.sub("", text).replace("&", " and ")
    return _PUNCTUATION.sub(" ", text)


def town_keys(names: Sequence[str]) -> list[str]:
    """Without case, accents, punctuation or spaces, and with Saint, Mount, Fort and the like cut short."""
    if not names:
        return []
    text = _LONG_WORD.sub(lambda word: _SHORT_WORDS[word[0]], _words(names))
    return text.replace(" ", "").split("\n")


@lru_cache(maxsize=4096)
def town_key(name: str) -> str:
    return town_keys([name])[0]


@lru_cache(maxsize=4096)
def region_key(name: str) -> str:
    """As `town_key`, and equal for "Co. Cork", "County Cork" and "Cork". CO alone is still Colorado."""
    words = _words([name])
    return town_key(_KIND_OF_REGION.sub("", words)) or town_key(words)


def written_out(name: str) -> str:
    """As typed on a keyboard without umlauts: "muenchen" for München."""
    return name.lower().translate(_WRITTEN_OUT)


def _trigrams(key: str) -> set[str]:
    padded = f"  {key} "
    return {padded[start : start + 3] for start in range(len(key) + 1)}


class NearSpellings:
    """Comparing spellings is slow, so only the keys that share the most runs of three letters are compared."""

    def __init__(self, keys: Iterable[str]) -> None:
        self._keys = list(keys)
        self._lengths = np.array([len(key) for key in self._keys])
        holders = defaultdict(list)
        for position, key in enumerate(self._keys):
            for trigram in _trigrams(key):
                holders[trigram].append(position)
        self._holders = {trigram: np.array(positions) for trigram, positions in holders.items()}

    def near(self, key: str) -> dict[str, float]:
        """The keys that are much like this one, each with its likeness from 0 to 1."""
        holders = [self._holders[trigram] for trigram in _trigrams(key) if trigram in self._holders]
        if not holders:
            return {}
        positions, shared = np.unique(np.concatenate(holders), return_counts=True)
        overlap = shared / (self._lengths[positions] + len(key))
        matcher = SequenceMatcher(b=key)
        near = {}
        for position in positions[np.argsort(-overlap, kind="stable")[:_MOST_COMPARED]]:
            matcher.set_seq1(self._keys[position])
            if matcher.quick_ratio() >= _LEAST_LIKENESS and matcher.ratio() >= _LEAST_LIKENESS:
                near[self._keys[position]] = matcher.ratio()
        return near
