"""What the app refuses, and what it leaves behind. All goes to a server that the test started."""

import io
import json
import signal
import socket
import time
import tomllib
import zipfile
from urllib.parse import urlsplit

import psutil
import pytest

from fishstock.readers.files import MOST_BYTES
from tests.app.app_process import TIMEOUT, start_app
from tests.cli.test_commands import cli
from tests.made_up import write_catches

CATCH = "year,catch\n" + "".join(f"{year},{year - 1900}\n" for year in range(2000, 2012))
SECRET = "Private pollock"


def zipped(files):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return packed.getvalue()


@pytest.fixture
def app_with_data(app):
    """The app with work in it, which must be just the same after the test."""
    app.upload({"mine.csv": CATCH})
    before = app.saved()
    assert set(before) == {"mine.csv", "study.toml"}
    yield app
    assert app.saved() == before


@pytest.mark.slow
def test_it_listens_on_loopback_only(app):
    family = [process := psutil.Process(app.process.pid), *process.children(recursive=True)]
    listening = [c for each in family for c in each.net_connections() if c.status == "LISTEN"]
    assert [tuple(c.laddr) for c in listening] == [("127.0.0.1", urlsplit(app.address).port)]


def test_nothing_is_answered_without_the_token(app_with_data):
    token = urlsplit(app_with_data.address).path.strip("/")
    assert len(token) >= 32
    assert app_with_data.ask(f"/{token}/data").status == 200
    for start in ("", "/x", f"/{token[:-1]}", f"/{token}x", f"/{token.swapcase()}", "/%C3%A9"):
        for path in ("/", "/data", "/download/study.zip", "/static/app.js"):
            answer = app_with_data.ask(start + path)
            assert answer.status == 403
            assert token not in answer.text + str(answer.headers)
        assert app_with_data.ask(f"{start}/data", "POST", '{"action": "start-again"}').status == 403


@pytest.mark.parametrize(
    ("header", "value"),
    [
        ("Host", "other.invalid:PORT"),
        ("Host", "localhost:PORT"),
        ("Host", "127.0.0.1:1"),
        ("Host", "127.0.0.1:PORT.other.invalid"),
        ("Origin", "http://other.invalid"),
        ("Origin", "http://127.0.0.1:1"),
        ("Origin", "https://127.0.0.1:PORT"),
        ("Origin", "null"),
    ],
)
def test_another_host_name_or_origin_is_refused_even_with_the_token(app_with_data, header, value):
    url = urlsplit(app_with_data.address)
    foreign = {header: value.replace("PORT", str(url.port))}
    assert app_with_data.ask("download/study.zip", **foreign).status == 403
    assert app_with_data.act("start-again", **foreign).status == 403
    assert app_with_data.ask("data", Host=url.netloc, Origin=f"http://{url.netloc}").status == 200


@pytest.mark.parametrize("origin", ["http://other.invalid", "http://OWN"])
def test_every_websocket_is_refused(app, origin):
    answer = app.ask(
        "data",
        Connection="Upgrade",
        Upgrade="websocket",
        Sec_WebSocket_Version="13",
        Sec_WebSocket_Key="AAAAAAAAAAAAAAAAAAAAAA==",
        Origin=origin.replace("OWN", urlsplit(app.address).netloc),
    )
    assert answer.status == 403


def test_pages_may_load_nothing_from_elsewhere_nor_be_framed(app):
    headers = app.ask("data").headers
    assert "default-src 'none'" in headers["Content-Security-Policy"]
    assert "frame-ancestors 'none'" in headers["Content-Security-Policy"]
    assert headers["Referrer-Policy"] == "same-origin"


def test_only_its_own_files_are_served(app_with_data):
    for path in (
        "static/../access_check.py",
        "static/%2e%2e/access_check.py",
        "download/..%2fx",
        "download/x",
    ):
        assert app_with_data.ask(path).status == 404


def test_only_an_offered_field_can_be_set(app_with_data):
    change = json.dumps({"field": "catch", "texts": ["other.csv"]})
    assert app_with_data.ask("data", "POST", change).status == 422
    assert app_with_data.ask("data", "POST", "[1").status == 400


@pytest.mark.parametrize(
    "line",
    [
        "catch = FILE",
        "CATCH = FILE",
        "stocks = FILE",
        "index = FILE",
        'index = ["catch.csv", FILE]',
        "index-se = FILE",
        "stock.Cod.catch = FILE",
        "stock.Cod.Lengths = FILE",
        "stock.Cod.weights = FILE",
        "stock.Cod.index = FILE",
        "stock.Cod.index_se = [FILE]",
        "report.logo = FILE",
    ],
)
def test_an_uploaded_study_can_name_no_other_file(app_with_data, tmp_path, line):
    outside = write_catches(tmp_path / "outside.csv", [SECRET])
    climbing = "../" * 12 + str(outside)
    for name in (outside, climbing, climbing.replace("/", "\\"), "~/outside.csv", "mine.csv"):
        answer = app_with_data.upload(
            {"s.toml": line.replace("FILE", f"'{name}'"), "catch.csv": CATCH}
        )
        assert answer.status == 422
        assert "which was not uploaded" in answer.text
        assert SECRET not in answer.text


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ('report.templates = "."', "`templates` can hold code"),
        ("[Report]\nTemplates = FILE", "`templates` can hold code"),
        ("method.cmsy.network = FILE", "`cmsy.network` names a file"),
        ('method.cmsy.network = "catch.csv"', "`cmsy.network` names a file"),
        ("stock.Cod.method.bsm.network = FILE", "`bsm.network` names a file"),
        ('method.boxes.register_file = "x"', "`boxes.register_file` names a file"),
        ("method.boxes.port = FILE", "`boxes.port` names a file"),
        ('method.boxes.port = "site"', "`boxes.port` names a file"),  # beside the app's start
        ("stock.Cod.advice.ices_rb.script = FILE", "`ices_rb.script` names a file"),
        ('original = "run.R"', "`original` is not a known key"),
        ('method.cmsy.original = "run.R"', "cmsy has no setting 'original'"),
    ],
)
def test_an_uploaded_study_can_name_no_templates_network_or_script(
    app_with_data, tmp_path, line, words
):
    (outside := tmp_path / "outside").write_text(SECRET)
    study = 'catch = "catch.csv"\n' + line.replace("FILE", f"'{outside}'")
    files = {"s.toml": study, "catch.csv": CATCH, "run.R": "stop()"}
    for answer in (app_with_data.upload(files), app_with_data.upload({"s.zip": zipped(files)})):
        assert answer.status == 422
        assert words in answer.text


