"""The configurations in deploy/, behind a real nginx and on a real JupyterHub."""

import os
import secrets
import sys
from importlib.util import find_spec
from pathlib import Path
from types import SimpleNamespace

import pytest
from playwright.sync_api import expect

import ifda_widgets as iw
from tests.browser.driver import Chart, Visitor, free_port, running, serving, settle, wait_until
from tests.browser.network import WEBSOCKET, ask

pytestmark = pytest.mark.browser
ROOT = Path(__file__).parents[2]

NGINX = """
daemon off;
master_process off;
pid nginx.pid;
events {{}}
http {{
    access_log off;
    client_body_temp_path body; proxy_temp_path proxy; fastcgi_temp_path fastcgi;
    uwsgi_temp_path uwsgi; scgi_temp_path scgi;
    server {{
        listen 127.0.0.1:{port};
        location / {{ return 404; }}
        {location}
    }}
}}
"""

# The shipped configuration, with two accounts that exist only here and homes in the test's folder.
HUB = """
import hmac
from jupyterhub.auth import Authenticator

load_subconfig({shipped!r})

class TwoAccounts(Authenticator):
    async def authenticate(self, handler, data):
        password = {passwords!r}.get(data["username"])
        if password and hmac.compare_digest(password, data["password"]):
            return data["username"]

c.JupyterHub.authenticator_class = TwoAccounts
c.Authenticator.allow_all = True
c.JupyterHub.spawner_class = "simple"
c.SimpleLocalProcessSpawner.home_dir_template = {homes!r}
c.Spawner.args = ["--allow-root"]
c.Spawner.env_keep = ["PATH", "PYTHONPATH", "LANG", "IFDA_CACHE_DIR"]
c.JupyterHub.bind_url = "http://127.0.0.1:{ports[0]}"
c.JupyterHub.hub_bind_url = "http://127.0.0.1:{ports[1]}"
c.ConfigurableHTTPProxy.api_url = "http://127.0.0.1:{ports[2]}"
c.ConfigurableHTTPProxy.command = [{proxy!r}]
"""


def move_delta(page, place):
    settle(page)
    page.get_by_role("slider", name="δ").fill(f"{place}")  # The knob's place is √δ.
    delta_is(page, place**2)


def delta_is(page, delta):
    Chart(page, "Accuracy against").until("now", f"rows => rows[0].delta === {delta:.3g}")


def kernel_of(page):
    return page.locator("meta[name=ifda-kernel]").get_attribute("content")


def test_the_manual_shows_the_tested_proxy_configuration():
    location = (ROOT / "deploy" / "nginx.conf").read_text("utf-8")
    assert f"```nginx\n{location}```" in (ROOT / "docs" / "publishing.md").read_text("utf-8")


def test_the_apps_behind_nginx(installed, page, tmp_path):
    program, port = installed("nginx"), free_port()
    flags = ("--base-url", "/ifda/", "--token", "open-sesame", "--pool", 0)
    with serving("app", *flags) as server:
        location = (ROOT / "deploy" / "nginx.conf").read_text("utf-8")
        location = location.replace("http://127.0.0.1:8866", server.url)
        (tmp_path / "nginx.conf").write_text(NGINX.format(port=port, location=location))
        with running([program, "-p", tmp_path, "-c", "nginx.conf", "-e", "stderr"], port) as proxy:
            for path in ("", "voila/render/weather.ipynb", "voila/tree"):
                assert ask(proxy, f"/ifda/{path}").headers["Location"].startswith("/ifda/login?")
            assert ask(proxy, "/ifda/voila/api/contents").status == 403
            assert ask(proxy, "/ifda/login").status == 403
            assert ask(server, "/ifda?token=x").headers["Location"] == "/ifda/?token=x"

            page.goto(f"{proxy.url}/ifda/?token=open-sesame")
            page.get_by_role("link", name="Your data").click()
            table = iw.datasets.make_simulation(n=12_000)
            iw.write_intervals(table, tmp_path / "large.csv")
            assert (tmp_path / "large.csv").stat().st_size > 2**20  # nginx's limit for a request.
            page.get_by_label("Upload a file").set_input_files(tmp_path / "large.csv")
            expect(page.get_by_text("12,000 rows").first).to_be_visible()
            page.get_by_role("button", name="Explore").click()
            move_delta(page, 0.4)
            channels = f"/ifda/api/kernels/{kernel_of(page)}/channels"
            assert ask(proxy, channels, **WEBSOCKET).status == 403
            page.get_by_role("link", name="All apps").click()
            page.get_by_role("button", name="Go on without saving").click()
            expect(page).to_have_url(f"{proxy.url}/ifda/")
            page.close()
            wait_until(lambda: not server.kernels(), "the kernel to end", 60)


