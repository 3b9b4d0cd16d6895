import itertools
import json
import math
import re
from pathlib import Path

import pytest
from harness import (
    EXAMPLES,
    all_states,
    compiled,
    decode,
    energies,
    heavy,
    instance,
    model,
    run,
    solved,
    write,
)

PLAIN = ("--keep", "feasible", "--no-presolve")


def polynomial(text):
    """A model from a sum written as in the papers, such as "3 b1b2b3 - b2b5"."""
    size = max(map(int, re.findall(r"b(\d+)", text)))
    products = re.sub(r"(?<=\d) ?b", "*b", text)
    return model(f"binary {', '.join(f'b{k}' for k in range(1, size + 1))}; minimize {products};")


def monomial(degree, sign="+"):
    return polynomial(sign + "".join(f"b{k}" for k in range(1, degree + 1)))


def runs(*arguments):
    run("compile", *arguments, *PLAIN, "-o", "out.json")
    return [json.loads(path.read_text()) for path in sorted(Path().glob("out*.json"))]


def least_energies(files):
    least = {}
    for file in files:
        states = all_states(file)
        for state, energy in zip(states, energies(file, states) / file["scale"], strict=True):
            point = tuple(decode(file, state).values())
            least[point] = min(least.get(point, math.inf), energy)
    return least


A = (
    "b1b2b3b4 + b1b2b3 + b1b2b4 + 2 b1b3b4 + 3 b2b3b4 - b5b6b7b8 - 2 b5b6b7 - 3 b5b6b8 - 4 b5b7b8 "
    "- 5 b6b7b8 + b1b8"
)
B = " + ".join(
    f"2 b{k}b{k + 1}b{k + 2}b{k + 3} - b{k}b{k + 1}b{k + 3} - b{k + 3}b{k + 4}" for k in range(1, 24, 4)
)
C = (
    "5 b1b2b3b4 + 4 b1b2b3b5 + 3 b1b2b4b5 - 3 b1b2b3 - b1b2b4 - 5 b1b2b5 - b1b3b4 - b1b3b5 - "
    "b1b4b5 - 2 b2b3b4 - b2b3b5 - 4 b2b4b5"
)
D = C + " - 3 b3b4b5 + 2 b1b3b4b5 + b2b3b4b5"


@pytest.mark.parametrize(("text", "most"), [(A, 2), (B, 6), (C, 3), (D, 5)], ids="ABCD")
def test_examples_of_dattani_and_chau(text, most):
    file = compiled(polynomial(text), *PLAIN)
    assert file["counts"]["auxiliary"] <= most
    assert text != C or max(map(abs, [file["offset"], *file["linear"], *file["quadratic"]["value"]])) <= 10


@pytest.mark.parametrize(
    "method", ["auto", "four-variable", "substitute", "ishikawa", "log", "envelope", "split"]
)
def test_a_real_valued_function_is_quadratized_perfectly(method):
    model("binary b1, b2, b3, b4; minimize atan(b1 + b2) * exp(min(b2, b3)) * sqrt(5 * b4);")
    files = runs("model.qbm", "--quadratize", method)
    assert method not in ("auto", "four-variable") or files[0]["counts"]["auxiliary"] == 1
    expected = {
        b: math.atan(b[0] + b[1]) * math.exp(min(b[1:3])) * math.sqrt(5 * b[3])
        for b in itertools.product((0, 1), repeat=4)
    }
    assert least_energies(files) == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize(
    ("degree", "sign", "auxiliaries"), [(8, "+", 2), (32, "+", 4), (8, "-", 1), (32, "-", 1)]
)
def test_monomial(degree, sign, auxiliaries):
    assert compiled(monomial(degree, sign), *PLAIN)["counts"]["auxiliary"] == auxiliaries


def test_a_product_of_complements_is_one_monomial():
    model("binary x[1..8]; minimize prod(1 - x[i] for i in 1..8);")
    assert compiled("model.qbm", *PLAIN)["counts"]["auxiliary"] == 2


def cost(files):
    return len(files) * 2 ** max(file["counts"]["auxiliary"] for file in files)


