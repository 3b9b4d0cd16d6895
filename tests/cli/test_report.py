import base64
import re
import zlib
from html.parser import HTMLParser
from pathlib import Path

import pytest
from harness import EXAMPLES, heavy, instance, model, run


class Page(HTMLParser):
    def __init__(self, *arguments):
        super().__init__()
        self.tags, self.links, self.text = set(), [], ""
        run("explain", *arguments, "-o", "report.html")
        self.feed(Path("report.html").read_text())

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)
        self.links += [value for name, value in attrs if name in ("href", "src")]

    def handle_data(self, data):
        self.text += data + " "


def test_the_picture_shows_signs_and_blocks():
    page = Page(
        model("binary a, b, c; minimize 8*a*b - c + a*b*c; constraint a + 2*b + 3*c <= 4;"),
        "--keep",
        "feasible",
    )
    assert re.search(r"3 model\s+1 slack\s+1 auxiliary", page.text) and "quadratize" in page.text
    page = Page(model("binary a, b; minimize 8*a*b - a;"), "--keep", "feasible")
    (link,) = page.links
    picture = base64.b64decode(link.removeprefix("data:image/png;base64,"))
    lightest_blue, darkest_orange = 1, 64
    assert list(zlib.decompress(picture.split(b"IDAT")[1])) == [
        0,
        lightest_blue,
        darkest_orange,
        0,
        darkest_orange,
        0,
    ]


def test_names_stay_text():
    name = "</svg><script>alert('&')</script>"
    page = Page(
        model(f'binary x[{{"{name}"}}], y; constraint c: x["{name}"] + y <= 1;'), "--keep", "feasible"
    )
    assert "script" not in page.tags and page.text.count(name) == 3


def test_a_solved_model_has_a_page_too():
    assert "No variable is left" in Page(model("binary a; minimize a;")).text


@heavy
def test_the_page_stays_small_at_millions_of_terms():
    page = Page(EXAMPLES / "tsp.qbm", instance("tsplib/kroA100.tsp"))
    assert "1,980,000" in page.text and Path("report.html").stat().st_size < 100_000


@pytest.mark.parametrize("command", ["compile", "solve", "explain", "verify", "decode", "opt"])
def test_help_shows_an_example(command):
    assert f"Example:\n  quboc {command} " in run(command, "--help").stdout


def test_the_step_of_a_product_counts_mirrored_terms_together():
    text = """set I = 0..1; param A[I, I] = [[0, 5], [5, 0]]; param B[I, I] = [[0, 1], [1, 0]];
        binary x[I, I];
        minimize sum(A[i, j] * B[k, l] * x[i, k] * x[j, l] for i in I, j in I, k in I, l in I);"""
    assert "step 10," in run("compile", model(text), "--keep", "feasible").stderr


def test_explain_gives_each_constraint_its_own_penalty():
    model("""binary a, b, c, d; maximize a + b + c + d; constraint two: a + b + c == 2;
        constraint apart: c + d <= 1; constraint fits: 2*a + 3*b + 4*d <= 7;""")
    text = run("explain", "model.qbm", "--keep", "feasible", "--no-presolve").stdout
    assert "penalty  (a + b + c - 2)^2" in text
    assert "penalty  c * d" in text
    assert "t (t - 1) / 2, where t = " in text
    assert "fits.slack[0]" in text
    assert "connected components" not in text
