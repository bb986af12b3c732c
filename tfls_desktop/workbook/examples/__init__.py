"""The example cases that come with the program."""

from tfls_desktop.domain.case import Case
from tfls_desktop.i18n import tr
from tfls_desktop.workbook.examples.coal_district import coal_district
from tfls_desktop.workbook.examples.paper import paper

_PAPERS = ("paper", "paper-a1", "paper-a2", "paper-a3", "paper-a4")
EXAMPLES = (*_PAPERS, "coal-district")


def example_case(name: str) -> Case:
    """One of `EXAMPLES`. The invented names of `coal-district` follow the language."""
    if name not in EXAMPLES:
        raise ValueError(f"example must be one of {', '.join(EXAMPLES)}, not {name!r}")
    return paper(_PAPERS.index(name)) if name in _PAPERS else coal_district()


def example_summary(name: str) -> str:
    if name in _PAPERS:
        return tr("This is an example from Lin and Zhao (2019), Symmetry 11, 1238.")
    return tr(
        "This example is an invented coal district: three loading areas that supply power "
        "stations, steelworks and ports."
    )
