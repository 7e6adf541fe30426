"""The sample workbooks that ship with the program. `sample_data/make_samples.py` makes them."""

from dataclasses import dataclass
from pathlib import Path

from depotplan.files.writing.atomic import cannot_write, replacing
from depotplan.model.bundled import bundled
from depotplan.model.messages import InputError


@dataclass(frozen=True)
class Sample:
    name: str
    title: str
    description: str

    @property
    def path(self) -> Path:
        return bundled("sample_data", f"{self.name}.xlsx")


SAMPLES = {
    sample.name: sample
    for sample in (
        Sample(
            "ireland", "Ireland", "Four depots supply 200 real towns by road. Demands and distances are illustrative."
        ),
        Sample("hubs", "Plants and hubs", "Goods pass through hubs, with capacities, minimums and candidate sites."),
        Sample(
            "feed-merchant", "Feed merchant", "Three products over twelve months, with stock built up for the peak."
        ),
        Sample(
            "orders", "Order export", "A year's order lines, with the depot that shipped each. What could be saved?"
        ),
        Sample("six-towns", "Six towns", "Two depots and six towns: small enough to check by hand."),
        Sample("template", "Template", "The standard workbook to fill in, with a note on each column."),
    )
}


def copy_sample(name: str, path: Path) -> None:
    sample = SAMPLES.get(name.strip().lower())
    if sample is None:
        raise InputError(f'There is no sample named "{name}". Choose one of: {", ".join(SAMPLES)}.')
    if path.suffix.lower() != ".xlsx":
        raise cannot_write(path, "a workbook's name must end in .xlsx.")
    if not sample.path.is_file():
        raise InputError(f"The sample {sample.path} is missing. Install depotplan again.")
    with replacing(path, [each.path for each in SAMPLES.values()]) as temporary:
        temporary.write_bytes(sample.path.read_bytes())
