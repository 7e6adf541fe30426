"""Looks up towns drawn from the gazetteer itself: how long it takes, and how often a wrong match has no doubt."""

import argparse
import time
from collections.abc import Callable
from dataclasses import replace

import numpy as np
from measuring import peak_megabytes, print_row

from depotplan.geography.places import (
    Found,
    KnownDistances,
    Place,
    find_country,
    locate,
    nearest_town,
    propose_country,
    search,
)
from depotplan.geography.places.postcodes import postcodes_of
from depotplan.geography.places.sphere import km_apart, vectors
from depotplan.geography.places.towns import Towns, towns_of

RIGHT_WITHIN_KM = 15


def cpu_time(work: Callable[[], object]) -> str:
    start = time.process_time()
    work()
    return f"{time.process_time() - start:.2f} s"


def draw(towns: Towns, count: int, random: np.random.Generator) -> np.ndarray:
    """Larger towns are likelier, though far less than in proportion, so that many are small and have namesakes."""
    weight = np.sqrt(towns.population)
    return random.choice(len(towns), min(count, len(towns)), replace=False, p=weight / weight.sum())


def road_distances(points: np.ndarray, depots: int, random: np.random.Generator) -> KnownDistances:
    """From the first few places to the rest, in miles, with detours that vary as real ones do."""
    origin, destination = (index.ravel() for index in np.indices((depots, len(points) - depots)))
    straight = km_apart(points[origin], points[destination + depots])
    detour = 1.25 * np.exp(random.normal(0, 0.08, len(straight)))
    return KnownDistances(origin, destination + depots, np.round(straight * detour / 1.609))


def shares(locations: list[Found], points: np.ndarray) -> list[str]:
    found = vectors([one.latitude for one in locations], [one.longitude for one in locations])
    error = km_apart(found, points)
    doubted = np.array([bool(one.doubt) for one in locations])
    parts = [np.isfinite(error), error <= RIGHT_WITHIN_KM, doubted, (error > RIGHT_WITHIN_KM) & ~doubted]
    return [f"{part.mean():.1%}" for part in parts]


def accuracy(random: np.random.Generator) -> None:
    print_row("500 towns in", "Given", "Found", "Right", "In doubt or missing", "Wrong without a doubt")
    print_row(*["---"] * 6)
    for country in map(find_country, ["DE", "FR", "ES", "PL", "IN", "BR", "US", "GB"]):
        towns = towns_of(country)
        rows = draw(towns, 500, random)
        points = towns.points[rows]
        matches = [towns.match(row) for row in rows]
        names = [Place(match.name) for match in matches]
        regions = [Place(match.name, match.found_as.split(", ")[-2]) for match in matches]
        distances = road_distances(points, 5, random)
        print_row(country.name, "names", *shares(locate(names, country), points))
        print_row("", "and regions", *shares(locate(regions, country), points))
        print_row("", "and distances from 5", *shares(locate(names, country, distances), points))


def speed(random: np.random.Generator) -> None:
    country = find_country("US")
    print_row("Work", "CPU time")
    print_row("---", "---")
    print_row("The first name, which loads the United States", cpu_time(lambda: locate([Place("Waco")], country)))
    towns = towns_of(country)
    rows = draw(towns, 20_000, random)
    places = [Place(towns.match(row).name) for row in rows]
    distances = road_distances(towns.points[rows], 50, random)
    codes = [Place("Account", postcode=code) for code in postcodes_of(country).codes[::2][:20_000]]
    unknown = [replace(place, name=f"{place.name}qx") for place in places]
    print_row("20,000 names", cpu_time(lambda: locate(places, country)))
    print_row("20,000 names and a million distances", cpu_time(lambda: locate(places, country, distances)))
    print_row("20,000 postcodes", cpu_time(lambda: locate(codes, country)))
    print_row("20,000 misspelled names", cpu_time(lambda: locate(unknown, country)))
    print_row("Proposing the country", cpu_time(lambda: propose_country([place.name for place in places])))
    print_row(
        "Searching for each of S, Sp, Spr", cpu_time(lambda: [search(text, country) for text in ("S", "Sp", "Spr")])
    )
    print_row("The town nearest to a point", cpu_time(lambda: nearest_town(40, -100)))
    print(f"\nPeak memory: {peak_megabytes():.0f} MB\n")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=1)
    random = np.random.default_rng(parser.parse_args().seed)
    speed(random)
    accuracy(random)


if __name__ == "__main__":
    main()
