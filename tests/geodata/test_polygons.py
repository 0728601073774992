import geopandas
import pytest
import shapely

from dashboard.market.borders import DISTINCT_PAIRS
from dashboard.resources import GEODATA

TOWNS = {
    "DK1": [(9.4, 56.45), (10.39, 55.4)],  # Viborg, Odense
    "DK2": [(11.79, 55.44), (14.92, 55.12)],  # Ringsted, Bornholm
    "FI": [(23.76, 61.5), (25.73, 66.5)],  # Tampere, Rovaniemi
    "NO1": [(11.07, 60.79)],  # Hamar
    "NO2": [(7.8, 58.59)],  # Evje
    "NO3": [(9.69, 62.59)],  # Oppdal
    "NO4": [(25.51, 69.47)],  # Karasjok
    "NO5": [(6.42, 60.63)],  # Voss
    "SE1": [(20.23, 67.86)],  # Kiruna
    "SE2": [(14.64, 63.18)],  # Östersund
    "SE3": [(15.21, 59.27), (18.5, 57.5)],  # Örebro, Gotland
    "SE4": [(13.19, 55.7)],  # Lund
}


@pytest.fixture(scope="module")
def polygons():
    return geopandas.read_file(GEODATA / "zones.geojson").set_index("name").geometry


def test_towns_lie_in_their_zone_and_no_other(polygons):
    for zone, towns in TOWNS.items():
        for town in towns:
            assert list(polygons.index[polygons.contains(shapely.Point(town))]) == [zone]


def test_neighbours_share_their_edges(polygons):
    assert polygons.is_valid.all()
    assert polygons.is_valid_coverage()
    over_land = [pair.ends for pair in DISTINCT_PAIRS if pair.is_ac and not pair.touches("DK2")]
    assert [(one, other) for one, other in over_land if not polygons[one].touches(polygons[other])] == []
