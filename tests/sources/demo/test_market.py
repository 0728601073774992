"""The datasets are one market: each figure can be recomputed from the others."""

from datetime import date

import numpy as np
import pyarrow as pa
import pytest
from scipy.optimize import linprog

from dashboard.market import calendar, datasets
from dashboard.market.borders import BORDERS
from dashboard.market.calendar import DAY, Span
from dashboard.market.cnecs import classified, earlier_reference
from dashboard.market.zones import REAL_ZONES, ZONES, balance_groups
from dashboard.sources.demo import DemoSource, backups

TUESDAY = date(2026, 3, 10)
PTDFS = [f"ptdf_{zone}" for zone in ZONES]
BALANCES = np.array([[zone in group for zone in ZONES] for group in balance_groups()], float)
SKAGERRAK = ("DK1_SK", "NO2_SK")
BACKUPS = [backup for n in range(20) for backup in backups(TUESDAY + n * DAY)]
MTUS = {
    "hourly": calendar.parse_mtu(date(2025, 6, 2), "13:00"),
    "quarter": calendar.parse_mtu(TUESDAY, "18:15"),
    "spanning": next(backup.mtu for backup in BACKUPS if backup.is_spanning),
    "copied": next(backup.mtu for backup in BACKUPS if not backup.is_spanning),
}


@pytest.fixture(params=MTUS)
def mtu(request):
    return MTUS[request.param]


@pytest.fixture
def rows(frame, mtu):
    return classified(frame(datasets.SHADOW_PRICES, mtu))


def by_subject(rows, role, column):
    once = earlier_reference(rows)
    return once[once["role"] == role].set_index("subject")[column]


def highest(rows, objective, bounds=(None, None)):
    limits = rows[rows["significant"] & (rows["cneStatus"] == "OK")]
    found = linprog(-objective, limits[PTDFS], limits["ram"], BALANCES, np.zeros(len(BALANCES)), bounds)
    assert found.success
    return -found.fun


def test_figures_are_rounded_and_add_up_to_ram(rows):
    ram = rows.eval("fmax - frm - fall + fnrao + amr - aac - iva")
    assert (ram == rows["ram"]).all()
    assert (ram >= 0).all()
    assert (rows[["ram", "fmax", "fall", "fref", "minFlow", "maxFlow"]] % 1 == 0).all(axis=None)
    assert rows[PTDFS].equals(rows[PTDFS].round(5))


def test_min_and_max_flows_are_scipys(rows):
    for _, row in rows.sample(8, random_state=1).iterrows():
        ptdf = row[PTDFS].to_numpy(float)
        assert row["maxFlow"] == pytest.approx(row["fall"] + highest(rows, ptdf), abs=0.51)
        assert row["minFlow"] == pytest.approx(row["fall"] - highest(rows, -ptdf), abs=0.51)


def test_the_non_redundant_rows_alone_give_the_domain(rows):
    for objective in np.random.default_rng(0).normal(size=(3, len(ZONES))):
        assert highest(rows[rows["nonRedundant"]], objective) == pytest.approx(highest(rows, objective))


def test_max_exchanges_are_scipys(frame, mtu, rows):
    published = frame(datasets.MAX_EXCHANGES, mtu).iloc[0]
    for name in ("SE2-SE3", "NO2-NO1", "FI-SE1"):
        border = BORDERS[name]
        bounds = [(None, None) if zone in border.ends else (0, 0) for zone in ZONES]
        export = np.array([zone == border.origin for zone in ZONES], float)
        assert published[border.column] == pytest.approx(highest(rows, export, bounds), abs=0.51)


def test_the_small_tables_repeat_the_system_rows(frame, mtu, rows):
    extremes = frame(datasets.MAX_NET_POSITIONS, mtu).iloc[0]
    positions = frame(datasets.NET_POSITIONS, mtu).iloc[0]
    for zone, row in by_subject(rows, "net_position", ["minFlow", "maxFlow", "flowFb"]).iterrows():
        assert [extremes[f"min_{zone}"], extremes[f"max_{zone}"], positions[f"hub_{zone}"]] == list(row)
    maxima = frame(datasets.MAX_BORDER_FLOW, mtu).iloc[0]
    flows = frame(datasets.BORDER_FLOWS, mtu).iloc[0]
    borders = by_subject(rows, "border", ["maxFlow", "flowFb"])
    for border in BORDERS.values():
        column = "border_" + "_".join(zone.replace("_", "") for zone in border.cnec_ends)
        assert [maxima[border.column], flows[column]] == list(borders.loc["-".join(border.cnec_ends)])


def test_the_result_lies_in_the_domain_and_only_full_rows_have_a_price(rows):
    positions = by_subject(rows, "net_position", "flowFb")[list(ZONES)].to_numpy()
    sent = -min(positions[list(ZONES).index(end)] for end in SKAGERRAK)
    lost = [0.029 * sent if group == SKAGERRAK else 0 for group in balance_groups()]
    assert sent > 0
    assert -BALANCES @ positions == pytest.approx(lost, abs=0.02)
    assert rows["flowFb"].to_numpy() == pytest.approx(rows[PTDFS] @ positions + rows["fall"], abs=0.51)
    margin = rows.eval("ram - flowFb + fall")
    assert (margin[rows["significant"]] >= 0).all()
    binding = rows["shadowPrice"].notna()
    assert binding.any()
    assert (rows["shadowPrice"][binding] > 0).all()
    assert (margin[binding] == 0).all()
    assert rows["nonRedundant"][binding].all()


