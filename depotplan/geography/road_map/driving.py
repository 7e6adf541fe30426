"""What OpenStreetMap's tags mean for a car: where it may go, in which direction, and how fast."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

Tags = Mapping[str, str]

# Usual speeds in km/h, stops included. The figures are those of the car profile of OSRM (project-osrm.org).
HIGHWAY_SPEEDS = {
    "motorway": 90,
    "motorway_link": 45,
    "trunk": 85,
    "trunk_link": 40,
    "primary": 65,
    "primary_link": 30,
    "secondary": 55,
    "secondary_link": 25,
    "tertiary": 40,
    "tertiary_link": 20,
    "unclassified": 25,
    "residential": 25,
    "road": 25,
    "living_street": 10,
    "service": 15,
}
FERRY_ROUTES = ("ferry", "shuttle_train")
# The classes that are drawn, the most important first. A road's rank is its position here.
MAIN_HIGHWAYS = ("motorway", "trunk", "primary", "secondary", "tertiary")
MINOR_RANK = len(MAIN_HIGHWAYS)

_SHARE_OF_LIMIT = 0.8
# A country lane often has the national limit, at which nobody can drive it.
_MOST_ABOVE_USUAL = 1.25
_KM_IN_MILE = 1.609344
_FERRY_SPEED = 15
_YARD_SPEED = 5
_YARDS = {"driveway", "parking_aisle", "drive-through"}
_UNPAVED_SPEED = 30
_UNPAVED = {"unpaved", "gravel", "dirt", "earth", "ground", "grass", "mud", "sand"}
# A road that is "for access only" counts as so slow that a route takes it only to reach a place that needs it.
_ACCESS_ONLY_SLOWDOWN = 20

# The most specific key decides.
_CAR_KEYS = ("motorcar", "motor_vehicle", "vehicle")
_ACCESS_KEYS = (*_CAR_KEYS, "access")
_ONEWAY_KEYS = ("oneway:motorcar", "oneway:motor_vehicle", "oneway")
_ACCESS_ONLY = {"destination", "delivery", "customers"}
_FORBIDDEN = {"no", "private", "permit", "agricultural", "forestry", "emergency", "military", "psv", "bus", "taxi"}
# Gates, toll booths and cattle grids let a car through unless they are tagged otherwise. These do not.
_SOLID_BARRIERS = {
    "block",
    "bollard",
    "bus_trap",
    "chain",
    "cycle_barrier",
    "debris",
    "fence",
    "jersey_barrier",
    "kissing_gate",
    "log",
    "motorcycle_barrier",
    "planter",
    "stile",
    "sump_buster",
    "turnstile",
    "wall",
}

# Every key that `rules_of` looks at. Ways that agree on these share their rules.
WAY_KEYS = frozenset(
    {*_ACCESS_KEYS, *_ONEWAY_KEYS, "highway", "route", "ferry", "foot", "bicycle", "duration", "junction", "area"}
    | {"maxspeed", "maxspeed:forward", "maxspeed:backward", "service", "surface", "tunnel"}
)


@dataclass(frozen=True)
class Rules:
    """Speeds are in km/h, and 0 where a car may not go. Forward is the order of the way's nodes."""

    forward_speed: float
    backward_speed: float
    rank: int = MINOR_RANK
    # Nobody's gate opens onto a motorway, a tunnel or a ferry.
    has_frontage: bool = False
    is_ferry: bool = False
    # The time of a whole crossing, which then replaces the speeds. 0 if it is not known.
    hours: float = 0.0


def rules_of(tags: Tags) -> Rules | None:
    """None for a way that is neither a road nor a car ferry. A private road is a road with no speed."""
    if tags.get("route") in FERRY_ROUTES:
        return _ferry_rules(tags)
    highway = tags.get("highway", "")
    if highway not in HIGHWAY_SPEEDS or tags.get("area") == "yes":
        return None
    forward, backward = _directions(tags)
    return Rules(
        forward_speed=_speed(tags, "forward") if forward else 0,
        backward_speed=_speed(tags, "backward") if backward else 0,
        rank=MAIN_HIGHWAYS.index(highway) if highway in MAIN_HIGHWAYS else MINOR_RANK,
        has_frontage=not highway.startswith("motorway") and tags.get("tunnel") != "yes",
    )


