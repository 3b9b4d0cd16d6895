"""Weights by family and as multiples, `--slack none`, `encode` and `--sweep`."""

import json
import math
from pathlib import Path

import pytest
from harness import EXAMPLES, all_states, compiled, decode, energies, heavy, model, run, solved, write

BINS = EXAMPLES / "bin_packing.qbm"
KNAPSACK = (EXAMPLES / "knapsack.qbm", EXAMPLES / "knapsack.json")


def weights(file, family):
    return [row["weight"] for row in file["penalties"] if row["constraint"].startswith(family)]


def penalties(*settings):
    return [word for setting in settings for word in ("--penalty", setting)]


@pytest.mark.parametrize(
    ("settings", "packed", "fits", "exact"),
    [
        (["2x"], 2, 2, True),
        (["0.5x"], 0.5, 0.5, False),
        (["packed=0.5x"], 0.5, 1, True),
        (["fits=1.5x", "3x"], 3, 1.5, True),
        (["fits=4x,packed=2x"], 2, 4, True),
        (["fits=4x", "fits=2x"], 1, 2, True),
        (["7", "2x"], 2, 2, True),
    ],
)
def test_multiples_of_the_default_weights(settings, packed, fits, exact):
    usual, file = compiled(BINS), compiled(BINS, *penalties(*settings))
    for family, factor in ("packed", packed), ("fits", fits):
        assert weights(file, family) == [factor * weight for weight in weights(usual, family)]
    assert file["exact"] == exact and file["variables"] == usual["variables"]


def test_weight_of_one_family_overrides_the_models_own():
    model(
        "binary a, b, c; maximize a + b + c;"
        "constraint p with penalty = 9: a + b <= 1; constraint q: b + c <= 1;"
    )
    file = compiled("model.qbm", "--keep", "feasible", *penalties("p=2.5"))
    assert (weights(file, "p"), file["exact"]) == ([2.5], True)
    file = compiled("model.qbm", "--keep", "feasible", *penalties("4", "q=3"))
    assert (weights(file, "p"), weights(file, "q"), file["exact"]) == ([9], [3], True)


def test_settings_are_recorded_and_take_effect_on_a_compiled_file():
    flags = penalties("fits=3x", "packed=2x")
    run("compile", BINS, "-o", "usual.json")
    run("compile", BINS, *flags, "-o", "heavy.json")
    assert compiled("usual.json", *flags) == compiled("heavy.json") == compiled(BINS, *flags)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        (["fitz=3"], "did you mean 'fits'?"),
        (["other=3"], "the constraints are packed, fits"),
        (["fits=0"], "takes a number above zero or a multiple"),
        (["fits=tuned"], "takes a number above zero or a multiple"),
        (["-1x"], "or a number above zero"),
        (["x"], "2x is twice the default weights"),
        (["tuned", "2x"], "cannot be combined"),
    ],
)
def test_bad_penalty(settings, message):
    assert message in run("compile", BINS, *(f"--penalty={each}" for each in settings), status=2).stderr


def test_a_family_with_no_row_left_draws_a_warning():
    model("binary a, b; maximize a * b; constraint loose: a + b <= 2;")
    assert "no effect on 'loose'" in run("compile", "model.qbm", *penalties("loose=2x")).stderr


def test_slack_none_is_the_parabola_of_the_multiplier():
    data = json.loads(KNAPSACK[1].read_text())
    value, weight = (list(data[key].values()) for key in ("value", "weight"))
    file = compiled(*KNAPSACK, "--keep", "feasible", "--slack", "none")
    assert (len(file["variables"]), file["exact"]) == (6, False)
    # The tent is the first item that the greedy packing cannot take.
    multiplier, length = 11 / 7, math.hypot(*weight)
    for state, energy in zip(all_states(file), energies(file, all_states(file)), strict=True):
        excess = sum(w * x for w, x in zip(weight, state, strict=True)) - data["capacity"]
        penalty = energy / file["scale"] + sum(v * x for v, x in zip(value, state, strict=True))
        assert penalty == pytest.approx(multiplier * (excess + excess**2 / length), rel=0.1, abs=1)


