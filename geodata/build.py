"""Build zones.geojson: Natural Earth's land, cut along the inner borders of entsoe-py's bidding zones.

Neither source is a dependency of Nordflow; README.md beside this file says how to get them.
"""

from pathlib import Path

import click
import geopandas as gpd
import shapely
from shapely.geometry.base import BaseGeometry

PLANE = "EPSG:3035"
SMALLEST_ISLAND = 25e6  # m²
TOLERANCE = 3000  # m
# Longitudes and latitudes. The first leaves out Svalbard and the Faroes; the second is all that a map shows.
MAINLAND = shapely.box(3.5, 54, 32, 71.5)
SURROUNDINGS = shapely.box(0, 51.5, 40, 71.5)
# West of a line through the Great Belt, which passes east of Langeland, Samsø and Anholt.
JUTLAND_SIDE = shapely.Polygon(
    [(7, 54), (10.85, 54), (10.85, 54.7), (11.02, 55.15), (10.8, 55.75), (12, 56.6), (12, 58), (7, 58)]
)
INNER_ZONES = {"Norway": ("NO1", "NO2", "NO3", "NO4", "NO5"), "Sweden": ("SE1", "SE2", "SE3", "SE4")}
COUNTRIES = {
    "Germany": "DE",
    "Estonia": "EE",
    "Lithuania": "LT",
    "Netherlands": "NL",
    "Poland": "PL",
    "Latvia": "LV",
    "Belarus": "BY",
    "Russia": "RU",
}


def projected(shape: BaseGeometry) -> BaseGeometry:
    return gpd.GeoSeries([shape], crs="EPSG:4326").to_crs(PLANE).iloc[0]


def land(shape: BaseGeometry) -> BaseGeometry:
    """Projected, and without its small islands."""
    parts = shapely.get_parts(projected(shape))
    return shapely.MultiPolygon([part for part in parts if part.area >= SMALLEST_ISLAND])


def split(country: BaseGeometry, outlines: dict[str, BaseGeometry]) -> dict[str, BaseGeometry]:
    """The country's land per zone. The sources' coasts differ, so land in no outline joins the nearest."""
    lines = shapely.union_all([country.boundary, *(outline.boundary for outline in outlines.values())])
    pieces = [
        p for p in shapely.get_parts(shapely.polygonize([lines])) if country.contains(p.point_on_surface())
    ]
    shapely.prepare(list(outlines.values()))
    owners = [min(outlines, key=lambda zone: outlines[zone].distance(p.point_on_surface())) for p in pieces]
    return {
        zone: shapely.union_all([p for p, owner in zip(pieces, owners, strict=True) if owner == zone])
        for zone in outlines
    }


def as_coverage(shapes: dict[str, BaseGeometry]) -> gpd.GeoSeries:
    """The same areas with the same vertices on both sides of each edge, and slivers given to a neighbour."""
    lines = shapely.union_all([shape.boundary for shape in shapes.values()], grid_size=1)
    pieces = gpd.GeoDataFrame(geometry=shapely.get_parts(shapely.polygonize([lines])), crs=PLANE)
    inside = pieces.representative_point()
    for name, shape in shapes.items():
        pieces.loc[inside.within(shape), "name"] = name
    large = pieces[pieces["name"].notna() & (pieces.area >= SMALLEST_ISLAND)]
    for index, sliver in pieces.geometry[pieces.area < SMALLEST_ISLAND].items():
        shared = large.boundary[large.intersects(sliver)].intersection(sliver.boundary).length
        pieces.loc[index, "name"] = large["name"][shared.idxmax()] if shared.any() else None
    return pieces.dissolve("name").geometry


def areas(atlas: Path, entsoe: Path) -> dict[str, BaseGeometry]:
    world = gpd.read_file(atlas, layer="countries").set_index("name").geometry
    nordic = {
        name: world[name].buffer(0) & MAINLAND for name in (*INNER_ZONES, "Denmark", "Finland", "Åland")
    }
    shapes = {
        "DK1": land(nordic["Denmark"] & JUTLAND_SIDE),
        "DK2": land(nordic["Denmark"] - JUTLAND_SIDE),
        "FI": land(nordic["Finland"] | nordic["Åland"]),
    }
    for country, zones in INNER_ZONES.items():
        files = {zone: entsoe / f"{zone[:2]}_{zone[2]}.geojson" for zone in zones}
        outlines = {
            zone: gpd.read_file(file).to_crs(PLANE).make_valid().union_all() for zone, file in files.items()
        }
        shapes |= split(land(nordic[country]), outlines)
    return shapes | {code: land(unwrapped(world[name]) & SURROUNDINGS) for name, code in COUNTRIES.items()}


def unwrapped(shape: BaseGeometry) -> BaseGeometry:
    """Russia crosses the date line, where its longitudes jump by a full turn."""
    return shapely.transform(shape, lambda xy: xy + (xy < -100) * [360, 0]).buffer(0)


@click.command(help=__doc__)
@click.argument("atlas", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.argument("entsoe", type=click.Path(exists=True, file_okay=False, path_type=Path))
def build(atlas: Path, entsoe: Path) -> None:
    coverage = as_coverage(areas(atlas, entsoe))
    simple = coverage.simplify_coverage(TOLERANCE).to_crs("EPSG:4326").reset_index(name="geometry")
    simple.to_file(Path(__file__).with_name("zones.geojson"), COORDINATE_PRECISION=3, RFC7946="YES")


if __name__ == "__main__":
    build()