@pytest.mark.parametrize("degree", [*range(3, 19), 22, 31, 32])
def test_envelope_of_a_monomial(degree):
    assert cost(runs(monomial(degree), "--quadratize", "envelope")) <= math.ceil(degree / 2)


@pytest.mark.parametrize(
    ("text", "most"),
    [
        ("3 b1b2b3 - 2 b1b2 - 2 b1b3 + 4 b2b4 - 3 b4 - 2 b2b5", 2),
        ("b1b2b3b4 + b2b3b4 - b3b4b5", 2),
        ("2 b1b2b3b4 - 3 b2b4 + 3 b1b4b6 - 2 b3b6 - 3 b1b5 + b5 + b6 - b3", 4),
        ("b1b2b3b4b5b6b7b8 + b2b3b4b5b6b7b8b9 + b3b4b5b6b7b8b9b10", 4),
        ("b1b2b3b4 + b3b4b5b6", 2),
        ("b1b2b3b4 + b2b3b4b5 + b3b4b5b6", 2),
    ],
)
def test_envelopes_of_dattani_and_soteriou(text, most):
    files = runs(polynomial(text), "--quadratize", "envelope")
    assert cost(files) <= most
    assert least_energies(files) == least_energies([compiled("model.qbm", *PLAIN)])
    assert "verified in full" in run("verify", "model.qbm", "--quadratize", "envelope", *PLAIN).stdout
    assert solved("model.qbm", "--quadratize", "envelope")["objective"] == min(least_energies(files).values())


def test_auxiliaries_take_over_where_the_runs_are_used_up():
    arguments = (monomial(8), "--quadratize", "envelope", "--max-runs", 2)
    assert [(file["run"], file["counts"]["auxiliary"]) for file in runs(*arguments)] == [
        ({"index": k, "of": 2}, 1) for k in (1, 2)
    ]
    assert (
        "at a cost of 4 = 2 runs x 2^1 auxiliaries"
        in run("compile", *arguments, *PLAIN, "-o", "out.qir").stderr
    )
    assert "standard output cannot take" in run("compile", *arguments, status=2).stderr


def test_higher_terms_stay_only_in_formats_that_hold_them():
    assert (
        "b1*b2*b3"
        in run("compile", monomial(3), "--quadratize", "none", "--to", "ir").stdout.split("source")[0]
    )
    assert (
        "cannot hold terms of degree 3"
        in run("compile", "model.qbm", "--quadratize", "none", status=2).stderr
    )


def test_an_auxiliary_remembers_its_line():
    text = "binary a, b, c, d, e, f;\nminimize a*b*c;\nconstraint d*e*f == 0;"
    dump = run("compile", model(text), *PLAIN, "--to", "ir").stdout
    assert re.findall(r"role auxiliary at (\d)", dump) == ["2", "3"]


@heavy
@pytest.mark.parametrize(
    ("name", "most"),
    [
        ("autocorr_bern_20_05", 19),
        ("autocorr_bern_20_10", 65),
        ("autocorr_bern_30_04", 27),
        ("autocorr_bern_40_10", 146),
        ("10by10CenterHigh1", 81),
        ("15by15CenterHigh1", 196),
    ],
)
def test_public_polynomial(name, most):
    assert compiled(instance(f"poly/{name}.opb"), *PLAIN)["counts"]["auxiliary"] <= most


@heavy
@pytest.mark.parametrize(("n", "most"), [(10, 20), (20, 90), (30, 210)])
def test_labs(n, most):
    assert compiled(EXAMPLES / "labs.qbm", "-D", f"n={n}", *PLAIN)["counts"]["auxiliary"] <= most


def test_opb_as_real_files_write_it():
    text = (
        "* #variable= 4 #constraint= 2\nmin: "
        "+2 x2 ~x1 -3 x3\n -1 x2;\n12345678901234567890 x2 +4 x1 >=10;\n1 x1+1 x3<=1 ;"
    )
    answer = solved(write("model.opb", text))
    assert (answer["objective"], list(answer["values"])) == (-2, ["x1", "x2", "x3", "x4"])
    assert compiled("model.opb")["exact"]