@pytest.mark.parametrize(
    "row", ["g >= 9", "g <= 9", "7 <= g <= 10", "g + 4 * x[1] * x[2] <= 9", "g - 3 * x[6] * 5 <= 2"]
)
@pytest.mark.parametrize("objective", ["minimize g + x[2];", "maximize g - x[2];", ""])
def test_slack_none_for_any_inequality(row, objective):
    model(
        f"binary x[1..6]; let g = sum(i * x[i] for i in 1..6); {objective}"
        f"constraint c with slack = none: {row};"
    )
    file = compiled("model.qbm", "--keep", "feasible")
    assert file["counts"]["slack"] == 0 and not file["exact"]
    states = all_states(file)
    lowest = sorted(zip(energies(file, states), states, strict=True))[:8]
    write("low.txt", "".join("".join(map(str, state)) + "\n" for _, state in lowest))
    run("compile", "model.qbm", "--keep", "feasible", "-o", "m.json", "-o", "m.qir")
    assert (
        json.loads(run("decode", "m.json", "low.txt", "--first-bit", "left", "--json").stdout)[
            "feasible_share"
        ]
        > 0
    )
    assert compiled("m.qir") == file


def test_slack_none_keeps_exact_what_needs_no_slack():
    assert compiled(EXAMPLES / "stable_set.qbm", EXAMPLES / "graph.json", "--slack", "none")["exact"]
    assert "not 'none'" in run("compile", *KNAPSACK, "--encoding", "none", status=2).stderr


@heavy
@pytest.mark.parametrize(
    "name",
    [
        "bin_packing",
        "colouring",
        "job_shop",
        "load_balancing",
        "plant_levels",
        "portfolio_weights",
        "roster",
        "routing",
    ],
)
@pytest.mark.parametrize("flags", ["", "--keep feasible --ising"])
def test_encode_reverses_decode(name, flags):
    answer = solved(EXAMPLES / f"{name}.qbm")
    write("solution.json", json.dumps(answer))
    run("compile", EXAMPLES / f"{name}.qbm", *flags.split(), "-o", "m.json")
    file, result = json.loads(Path("m.json").read_text()), run("encode", "m.json", "solution.json")
    state = json.loads(result.stdout)
    assert list(state) == file["variables"] and not result.stderr
    sign = -1 if file["sense"] == "maximize" else 1
    assert sign * energies(file, [list(state.values())])[0] / file["scale"] == pytest.approx(
        answer["objective"]
    )
    assert (
        json.loads(run("decode", "m.json", write("state.json", result.stdout), "--json").stdout)["values"]
        == answer["values"]
    )


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ('choice c in {"r", "g"};', {"c": "r"}),
        ("choice c in {1, 2}; minimize c;", {"c": 2}),
        ("choice c in {-3, 0, 2}; minimize c;", {"c": -3}),
        ("binary a, b; integer k in 0..1; minimize k; constraint k == a * b;", {"a": 1, "b": 1, "k": 1}),
    ],
)
def test_encode_sets_the_bits_that_only_a_row_settles(text, values):
    run("compile", model(text), "--keep", "feasible", "-o", "m.json")
    write("state.json", run("encode", "m.json", write("s.json", json.dumps(values))).stdout)
    assert json.loads(run("decode", "m.json", "state.json", "--json").stdout)["values"] == values


def test_encode_finds_a_long_slack():
    model(
        "binary x[1..3]; maximize sum(x);"
        "constraint 1234567 * x[1] + 7654321 * x[2] + 3456789 * x[3] + 11 <= 9999999;"
    )
    run("compile", "model.qbm", "-O0", "-o", "m.json")
    file = json.loads(Path("m.json").read_text())
    state = json.loads(run("encode", "m.json", write("s.json", '{"x": [1, 0, 1]}')).stdout)
    assert file["counts"]["slack"] > 20 and energies(file, [list(state.values())])[0] == -2


SMALL = """set C = {"red", "blue"}; choice c in C; real w in 0..1 with step = 0.25; binary x[1..2, C];
minimize w + (c == "red") + sum(x); constraint some: sum(x) >= 1;"""


