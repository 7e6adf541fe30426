"""The postcodes of one country, as people type them and as Excel damages them."""

import re
from bisect import bisect_left
from dataclasses import dataclass
from functools import cache, cached_property
from statistics import mode

import numpy as np

from depotplan.geography.places import archive
from depotplan.geography.places.countries import Country, find_country
from depotplan.geography.places.records import Match
from depotplan.geography.places.sphere import vectors
from depotplan.geography.places.towns import landmarks_of
from depotplan.model.arrays import Floats, Ints

# Two letters and a space are no country: DE 19901 is in Delaware.
_COUNTRY_FIRST = re.compile(r"([A-Z](?= )|[A-Z]{1,3}(?= ?[-–]))[ –-]+(\d{3}.*)")
# Where the list holds only the first part of a code, that part is the first group.
_FIRST_PART = {
    "CA": r"([A-Z]\d[A-Z])(?: ?\d[A-Z]\d)?",
    "GB": r"([A-Z]{1,2}\d[A-Z\d]?)(?: ?[\dO][A-Z]{2}| \d)?",
    "IE": r"([A-Z]\d[\dW])(?: ?[A-Z\d]{4})?",
    "MT": r"([A-Z]{3})(?: ?\d{4})?",
    "NL": r"(\d{4})(?: ?[A-Z]{2})?",
    "AR": r"[A-Z]?(\d{4})(?:[A-Z]{3})?",
    "US": r"(?:[A-Z]{2} )?(\d{3,5})(?: ?\d{4})??",
    "PT": r"(\d{4})(?: ?\d{3})?",
    "BR": r"(\d{4,5})(?: ?\d{3})??",
}
_NEAR_KM = 30
_USUAL_REACH_KM = 40
_RURAL_CANADA_KM = 400


@dataclass(frozen=True, slots=True)
class PostcodeArea:
    """`is_listed` is false where a neighbouring code stands in. Its addresses lie within `reach_km` of the match."""

    match: Match
    is_listed: bool
    reach_km: float

    @property
    def is_wide(self) -> bool:
        return self.reach_km > _USUAL_REACH_KM


def split_country(text: str) -> tuple[Country | None, str]:
    """Germany and 80331, for D-80331."""
    parts = _COUNTRY_FIRST.fullmatch(text.strip().upper())
    country = find_country(parts[1]) if parts else None
    return (country, parts[2]) if parts and country else (None, text)


class Postcodes:
    def __init__(self, country: Country) -> None:
        self._country = country
        self.codes = archive.read_lines(f"{country.code}/postcodes")

    def code_of(self, text: str) -> str:
        """In the form of the list, or empty if the text is no postcode of this country."""
        text = re.sub(r"(?<=\d)[.,]0{1,2}$| CEDEX.*", "", text.strip().upper())
        text = " ".join(re.findall(r"[^\W_]+", text))
        digits = self._country.postcode_digits
        if digits:
            text = text.removeprefix(self._country.code).strip()
        if pattern := _FIRST_PART.get(self._country.code):
            parts = re.fullmatch(pattern, text)
            text = parts[1] if parts else ""
        text = text.replace(" ", "")
        if not digits:
            return text
        length = self.usual_length if pattern else digits
        # Excel drops leading zeros, of which a code has at most two.
        if not text.isdecimal() or not length - 2 <= len(text) <= length:
            return ""
        return text.zfill(length)[: self.usual_length]

    @cached_property
    def usual_length(self) -> int:
        return mode(map(len, self.codes))

    def has(self, code: str) -> bool:
        row = bisect_left(self.codes, code)
        return row < len(self.codes) and self.codes[row] == code

    def find(self, text: str) -> PostcodeArea | None:
        code = self.code_of(text)
        row = self._row_for(code) if code else None
        if row is None:
            return None
        listed = self.codes[row]
        km, towns = self._nearest_towns
        # The British list also holds the codes of Jersey, which is near no British town.
        near = f", near {landmarks_of(self._country).match(towns[row]).found_as}" if km[row] < _NEAR_KM else ""
        latitude, longitude = self._degrees[:, row].tolist()
        match = Match(listed, f"postcode {listed}{near}", latitude, longitude)
        is_rural_canada = self._country.code == "CA" and listed[1] == "0"
        return PostcodeArea(match, listed == code, _RURAL_CANADA_KM if is_rural_canada else _USUAL_REACH_KM)

    def _row_for(self, code: str) -> int | None:
        """Failing the code itself, the one beside it in the list, since codes that start alike lie close together."""
        row = bisect_left(self.codes, code)
        if self.has(code):
            return row
        # Brazil's list has only the first code of each town, whose other codes may differ from the second digit on.
        shared = 1 if self._country.code == "BR" else max(len(code) - 2, 2)
        for beside in (row - 1, row):
            if 0 <= beside < len(self.codes) and self.codes[beside][:shared] == code[:shared]:
                return beside
        return None

    @cached_property
    def _degrees(self) -> Floats:
        steps = archive.read_numbers(f"{self._country.code}/points", 2)
        return np.cumsum(steps, axis=1) / archive.STEPS_IN_A_DEGREE

    @cached_property
    def _nearest_towns(self) -> tuple[Floats, Ints]:
        return landmarks_of(self._country).nearest(vectors(*self._degrees))


@cache
def postcodes_of(country: Country) -> Postcodes | None:
    return None if country.postcode_digits is None else Postcodes(country)