@pytest.fixture
def hub(installed, missing, tmp_path):
    proxy = installed("configurable-http-proxy")
    for package in ("jupyterhub", "jupyter_server_proxy"):
        if not find_spec(package):
            missing(package)
    ports = set()
    while len(ports) < 3:
        ports.add(free_port())
    passwords = {name: secrets.token_hex(8) for name in ("student-1", "student-2")}
    settings = HUB.format(
        shipped=str(ROOT / "deploy" / "hub" / "jupyterhub_config.py"),
        passwords=passwords,
        homes=str(tmp_path / "{username}"),
        ports=sorted(ports),
        proxy=proxy,
    )
    (tmp_path / "hub.py").write_text(settings)
    command = [sys.executable, "-m", "jupyterhub", "-f", "hub.py"]
    search = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    with running(command, min(ports), tmp_path, PATH=search) as started:
        wait_until(lambda: started.answers() and "now running" in started.log, "the hub")
        started.passwords = passwords
        yield started
        print(started.log)  # Shown if the test fails.


def log_in(page, hub, name):
    page.goto(hub.url)
    page.get_by_label("Username").fill(name)
    page.get_by_label("Password").fill(hub.passwords[name])
    page.get_by_role("button", name="Sign in").click()


def test_two_students_on_a_hub(hub, browser, tmp_path, picture):
    empty = hub.megabytes()
    students = {name: Visitor(browser) for name in hub.passwords}
    for name, student in students.items():
        log_in(student.page, hub, name)
    for (name, student), place in zip(students.items(), (0.3, 0.4), strict=True):
        page, tutorial = student.page, "02_intervals_and_distance.ipynb"
        expect(page.locator(".jp-LauncherCard", has_text="IFDA apps")).to_be_visible()
        page.locator(".jp-DirListing-item", has_text=tutorial).dblclick()
        expect(page.locator(".jp-Notebook h1").first).to_contain_text("nterval")
        expect(page.locator("#jp-main-statusbar")).to_contain_text("Idle")
        copy = (tmp_path / name / "ifda-tutorials" / tutorial).read_text("utf-8")
        assert "<summary>Solution" not in copy
        picture(page, name)
        page.goto(f"{hub.url}/user/{name}/apps/")
        page.get_by_role("link", name="New York weather").click()
        move_delta(page, place)
        home = page.get_by_role("link", name="All apps")
        expect(home).to_have_attribute("href", f"/user/{name}/apps/")
    delta_is(students["student-1"].page, 0.09)
    print(f"The hub and two students take {hub.megabytes():.0f} MB; the hub alone, {empty:.0f}.")

    for name, other in (("student-1", "student-2"), ("student-2", "student-1")):
        kernel = f"apps/api/kernels/{kernel_of(students[other].page)}"
        for path in ("lab", "api/contents", "apps/", kernel):
            url = f"{hub.url}/user/{other}/{path}"
            navigating = {"Sec-Fetch-Mode": "navigate"}
            assert students[other].context.request.get(url, headers=navigating).status == 200
            assert students[name].context.request.get(url, headers=navigating).status == 403

    # Nor can one go round the hub, straight to the port of the other's apps.
    commands = [process.cmdline() for process in hub.family()]
    apps = [command for command in commands if "--base-url" in command and "app" in command]
    assert len(apps) == 2
    for command in apps:
        port, base = (command[command.index(flag) + 1] for flag in ("--port", "--base-url"))
        direct = SimpleNamespace(url=f"http://127.0.0.1:{port}")
        assert ask(direct, f"{base}/").headers["Location"].startswith(f"{base}/login?")

    for name, student in students.items():
        url = f"{hub.url}/user/{name}/apps/api/kernels/{kernel_of(student.page)}"
        student.page.close()
        get = student.context.request.get
        wait_until(lambda get=get, url=url: get(url).status == 404, "the kernel to end", 60)
        student.close()
        assert student.faults == []