def stops_cars(tags: Tags) -> bool:
    """Whether a node with a barrier tag does."""
    access = _first_of(tags, _ACCESS_KEYS)
    if access:
        return _is_forbidden(access)
    return tags.get("barrier") in _SOLID_BARRIERS


def _ferry_rules(tags: Tags) -> Rules | None:
    if _is_forbidden(_first_of(tags, _ACCESS_KEYS)):
        return None
    names_cars = _first_of(tags, _CAR_KEYS) or tags.get("ferry") in HIGHWAY_SPEEDS
    names_others = "foot" in tags or "bicycle" in tags or tags.get("ferry") in ("footway", "tourist")
    if names_others and not names_cars:
        return None
    # A ferry that names nobody is kept: it can be used only if roads lead onto it at both ends.
    forward, backward = _directions(tags)
    return Rules(
        forward_speed=_FERRY_SPEED if forward else 0,
        backward_speed=_FERRY_SPEED if backward else 0,
        is_ferry=True,
        hours=_hours(tags.get("duration", "")),
    )


def _first_of(tags: Tags, keys: tuple[str, ...]) -> str:
    return next((tags[key] for key in keys if key in tags), "")


def _is_forbidden(access: str) -> bool:
    return all(value.strip() in _FORBIDDEN for value in access.split(";"))


def _directions(tags: Tags) -> tuple[bool, bool]:
    """Whether a car may go forward, and whether backward."""
    oneway = _first_of(tags, _ONEWAY_KEYS)
    # A reversible road changes direction by the hour, so neither can be relied on.
    if oneway == "reversible" or _is_forbidden(_first_of(tags, _ACCESS_KEYS)):
        return False, False
    if oneway in ("-1", "reverse"):
        return False, True
    if oneway:
        return True, oneway not in ("yes", "true", "1")
    is_implied = tags.get("junction") in ("roundabout", "circular") or tags.get("highway") == "motorway"
    return True, not is_implied


def _speed(tags: Tags, direction: str) -> float:
    speed: float = HIGHWAY_SPEEDS[tags["highway"]]
    limit = _speed_limit(_first_of(tags, (f"maxspeed:{direction}", "maxspeed")))
    if limit:
        speed = min(limit * _SHARE_OF_LIMIT, speed * _MOST_ABOVE_USUAL)
    if tags.get("surface") in _UNPAVED:
        speed = min(speed, _UNPAVED_SPEED)
    if tags.get("service") in _YARDS:
        speed = min(speed, _YARD_SPEED)
    if _ACCESS_ONLY.intersection(_first_of(tags, _ACCESS_KEYS).split(";")):
        speed /= _ACCESS_ONLY_SLOWDOWN
    return speed


def _speed_limit(text: str) -> float:
    """In km/h. 0 for "none", "signals", "DE:rural" and the like, which leave the usual speed."""
    match = re.match(r"(\d{1,3}(?:\.\d)?)\s*(mph)?", text)
    if not match:
        return 0
    return float(match[1]) * (_KM_IN_MILE if match[2] else 1)


def _hours(duration: str) -> float:
    """From minutes, hh:mm, hh:mm:ss or ISO 8601's PT1H30M. 0 for anything else."""
    forms = (
        r"(?P<minutes>\d+(\.\d+)?)( ?min\w*)?",
        r"(?P<hours>\d+):(?P<minutes>\d\d?)(:(?P<seconds>\d\d))?",
        r"P((?P<days>\d+)D)?T?((?P<hours>\d+)H)?((?P<minutes>\d+)M)?((?P<seconds>\d+)S)?",
    )
    hours_in = {"days": 24, "hours": 1, "minutes": 1 / 60, "seconds": 1 / 3600}
    for form in forms:
        if match := re.fullmatch(form, duration.strip()):
            return sum(float(count) * hours_in[unit] for unit, count in match.groupdict("0").items())
    return 0.0
