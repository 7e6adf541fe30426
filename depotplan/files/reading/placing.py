"""Looks a network's places up, and opens its road map, as the choices and the settings ask."""

from dataclasses import replace
from pathlib import Path

from depotplan.files.reading.choices import Choices
from depotplan.geography.lanes import lanes_of
from depotplan.geography.looking_up import placed
from depotplan.geography.road_maps import load_road_map
from depotplan.model.network import Network
from depotplan.model.progress import Progress


def with_places(network: Network, choices: Choices, progress: Progress) -> Network:
    """A choice comes before a setting. Raises InputError for a country that there is not."""
    settings = network.settings
    country = choices.country or settings.country
    road_map = choices.road_map or settings.road_map
    if (country, road_map) != (settings.country, settings.road_map):
        network = replace(network, settings=replace(settings, country=country, road_map=road_map))
    return placed(network, progress)


def with_road_map(network: Network, workbook: Path | None, progress: Progress) -> Network:
    """A setting names the extract from the workbook's folder. Raises InputError if it cannot be used."""
    if not network.settings.road_map:
        return network
    folder = workbook.parent if workbook else Path.cwd()
    if workbook and workbook.is_dir():
        folder = workbook
    extract = str((folder / network.settings.road_map).absolute())
    load_road_map(extract, progress)
    network = replace(network, settings=replace(network.settings, road_map=extract))
    # Measured now, while the work can still be cancelled.
    lanes_of(network, progress)
    return network
