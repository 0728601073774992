import json

from dash import dcc, html
from dash_ag_grid import AgGrid
from plotly.io.json import to_json_plotly

from dashboard.ui.serialising import element, finished, to_json


def tree():
    cell = html.Td("<b>", style=None, **{"data-zone": "SE3", "aria-current": "true"})
    graph = dcc.Graph(id={"chart": "day"}, figure={"data": [{"y": [1.5, None]}]})
    return html.Div([cell, None, graph, dcc.Dropdown(["a"], "a"), AgGrid(id="grid", rowData=[])], tabIndex=0)


def test_components_are_written_as_dash_writes_them():
    expected = json.loads(to_json_plotly(tree()))
    assert json.loads(to_json(tree())) == expected
    assert json.loads(to_json([finished(tree())])) == [expected]
    assert (
        json.loads(to_json(element("Th", "SE3", scope="row"))) == html.Th("SE3", scope="row").to_plotly_json()
    )
