import mimetypes
import re


def test_files_keep_their_types_whatever_the_system_says(demo_client, monkeypatch):
    wanted = {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml", ".woff2": "font/woff2"}
    mimetypes.guess_type("a.js")  # reads the system's types, which would undo what follows
    for suffix in wanted:
        monkeypatch.setitem(mimetypes.types_map, suffix, "text/plain")
    assert mimetypes.guess_type("a.js")[0] == "text/plain"
    library = re.search(r'src="(/_dash-component-suites/[^"]+\.js)"', demo_client.get("/").text)[1]
    for path in (
        library,
        "/assets/theme.js",
        "/assets/0-theme.css",
        "/assets/icon.svg",
        "/assets/fonts/inter.woff2",
    ):
        assert demo_client.get(path).mimetype == wanted[path[path.rindex(".") :]], path
    assert demo_client.get("/assets/nothing.js").mimetype == "application/json"
