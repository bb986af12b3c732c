"""The example of Lin and Zhao (2019), Symmetry 11, 1238, and its extensions A1 to A4."""

from itertools import combinations

from tfls_desktop.domain.case import Case, LoadingStation, Service, Shipment, UnloadingStation, Yard

_YARDS = (
    Yard("K1", 3.5, 0.2, 0.5),
    Yard("K2", 4.0, 0.3, 0.4),
    Yard("K3", 3.8, 0.5, 0.2),
    Yard("K4", 4.5, 0.2, 0.3),
    Yard("K5", 3.6, 0.5, 0.3),
    Yard("K6", 4.3, 0.8, 0.5),
)
# K1→K2, K1→K3 and so on to K5→K6.
_CAPACITIES = (49, 33, 30, 25, 48, 44, 34, 31, 31, 39, 55, 34, 41, 33, 29)
_COMMODITIES = {"1": "Steel", "2": "Coal", "3": "Mineral"}
# Nij runs from Si to Tj. Each extension adds one more of the last four.
_VOLUMES = {
    "11": 150,
    "12": 35,
    "21": 15,
    "31": 10,
    "32": 20,
    "22": 56,
    "13": 165,
    "23": 32,
    "33": 12,
}
_BASE_COUNT = 5


def paper(extension: int) -> Case:
    yards = tuple(yard.name for yard in _YARDS)
    shipments = tuple(
        Shipment(f"N{ij}", f"S{ij[0]}", f"T{ij[1]}", float(_VOLUMES[ij]), _COMMODITIES[ij[0]])
        for ij in sorted(list(_VOLUMES)[: _BASE_COUNT + extension])
    )
    destinations = sorted({shipment.destination for shipment in shipments})
    return Case(
        loading_stations=(
            LoadingStation("S1", 100.0, yards=yards),
            LoadingStation("S2", 120.0, yards=yards),
            LoadingStation("S3", 80.0, yards=yards[2:]),
        ),
        unloading_stations=tuple(UnloadingStation(name, yards=yards) for name in destinations),
        yards=_YARDS,
        services=tuple(
            Service(first, last, float(capacity))
            for (first, last), capacity in zip(combinations(yards, 2), _CAPACITIES, strict=True)
        ),
        shipments=shipments,
    )