def test_a_plugin_s_plain_text_is_allowed(app):
    study = 'catch = "data/catch.csv"\nmethod.boxes.port = "North/South"'
    assert app.upload({"s.toml": study, "catch.csv": CATCH}).status == 200
    assert tomllib.loads(app.saved()["study.toml"].decode())["catch"] == "catch.csv"


def test_a_name_leads_nowhere_else_and_a_link_is_plain_text(app, tmp_path):
    outside, target = write_catches(tmp_path / "outside.csv", [SECRET]), tmp_path / "made.csv"
    link = zipfile.ZipInfo("link.csv")
    link.create_system, link.external_attr = 3, 0o120777 << 16
    files = {"s.toml": 'catch = "made.csv"', "../" * 12 + str(target): CATCH, link: str(outside)}
    assert app.upload({"s.zip": zipped(files)}).status == 200
    assert app.upload({str(tmp_path / "other.csv"): CATCH, "..\\.third.csv": CATCH}).status == 200
    saved = app.saved()
    assert set(saved) == {"study.toml", "made.csv", "link.csv", "other.csv", "third.csv"}
    assert saved["link.csv"] == str(outside).encode()
    assert list(tmp_path.iterdir()) == [outside]


def test_uploads_have_the_readers_limits(app_with_data):
    def refused(answer, words):
        assert answer.status == 422
        assert words in answer.text

    large = f"upload?name=big.csv&size={MOST_BYTES + 1}"
    refused(app_with_data.ask(large, "POST", b""), f"big.csv: has {MOST_BYTES + 1:,} bytes")
    refused(app_with_data.ask("upload?name=a.csv&size=2", "POST", b"12345"), "changed while")
    refused(app_with_data.ask("upload?name=a.csv&size=9", "POST", b"12345"), "did not arrive whole")
    many = {"s.toml": "", **{f"{n}.csv": "" for n in range(500)}}
    refused(app_with_data.upload({"s.zip": zipped(many)}), "has 501 files")
    twice = {"s.toml": "", "a/catch.csv": CATCH, "b/catch.csv": CATCH}
    refused(app_with_data.upload({"s.zip": zipped(twice)}), "two files are named 'catch.csv'")
    refused(app_with_data.upload({"s.zip": b"PK\x03\x04 and no more"}), "is damaged")
    refused(app_with_data.upload({"..": CATCH}), "cannot be the name of a file")

    swollen = bytearray(zipped({"s.toml": "", "catch.csv": CATCH}))
    size = swollen.rindex(b"PK\x01\x02") + 24  # of the last file, when unpacked
    swollen[size : size + 4] = (2_000_000_000).to_bytes(4, "little")
    refused(app_with_data.upload({"s.zip": bytes(swollen)}), "bytes when unpacked")
    assert not [
        p for p in app_with_data.temporary.rglob("*") if p.name in ("a.csv", "s.zip", "0.csv")
    ]


@pytest.mark.slow
@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
def test_uploads_and_processes_are_gone_on_exit(tmp_path, how):
    with start_app(tmp_path) as app:
        app.upload({"catch.csv": CATCH})
        assert "Assessing" in app.act("report", step="report").text
        assert len(list(app.temporary.rglob("catch.csv"))) == 1
        children = psutil.Process(app.process.pid).children(recursive=True)
        _, errors = app.stop(how)
    assert (app.process.returncode, errors) == (0, "")
    assert list(app.temporary.iterdir()) == []
    deadline = time.monotonic() + TIMEOUT
    while alive := [child for child in children if is_alive(child)]:
        assert time.monotonic() < deadline, alive
        psutil.wait_procs(alive, timeout=0.1)


@pytest.mark.slow
def test_the_workers_of_a_report_on_several_stocks_end_quietly(tmp_path):
    known = "known = { z = 1.0, m = 0.4 }"
    (tmp_path / "two.toml").write_text(f"stock.Cod.{known}\nstock.Ling.{known}")
    with start_app(tmp_path, "two.toml") as app:
        app.act("report", step="report")
        deadline = time.monotonic() + TIMEOUT
        while "data-running" in app.ask("report").text:
            assert time.monotonic() < deadline
            time.sleep(0.2)
        assert app.ask("download/report.pdf").content.startswith(b"%PDF")
        # It returns once every process that shares the app's output has ended.
        assert app.stop()[1] == ""
    assert list(app.temporary.iterdir()) == []


def is_alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def test_a_taken_port_and_a_missing_study_are_told_plainly(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        done = cli("app", "--no-browser", "--port", taken.getsockname()[1])
    assert done.exit_code == 2
    assert "cannot be used" in done.output
    done = cli("app", "--no-browser", tmp_path / "none.toml")
    assert done.exit_code == 2
    assert "none.toml: cannot be read" in done.output