@pytest.mark.parametrize(
    "array", ['"x": [[0, 1], [0, 0]]', '"x": {"1": {"red": false, "blue": true}, "2": {"red": 0, "blue": 0}}']
)
def test_encode_takes_arrays_whole(array):
    run("compile", model(SMALL), "--keep", "feasible", "-o", "m.json")
    state = json.loads(
        run("encode", "m.json", write("s.json", f'{{"c": "blue", "w": 0.75, {array}}}')).stdout
    )
    values = decode(json.loads(Path("m.json").read_text()), list(state.values()))
    assert {name: value for name, value in values.items() if value} == {"c": 1, "w": 0.75, "x[1,blue]": 1}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"c": "red", "x": [1, 0, 0, 0]}', "s.json:1:1: error: there is no value for 'w'"),
        ('{"c": "pink"}', "\"pink\" is not a value of 'c'"),
        ('{"w": 0.3}', "in steps of 0.25"),
        ('{"w": "0.25"}', "expected a number"),
        ('{"x": [1, 0]}', "'x' has 4 variables, but this list has 2"),
        ('{"x[1,rad]": 1}', "did you mean 'x[1,red]'?"),
        ('{"x": [1, 0, 0, 0], "x[1,red]": 1}', "has a value already"),
        ("[1]", "expected an object"),
        ('{"c": "red", "w": 0, "x": [1, 0, 0, 0]}', "no optimal solution has that"),
    ],
)
def test_encode_refuses(text, message):
    run("compile", model(SMALL), "-o", "m.json")
    result = run("encode", "m.json", write("s.json", text), status=1)
    assert message in result.stderr and not result.stdout


def test_encode_warns_of_an_infeasible_solution():
    run("compile", model(SMALL), "--keep", "feasible", "-o", "m.json")
    write("s.json", '{"c": "red", "w": 0, "x": [0, 0, 0, 0]}')
    assert "violates constraint 'some'" in run("encode", "m.json", "s.json").stderr


SWEPT = """param least = 1; binary x[1..3]; minimize sum(i * x[i] for i in 1..3);
constraint sum(x) >= least; output used = sum(x);"""


def test_solve_sweeps():
    rows = solved(model(SWEPT), "--sweep", "least=1:4:1")
    assert [(row["value"], row["status"], row["objective"]) for row in rows] == [
        (1, "optimal", 1),
        (2, "optimal", 3),
        (3, "optimal", 6),
        (4, "infeasible", None),
    ]
    table = run("solve", "model.qbm", "--sweep", "least=0.3:0.1:-0.1", "-D", "least=9").stdout
    assert [line.split() for line in table.splitlines()] == [
        ["least", "status", "objective", "used"],
        *([value, "optimal", "1", "1"] for value in ("0.3", "0.2", "0.1")),
    ]
    run("solve", "model.qbm", "--sweep", "least=4:5", status=3)


def test_compile_sweeps_into_numbered_files():
    run("compile", *KNAPSACK, "--sweep", "capacity=10:20:5", "-o", "out.json")
    for number, capacity in enumerate((10, 15, 20), 1):
        assert json.loads(Path(f"out.{number}.json").read_text()) == compiled(
            *KNAPSACK, "-D", f"capacity={capacity}"
        )
    result = run("compile", model(SWEPT), "--sweep", "least=4:3:-1", "-o", "b.json", status=3)
    assert "least = 4, which has no file" in result.stderr
    assert [path.name for path in Path().glob("b.*")] == ["b.2.json"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("solve least=1", "it takes NAME=FROM:TO:STEP"),
        ("solve least=1:a:1", "it takes NAME=FROM:TO:STEP"),
        ("solve least=1:3:0", "does not lead from 1 to 3"),
        ("solve least=3:1:1", "does not lead from 3 to 1"),
        ("solve least=0:1:1e-9", "more than 10,000 values"),
        ("solve lest=1:2:1", "did you mean 'least'?"),
        ("compile least=1:2:1", "name them with -o"),
    ],
)
def test_bad_sweep(arguments, message):
    command, sweep = arguments.split()
    assert message in run(command, model(SWEPT), "--sweep", sweep, status=(0, 2)).stderr
