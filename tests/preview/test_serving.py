"""`propbook preview` as a process, asked over HTTP."""

import re
import socket
from html import unescape
from pathlib import Path
from urllib.parse import urljoin

import pytest
from PIL import Image

import propbook
from previewing import BOOK, CHART, MODEL, PAGE, PROJECT, TABLE, edit, previewing, wait_until
from propbook.preview import server

pytestmark = pytest.mark.lengthy

PLUGIN = """\
import pathlib, time
from propbook import Plugin, Quantity

class Spring(Plugin):
    name, title, version, source = "own-spring", "A spring", "1", "Hooke's law"
    inputs = [Quantity("x", symbol="x", label="Length", unit="m")]
    outputs = [Quantity("F", symbol="F", label="Force", unit="N")]

    def compute(self, x):
        while pathlib.Path("hold").exists():
            time.sleep(0.01)
        return {"F": 1234 * x}
"""


@pytest.fixture
def project(write):
    for name, text in PROJECT.items():
        write(name, text)
    return write


def crawl(preview):
    """Every file that the pages lead to, by its path. Each must be served."""
    found, waiting = {}, ["/html/index.html"]
    while waiting:
        if (path := waiting.pop()) not in found:
            response = found[path] = preview.get(path)
            assert response.status == 200, (path, preview.terminal)
            if path.endswith((".html", ".css")):
                links = re.findall(r'(?:href="|src="|url\("?)(?!data:|https?:)([^"#)]+)', response.text)
                waiting += [urljoin(path, unescape(link)) for link in links]
    return found


def test_every_link_leads_to_the_file_that_a_build_writes_and_the_build_finds_all_in_the_cache(
    project, run, tmp_path_factory
):
    project("line.yaml", CHART)
    project("book.yaml", BOOK.replace("forces.yaml", "forces.yaml, line.yaml") + "units: [si, us]\n")
    before = sorted(Path().rglob("*"))
    with previewing("book.yaml") as preview:
        served = crawl(preview)
        assert preview.interrupt() == 0
        assert "Traceback" not in preview.terminal
    assert sorted(Path().rglob("*")) == before
    assert {"/data/forces.csv", "/figures/line.png", "/us/html/figure-line.html", "/us/data/forces.csv"} <= set(served)

    ran = run("build", "book.yaml", "--format", "html", "-o", folder := tmp_path_factory.mktemp("edition"))
    assert "Writing the site" in ran.err
    assert "Computing" not in ran.err and "Drawing" not in ran.err
    for path, response in served.items():
        if not path.startswith("/preview/"):
            bar = rb'<link rel="stylesheet" href="/preview/.*preview\.js"></script>'
            assert re.sub(bar, b"", response.content, flags=re.S) == (folder / path[1:]).read_bytes(), path


def test_each_kind_of_file_is_watched_and_only_what_it_changes_is_computed(project):
    project("measured.csv", "x [m],F [N]\n1,4321\n2,8642\n")
    project("measured.yaml", "kind: table\ntitle: Measured\nfile: measured.csv\ncolumns: {F: {column: F}}\n")
    project("own.css", "h1 { color: teal; }")
    project("home.html", "<p>First home</p>")
    style = "style: {css: own.css, templates: {web/home.html: home.html}}\n"
    project("book.yaml", BOOK.replace("forces.yaml", "forces.yaml, measured.yaml") + style)
    propbook.build("book.yaml", formats="csv")
    with previewing("book.yaml") as preview:
        assert ">2468<" in preview.get().text
        assert "Computing" not in preview.terminal

        edit("spring.yaml", "1234", "1235")
        assert ">2470<" in preview.get().text
        assert re.findall(r"Computing (\w+)", preview.terminal) == ["forces"]
        for name, old, new, path in [
            ("measured.csv", "4321", "4329", "/data/measured.csv"),
            ("intro.md", "push", "pull", "/html/chapter-1.html"),
            ("own.css", "teal", "navy", "/html/site.css"),
            ("home.html", "First", "Second", "/html/index.html"),
            ("book.yaml", "Springs", "Coils", PAGE),
        ]:
            assert new not in preview.get(path).text
            edit(name, old, new)
            assert new in preview.get(path).text

        project("intro.md", "![A coil](coil.png)\n")
        assert "there is no file coil.png" in preview.get().text
        chapters = []
        for color in ("red", "blue"):
            Image.new("RGB", (2, 2), color).save("coil.png")
            chapters += re.findall(r"data:image/png[^\"]*", preview.get("/html/chapter-1.html").text)
        assert len(set(chapters)) == 2

        project("forces.tmp", TABLE.replace("Forces", "Renamed"))
        Path("forces.tmp").replace("forces.yaml")
        assert "Renamed" in preview.get().text

        project("home.html", "{{ nothing }}")
        assert "home.html:1:1: this template fails" in preview.get("/html/index.html").text
        assert "home.html:1:1" in preview.terminal
        assert preview.get().status == 200


