"""The pages, in the order of the sidebar."""

from dataclasses import dataclass

from tfls_desktop.gui.pages.bottlenecks import BottlenecksPage
from tfls_desktop.gui.pages.changes import ChangesPage
from tfls_desktop.gui.pages.data import DataPage
from tfls_desktop.gui.pages.details import DetailsPage
from tfls_desktop.gui.pages.overview import OverviewPage
from tfls_desktop.gui.pages.page import Page
from tfls_desktop.gui.pages.scenarios import ScenariosPage
from tfls_desktop.gui.pages.settings import SettingsPage
from tfls_desktop.gui.pages.shipments import ShipmentsPage
from tfls_desktop.gui.pages.start import StartPage
from tfls_desktop.gui.pages.trains import TrainsPage
from tfls_desktop.gui.state.session import Section
from tfls_desktop.i18n import Text


@dataclass(frozen=True, slots=True)
class Entry:
    title: Text
    icon: str
    page: type[Page]


SECTIONS = {
    Section.START: Entry(Text("Start"), "start", StartPage),
    Section.DATA: Entry(Text("Data"), "data", DataPage),
    Section.SETTINGS: Entry(Text("Settings"), "settings", SettingsPage),
    Section.OVERVIEW: Entry(Text("Overview"), "overview", OverviewPage),
    Section.TRAINS: Entry(Text("Trains"), "trains", TrainsPage),
    Section.SHIPMENTS: Entry(Text("Shipments"), "shipments", ShipmentsPage),
    Section.DETAILS: Entry(Text("More tables"), "report", DetailsPage),
    Section.CHANGES: Entry(Text("Changes"), "changes", ChangesPage),
    Section.BOTTLENECKS: Entry(Text("Bottlenecks"), "bottlenecks", BottlenecksPage),
    Section.SCENARIOS: Entry(Text("Scenarios"), "scenarios", ScenariosPage),
}
