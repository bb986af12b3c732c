from itertools import pairwise

import pytest

from tests.analysis.small_cases import PRINTED, paper, train
from tests.report.results import railway
from tfls_desktop.domain.plan import Plan
from tfls_desktop.report.network import Tier, View, draw_network
from tfls_desktop.report.network.curves import polyline


def trains_drawn(diagram):
    return {(k.source.label, k.target.label): k for k in diagram.links if not k.local}


def test_the_printed_plan():
    lines = trains_drawn(draw_network(Plan(paper(), PRINTED)))
    assert {ends: (line.cars, line.trains) for ends, line in lines.items()} == {
        ("S1", "T1"): (150, {0}),
        ("K3", "K5"): (55, {1}),
        ("K2", "K5"): (25, {2}),
    }
    assert lines["S1", "T1"].width > lines["K3", "K5"].width > lines["K2", "K5"].width
    assert (lines["K3", "K5"].full, lines["S1", "T1"].full) == (True, False)


def test_a_filter_counts_only_its_own_cars():
    lines = trains_drawn(draw_network(Plan(paper(), PRINTED), View(origins=("S3",))))
    assert sum(line.cars for line in lines.values()) == sum(
        paper().shipment[name].volume for name in ("N31", "N32")
    )


def test_many_stations_are_grouped_until_an_area_is_chosen():
    plan = railway(6, 8)

    def loading(view):
        return [node for node in draw_network(plan, view).nodes if node.tier is Tier.LOADING]

    areas = loading(View())
    assert sorted(node.label for node in areas) == [f"Area {n} · 8 stations" for n in range(6)]
    assert len(loading(View(origins=areas[0].members))) == 8
    assert len(loading(View(grouped=False))) == 48


@pytest.mark.parametrize("grouped", [True, False])
def test_nothing_overlaps_or_leaves_the_page(grouped):
    diagram = draw_network(railway(12, 6), View(grouped=grouped))
    for tier in Tier:
        nodes = sorted((n for n in diagram.nodes if n.tier is tier), key=lambda node: node.y)
        assert all(b.y - a.y >= max(14, (a.height + b.height) / 2) for a, b in pairwise(nodes))
    points = [point for link in diagram.links for point in polyline(link.curve, 6)]
    assert all(0 < x < diagram.width and 0 < y < diagram.height for x, y in points)


def test_a_broken_plan_can_still_be_drawn():
    wrong = train("single", "S2", "T2", "N11"), train("multi", "K1", "K9", "N12", "N21")
    diagram = draw_network(Plan(paper(), (*wrong, train("direct", "S1", "T1", "N31"))))
    assert sorted(min(line.trains) for line in trains_drawn(diagram).values()) == [0, 1, 2]
    assert sum(node.unserved for node in diagram.nodes) == paper().shipment["N32"].volume