def test_what_leaves_a_zone_over_its_borders_is_its_net_position(rows):
    flows, positions = by_subject(rows, "border", "flowFb"), by_subject(rows, "net_position", "flowFb")
    for zone in REAL_ZONES:
        leaving = [
            name for name in flows.index if name.startswith(f"{zone}-") and name.split("-")[1] in ZONES
        ]
        assert flows[leaving].sum() == pytest.approx(positions[zone], abs=len(leaving) / 2 + 0.3)


def test_shadow_prices_explain_the_spreads(source, mtu, rows):
    prices = source.prices(mtu)
    for zone in set(REAL_ZONES) - {"DK1"}:
        explained = (rows["shadowPrice"] * (rows["ptdf_SE2"] - rows[f"ptdf_{zone}"])).sum()
        assert prices[zone] - prices["SE2"] == pytest.approx(explained, abs=1e-4)


def test_it_publishes_energinets_zones_in_cents(source, frame, mtu):
    published = frame(datasets.PRICES, mtu).set_index("zone")["price"]
    assert list(published.index) == ["DK1", "DK2", "NO2", "SE3", "SE4", "DE"]
    exact = source.prices(mtu)
    assert published.drop("DE").to_dict() == {zone: round(exact[zone], 2) for zone in published.index[:-1]}


def test_a_links_limit_binds_as_a_branch_row_that_makes_its_allocation_row_redundant(frame):
    rows = frame(datasets.SHADOW_PRICES, MTUS["quarter"]).set_index("cnecName")
    limit = rows.loc["Demo Estlink limit FI-EE"]
    assert list(limit[["cnecType", "biddingZoneFrom", "biddingZoneTo"]]) == ["BRANCH", "FI", "FI"]
    assert limit[PTDFS][limit[PTDFS] != 0].to_dict() == {"ptdf_FI_EL": -1}
    assert limit["shadowPrice"] > 0
    assert not rows.loc["AC_Minimum_FI_EL", "nonRedundant"]


def test_a_day_that_was_stored_without_losses_stays_without():
    def ends_after(stored):
        held = pa.table({"cnecName": [f"NetPosition_{end}" for end in SKAGERRAK], "flowFb": stored})
        row = DemoSource(lambda day, columns: held).fetch(datasets.NET_POSITIONS, MTUS["quarter"]).rows
        return sum(row[f"hub_{end}"][0].as_py() for end in SKAGERRAK)

    assert ends_after([500.0, -500.0]) == 0
    assert ends_after([485.5, -500.0]) < -1


def test_the_grid_models_figures_agree(frame):
    mtu = MTUS["quarter"]
    rows = frame(datasets.FINAL_DOMAIN, mtu)
    reference = frame(datasets.REFERENCE_NET_POSITIONS, mtu).filter(like="globalNetPosition_").iloc[0]
    forecast = frame(datasets.CGM_FORECAST, mtu).iloc[0]
    assert rows["fref"].to_numpy() == pytest.approx(
        rows[PTDFS] @ reference.to_numpy() + rows["fall"], abs=0.51
    )
    for zone in ("FI", "SE3", "NO2"):
        abroad = rows.set_index("cnecName")["fall"].get(f"Border_CNEC_{zone}-{zone}_NSL", 0)
        surplus = -forecast[f"generation_{zone}"] - forecast[f"verticalLoad_{zone}"] - abroad
        assert surplus == pytest.approx(reference[f"globalNetPosition_{zone}"], abs=1)
    assert forecast["verticalLoad_SvK"] == forecast.filter(like="verticalLoad_SE").sum()


def test_a_day_looks_nordic(source, frame):
    rows = classified(frame(datasets.SHADOW_PRICES, Span.of_days(TUESDAY)))
    per_mtu, cnecs = rows.groupby("dateTimeUtc"), rows[rows["role"] == "cnec"]
    assert 850 < per_mtu.size().median() < 950
    assert 110 < per_mtu["nonRedundant"].sum().median() < 160
    assert 5 <= per_mtu["shadowPrice"].count().median() <= 15
    assert cnecs.dropna(subset="shadowPrice")["biddingZoneFrom"].nunique() >= 4
    assert 0.1 < (cnecs["ram"] < 0.7 * cnecs["fmax"]).mean() < 0.5
    assert (rows["tso"][rows["role"].isin(["border", "net_position"])] == "").all()
    exports = rows[rows["role"] == "net_position"].groupby("subject")["flowFb"].mean()
    assert min(exports[["SE1", "SE2", "NO4"]]) > 0 > max(exports[["SE4", "NO1"]])
    night, evening = (source.prices(calendar.parse_mtu(TUESDAY, clock)) for clock in ("03:00", "18:15"))
    assert evening["SE4"] > night["SE4"]
    assert evening["SE4"] > evening["SE1"] + 10


def test_the_quarters_of_an_hour_share_a_domain_but_not_a_result(frame):
    quarters = [frame(datasets.SHADOW_PRICES, calendar.parse_mtu(TUESDAY, t)) for t in ("07:00", "07:45")]
    differing = [name for name in quarters[0] if not quarters[0][name].equals(quarters[1][name])]
    assert differing == ["id", "dateTimeUtc", "flowFb", "shadowPrice"]


@pytest.mark.parametrize(
    ("dataset", "day"), [(datasets.PRELIMINARY_DOMAIN, TUESDAY), (datasets.FINAL_DOMAIN, TUESDAY - DAY)]
)
def test_another_domain_differs_but_keeps_its_identifiers(frame, dataset, day):
    final = frame(datasets.FINAL_DOMAIN, MTUS["quarter"]).set_index("mrId")
    other = frame(dataset, calendar.parse_mtu(day, "18:15")).set_index("mrId")
    both = final.index.intersection(other.index)
    assert 800 < len(both) < len(final.index.union(other.index))
    assert final["cnecName"][both].equals(other["cnecName"][both])
    assert (final["ram"][both] != other["ram"][both]).mean() > 0.5