def test_mistakes_stand_in_place_of_every_number_until_they_are_mended(write):
    with previewing("book.yaml") as preview:
        assert "there is no file book.yaml" in preview.get().text
        for name, text in PROJECT.items():
            write(name, text)
        assert ">2468<" in preview.get().text

        edit("forces.yaml", "columns:", "colums: # <script>alert(1)</script>\n ")
        page = preview.get()
        assert page.status == 500
        message = "forces.yaml:5:1: unknown key 'colums'. Did you mean 'columns'?"
        assert message in unescape(page.text)
        assert message in preview.terminal
        assert "&lt;script&gt;alert(1)" in page.text and "<script>alert" not in page.text
        assert ">2468<" not in page.text
        assert preview.get("/data/forces.csv").status == 500

        write("forces.yaml", TABLE.replace("to: 80", "to: 102"))
        page = preview.get()
        assert page.status == 200
        assert "<li>forces: 2 of its cells have no value." in page.text
        assert "warning: forces: 2 of its cells" in preview.terminal

        edit("book.yaml", ", items: [forces.yaml]", "")
        gone = preview.get()
        assert (gone.status, gone.headers["Location"]) == (302, "/html/index.html")


def test_a_save_during_a_build_is_not_lost_and_a_plugin_is_run_again(project):
    project("own.py", PLUGIN)
    project("forces.yaml", TABLE.replace("spring.yaml", "own-spring"))
    hold = project("hold", "")
    with previewing("book.yaml", "--plugin", "own.py") as preview:
        wait_until(lambda: "[1/1] Computing forces" in preview.ask("/preview/state.json").text)
        waiting = preview.ask(PAGE)
        assert waiting.status == 503 and "[1/1] Computing forces" in waiting.text
        edit("own.py", "1234", "1235")
        hold.unlink()
        assert ">2470<" in preview.get().text
        assert preview.terminal.count("Built in") == 1

        project("own.py", "raise SystemExit(3)")
        assert "SystemExit: 3" in preview.get().text
        project("own.py", PLUGIN)
        assert ">2468<" in preview.get().text


def test_only_the_books_files_are_served_and_only_under_the_loopback_names(write):
    write("spring.yaml", MODEL)
    write("in/forces.yaml", TABLE.replace("spring.yaml", "../spring.yaml"))
    with previewing("in/forces.yaml", "--root", ".", "--units", "us") as preview:
        assert preview.get("/").headers["Location"] == "/html/index.html"
        assert "F [lbf]" in preview.get("/data/forces.csv?query").text
        outside = ["/spring.yaml", "/in/forces.yaml", "/html/../spring.yaml", "/data/%2e%2e/spring.yaml", "/html/%00"]
        for path in [*outside, "/preview/bar.html", "/forces.pdf", "/figures/none.svg"]:
            assert preview.get(path).status == 404, path
        assert preview.ask("/html/index.html", Host="localhost:1").status == 200
        for host in ("example.invalid", "127.0.0.1.example.invalid", ""):
            assert preview.ask("/html/index.html", Host=host).status == 403
        assert preview.ask("/html/index.html", "POST").status == 501
        head = preview.ask("/html/index.html", "HEAD")
        assert (head.status, head.content, head.headers["Cache-Control"]) == (200, b"", "no-store")


def test_a_port_that_is_taken_is_passed_over_unless_it_was_asked_for(project, run, monkeypatch):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        monkeypatch.setattr(server, "USUAL_PORT", port)
        with server.serving(None, None) as url:
            assert re.fullmatch(r"http://127\.0\.0\.1:\d+/", url) and f":{port}/" not in url
        ran = run("preview", "book.yaml", "--port", port)
    assert ran.code == 2 and "Give another --port" in ran.err


@pytest.mark.parametrize(
    ("option", "value", "message"),
    [("--port", "70000", "no port 70000"), ("--units", "cgs", "no system of units"), ("--root", "none", "no folder")],
)
def test_a_wrong_argument_ends_the_command(project, run, option, value, message):
    ran = run("preview", "book.yaml", "--port", 0, option, value)
    assert (ran.code, ran.out) == (2, "")
    assert message in ran.err


@pytest.mark.parametrize(("is_terminal", "flags", "count"), [(1, [], 1), (1, ["--no-open"], 0), (0, [], 0)])
def test_a_browser_opens_only_from_a_terminal(project, run, monkeypatch, is_terminal, flags, count):
    opened = []

    def interrupted(rebuilder):
        wait_until(lambda: len(opened) >= count)
        raise KeyboardInterrupt

    monkeypatch.setenv("DISPLAY", "none")
    monkeypatch.setattr("webbrowser.open", opened.append)
    monkeypatch.setattr("sys.stdout.isatty", lambda: is_terminal)
    monkeypatch.setattr("propbook.preview.rebuilding.Rebuilder.run", interrupted)
    ran = run("preview", "book.yaml", "--port", 0, *flags)
    assert ran.code == 0
    assert opened == [ran.out.split()[1]] * count
