"""What the app server gives out, to whom, and in what form."""

import gzip
import re

import nbformat
import pytest
from playwright.sync_api import expect

from tests.browser.driver import Visitor, serving, wait_until, write_notebook
from tests.browser.network import WEBSOCKET, ask

pytestmark = pytest.mark.browser
PICTURE = '<svg xmlns="http://www.w3.org/2000/svg" width="30" height="20"/>'


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    folder = tmp_path_factory.mktemp("lesson")
    (folder / "figures").mkdir()
    for name in ("figures/shown.svg", "figures/exam.svg", "notes.txt", "marks.csv"):
        (folder / name).write_text(PICTURE)
    (folder.parent / "outside.svg").write_text(PICTURE)
    text = '<img alt="Shown" src="figures/shown.svg"> [Notes](notes.txt) [Out](../outside.svg)'
    code = """import os, ipywidgets, voila.utils
open("marks.csv").close()
voila.utils.wait_for_request()
ipywidgets.Button(description="Asked " + os.environ["QUERY_STRING"].rpartition("=")[2])"""
    cells = [nbformat.v4.new_markdown_cell(text), nbformat.v4.new_code_cell(code)]
    nbformat.write(nbformat.v4.new_notebook(cells=cells), folder / "lesson.ipynb")
    with serving("app", folder / "lesson.ipynb", "--token", JUPYTER_TOKEN="") as running:
        wait_until(lambda: "is filled" in running.log and "to share" in running.log, "the link")
        running.link, running.token = re.search(r"(\S+token=(\w+))", running.log).groups()
        yield running


def test_the_printed_link_opens_the_app_and_nothing_answers_without_it(page, server):
    page.goto(f"{server.link}&group=blue")
    expect(page.get_by_role("button", name="Asked blue")).to_be_visible()
    assert page.get_by_alt_text("Shown").evaluate("picture => picture.naturalWidth") == 30
    kernel_id = page.locator("meta[name=ifda-kernel]").get_attribute("content")
    kernel = f"/api/kernels/{kernel_id}"
    for query in ("", "?token=wrong"):
        for path in ("/", "/voila/files/figures/shown.svg"):
            assert ask(server, path + query).headers["Location"].startswith("/login?")
        assert ask(server, kernel + query).status == 403
        assert ask(server, kernel + query, "DELETE").status == 403
        assert ask(server, f"/voila/api/shutdown/{kernel_id}{query}", "POST").status == 403
        assert ask(server, f"{kernel}/channels{query}", **WEBSOCKET).status == 403
        assert ask(server, f"/voila/query/{kernel_id}{query}", **WEBSOCKET).status == 302
    assert ask(server, f"{kernel}?token={server.token}").status == 200
    assert ask(server, f"{kernel}/channels?token={server.token}", **WEBSOCKET).status == 101
    page.close()
    wait_until(lambda: ask(server, f"{kernel}?token={server.token}").status == 404, "its end", 60)


def test_the_token_can_be_typed(browser, server, picture):
    visitor = Visitor(browser)
    page = visitor.page
    page.goto(f"{server.url}/?group=red")
    page.get_by_label("Token").fill("wrong")
    page.get_by_role("button", name="Enter").click()
    expect(page.get_by_role("alert")).to_contain_text("That is not the token")
    picture(page)
    page.get_by_label("Token").fill(server.token)
    page.get_by_role("button", name="Enter").click()
    expect(page.get_by_role("button", name="Asked red")).to_be_visible()
    visitor.close()
    assert ["403" in fault for fault in visitor.faults] == [True, True]


def test_only_the_files_that_the_notebook_refers_to_are_served(server):
    def status(name):
        return ask(server, f"/voila/files/{name}?token={server.token}").status

    assert [status(name) for name in ("figures/shown.svg", "notes.txt")] == [200, 200]
    for name in ("figures/exam.svg", "marks.csv", "lesson.ipynb", "../outside.svg", "figures"):
        assert status(name) == 403, name


def test_with_a_token_any_host_is_answered(server):
    path = f"/voila/files/notes.txt?token={server.token}"
    assert ask(server, path, Host="apps.example.org").status == 200


@pytest.mark.parametrize("name", ["lesson.ipynb", "marks.csv"])
def test_a_private_file_with_no_token_is_refused_to_other_hosts(name, page, tmp_path, picture):
    write_notebook(tmp_path / "lesson.ipynb", "print('x_min')")
    (tmp_path / "marks.csv").write_text("kind,x_min,x_max\na,1,2\nb,3,4")
    flags = ("--pool", 0, "--allow-host", "Apps.Example.org:443")
    with serving("app", tmp_path / name, *flags) as running:
        kernel_id = re.search('name="ifda-kernel" content="(.*?)"', running.get("/"))[1]
        kernel = f"/api/kernels/{kernel_id}"
        for host in ("localhost", "LocalHost:8866", "127.0.0.2", "[::1]:80", "apps.example.org"):
            assert ask(running, kernel, Host=host).status == 200, host
        for host in ("other.example.org:8866", "localhost.example.org", "192.0.2.7"):
            for path in ("/", kernel, "/voila/files/marks.csv", "/voila/static/voila.js"):
                refusal = ask(running, path, Host=host)
                assert refusal.status == 403
                assert f"--allow-host {host.split(':')[0]}<" in refusal.body.decode()
            assert ask(running, f"{kernel}/channels", Host=host, **WEBSOCKET).status == 403
        assert len(running.kernels()) == 1
        page.set_content(refusal.body.decode())
        picture(page)


def test_a_bundled_app_answers_any_host_and_alone_has_no_link_back():
    with serving("app", "playground", "--pool", 0) as running:
        answer = ask(running, "/", Host="apps.example.org")
    assert answer.status == 200
    assert b"All apps" not in answer.body


def test_scripts_come_compressed_and_only_once(browser, server):
    page = browser.new_page()  # Not a Visitor, whose watch on requests turns the cache off.
    requests = []
    page.on("request", lambda request: requests.append(request.url))

    def scripts():
        page.goto(server.link)
        expect(page.get_by_role("button", name="Asked")).to_be_visible()
        entries = page.evaluate("performance.getEntriesByType('resource').map(e => e.toJSON())")
        found = [entry for entry in entries if ".js" in entry["name"]]
        return [sum(e[size] for e in found) for size in ("transferSize", "decodedBodySize")]

    sent, size = scripts()
    assert 0 < sent < size / 3
    assert scripts()[0] == 0
    page.close()
    assert [url for url in requests if not url.startswith((server.url, "blob:", "data:"))] == []

    path = next(url for url in requests if url.endswith("/voila.js")).removeprefix(server.url)
    plain = ask(server, path).body
    assert gzip.decompress(ask(server, path, Accept_Encoding="gzip").body) == plain
    assert ask(server, "/voila/static/voila.js").body == plain
    html = ask(server, f"/?token={server.token}", Accept_Encoding="gzip").body
    assert b"ifda-kernel" in gzip.decompress(html)
