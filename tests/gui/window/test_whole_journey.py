"""From a raw export with postcodes and no distances to a PDF that recommends a fourth depot, all by clicks."""

from datetime import date

import openpyxl

from depotplan.gui.places.placing import OFFER
from depotplan.gui.sites.dialog import SitesDialog
from depotplan.gui.sites.request import Search
from depotplan.gui.views.rate_form import RateForm
from tests.drawing.report.pdf_text import pages_of
from tests.gui.window.planner import LEFT

TOWNS = {
    "Leeds": "LS1 4AP",
    "Glasgow": "G1 1AA",
    "Edinburgh": "EH1 1AA",
    "Dundee": "DD1 1AA",
    "Bristol": "BS1 4DJ",
    "Reading": "RG1 1AA",
    "Derby": "DE1 1AA",
}


def write_export(path):
    book = openpyxl.Workbook()
    orders = book.active
    orders.title = "Sales"
    orders.append(["Invoice No", "Invoice Date", "Ship-to City", "Postcode", "Item Code", "Pallets", "Despatched From"])
    for line, (town, postcode) in enumerate([*TOWNS.items()] * 12):
        orders.append([line, date(2026, 1 + line % 12, 5), town, postcode, f"P-{line % 3}", 5 + line % 4, "Rugby DC"])
    depots = book.create_sheet("Depots")
    depots.append(["Depot", "Postcode", "Capacity", "Fixed cost"])
    for name, postcode in (("Rugby DC", "CV21 1AA"), ("Warrington DC", "WA1 1AA"), ("Swindon DC", "SN1 1AA")):
        depots.append([name, postcode, 600, 2000])
    book.save(path)
    return path


def test_an_order_export_becomes_a_report_on_a_fourth_depot(planner, choose_file):
    planner.open(write_export(planner.folder / "sales.xlsx"))
    planner.click(planner.window.notices.showing["places"].buttons[OFFER])
    planner.wait()
    planner.press("Solve")
    form = planner.dialog(RateForm)
    planner.qtbot.keyClicks(form.units["currency"], "GBP")
    assert form.units["distance_unit"].currentText() == "km"
    planner.qtbot.keyClicks(form.rate, "0.2")
    planner.click(form.use_button)
    planner.wait()
    assert planner.results.plan.complete

    planner.press("Find sites")
    sites = planner.dialog(SitesDialog)
    planner.qtbot.mouseClick(sites.form.tabs, LEFT, pos=sites.form.tabs.tabRect(Search.ONE_MORE).center())
    planner.click(sites.form.search_button)
    planner.wait()
    choose_file(planner.folder / "fourth depot.pdf")
    planner.click(sites.export_button)
    planner.wait()
    first_page = pages_of(planner.folder / "fourth depot.pdf")[0]
    assert "Open a new depot at Edinburgh." in first_page
