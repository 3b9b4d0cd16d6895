"""An option takes effect, on a compiled file too, or says why it does not."""

import json
import re
from pathlib import Path

import pytest
from harness import FAULTS, RELEASED, ROOT, compiled, ground, is_whole_and_exact, model, run, write

PACKING = FAULTS / "penalty_ignored.qbm"
MIXED = FAULTS / "refit_loses_exactness.qbm"


@pytest.mark.parametrize("saved", ["a.json", "a.qir"])
@pytest.mark.parametrize(
    "flags",
    [
        "--penalty 50",
        "--penalty textbook",
        "--slack unary",
        "--encoding one_hot",
        "--encoding bounded --cap 2",
        "--quadratize ishikawa",
        "--keep one",
        "--precision 1",
        "-O0",
        "--ising",
        "--h-range 2 --j-range 1",
    ],
)
def test_an_option_does_to_a_compiled_file_what_it_does_to_the_model(saved, flags):
    earlier = ("--keep", "feasible", "--slack", "binary")
    run("compile", MIXED, *earlier, "-o", saved)
    assert compiled(saved, *flags.split()) == compiled(MIXED, *earlier, *flags.split())


@pytest.mark.parametrize("saved", ["a.json", "a.qir"])
def test_a_default_value_counts_as_an_option(saved):
    run("compile", MIXED, "--slack", "unary", "--penalty", 90, "-O0", "-o", saved)
    assert compiled(saved, "--slack", "default", "--penalty", "proved", "-O1") == compiled(MIXED)


@pytest.mark.parametrize("saved", ["a.json", "a.qir"])
@pytest.mark.parametrize("flags", ["--no-presolve", "-O0", "--keep feasible --penalty 50", "--j-range 1"])
def test_with_no_new_option_the_variables_stay(saved, flags):
    run("compile", PACKING, *flags.split(), "-o", saved)
    for again in ([], flags.split()):
        result = run("compile", saved, *again)
        assert json.loads(result.stdout) == compiled(PACKING, *flags.split()) and "again" not in result.stderr


def test_starting_again_says_so():
    run("compile", PACKING, "-o", "a.json")
    result = run("compile", "a.json", "--keep", "feasible", "--penalty", 50)
    assert "coefficients 4 to 2800" in result.stderr and "started again" in result.stderr
    assert "certificate gap" in run("compile", "a.json", "--no-presolve", "--stop-after", "weigh").stdout
    assert "# After scale" in run("compile", "a.json", "--print-after", "scale").stderr


def test_a_released_file_starts_again_too():
    result = run("compile", ROOT / "tests" / "released" / "version-1.json", "--slack", "unary")
    assert "does not record the options" in result.stderr
    assert (
        json.loads(result.stdout)["keep"] == "feasible" and json.loads(result.stdout)["counts"]["slack"] == 6
    )


def test_a_compiled_file_splits_and_a_component_cannot_start_again():
    run("compile", PACKING, "--keep", "feasible", "-o", "a.json")
    assert "the sum of 2 components" in run("compile", "a.json", "--split-components", "-o", "b.json").stderr
    assert "does not hold the model" in run("compile", "b.1.json", "--penalty", 9, status=2).stderr


def test_a_fitted_file_is_fitted_anew():
    second = ("--h-range=-4,4", "--j-range=-0.7,0.9")
    run("compile", MIXED, "--no-presolve", "--h-range=-2,2", "--j-range=-1,1", "-o", "a.json")
    refitted = compiled("a.json", *second)
    assert refitted["exact"] and refitted == compiled(MIXED, "--no-presolve", *second)


@pytest.mark.parametrize("flags", [[], ["--no-presolve"]])
def test_higher_terms_stay_for_a_circuit_and_go_for_a_qubo(flags):
    run(
        "compile",
        FAULTS / "quadratize_none_qir.qbm",
        "--quadratize",
        "none",
        *flags,
        "-o",
        "c.qasm",
        "-o",
        "c.qir",
    )
    answer = json.loads(run("decode", "c.qir", write("samples", "111"), "--json").stdout)
    assert (answer["objective"], answer["values"]) == (-1, {"a": 1, "b": 1, "c": 1})
    assert run("compile", "c.qir", "--to", "qasm3").stdout == Path("c.qasm").read_text()
    assert compiled("c.qir")["counts"]["auxiliary"] == 1


@pytest.mark.parametrize("stop", ["weigh", "slack"])
def test_an_edited_weight_is_used_and_checked(stop):
    text = run("compile", PACKING, "--keep", "feasible", "--stop-after", stop).stdout
    weight = compiled(PACKING, "--keep", "feasible")["penalties"][0]["weight"]
    for edited, exact in ((weight + 5, True), (weight - 1, False)):
        file = compiled(write("a.qir", text.replace(f"weight {weight} ", f"weight {edited} ")))
        assert (file["penalties"][0]["weight"], file["exact"]) == (edited, exact)


def test_an_edited_certificate_is_rejected():
    text = run("compile", FAULTS / "assignment_two_corners.qbm", "--stop-after", "weigh").stdout
    result = run(
        "compile", write("a.qir", text.replace("weight 6", "weight 1").replace("bound 5", "bound 0"))
    )
    assert "more than twice its bound" in result.stderr and not json.loads(result.stdout)["exact"]


IDLE = {
    "compile --penalty 5": "--penalty has no effect: no constraint is left",
    "compile --slack unary": "--slack has no effect",
    "compile --encoding unary": "--encoding has no effect",
    "compile --cap 3": "--cap has no effect",
    "compile --precision 3": "--precision has no effect",
    "compile --quadratize log": "--quadratize has no effect: no term is above degree two",
    "compile --quadratize none": "note: --quadratize has no effect",
    "compile --max-runs 3": "--max-runs has no effect",
    "compile --rules-only --no-presolve": "--rules-only has no effect: the pass 'reduce' does not run",
    "compile --rules-only --keep feasible": "--rules-only has no effect: nothing is reduced",
    "compile --no-presolve -O0": "note: --no-presolve has no effect",
    "compile --split-components": "--split-components has no effect",
    "compile --h-range 1 --no-presolve": "--h-range has no effect",
    "compile --j-range 1 --keep one": "--j-range has no effect",
    "compile --ising --stop-after scale": "--ising has no effect: the pass 'ising' does not run",
    "compile --print-after tune": "--print-after has no effect",
    "compile -O2": "-O2 has no effect",
    "compile --layers 2": "--layers has no effect: no output is a circuit",
    "compile --gamma 1 --beta 1 --to pauli": "--gamma and --beta have no effect",
    "opt --passes scale,encode": "the pass 'encode' does not run, since it is already done",
    "opt --passes weigh --stop-after scale": "the pass 'weigh' does not run",
    "solve --reads 5": "--reads had no effect",
    "verify --seed 5": "--seed had no effect",
}


@pytest.mark.parametrize("command", IDLE)
def test_an_idle_option_says_so(command):
    name, *flags = command.split()
    assert IDLE[command] in run(name, model("spin a, b; minimize a * b;"), *flags).stderr


@pytest.mark.parametrize(
    "flags",
    [
        "--penalty 50 --slack bounded --cap 2 --encoding unary --quadratize log --rules-only",
        "--precision 1 --quadratize split --max-runs 3 --no-presolve --h-range 1 --j-range 1",
        "--split-components --keep feasible --ising --penalty proved",
        "--quadratize none --layers 2 --to qasm2",
        "--penalty tuned --slack unary",
    ],
)
def test_options_that_act_draw_no_warning(flags):
    model(MIXED.read_text().replace("4*c <= 5", "4.25*c <= 5.5"))
    assert "no effect" not in run("compile", "model.qbm", *flags.split(), "-o", "out").stderr


@pytest.mark.parametrize(
    ("constraint", "flags", "warning"),
    [
        ("c with penalty = 3: a + b <= 2", [], "the setting 'penalty' of constraint 'c' has no effect"),
        (
            "c with penalty = 3: a + b + d <= i for i in {0, 2}",
            [],
            "has no effect where constraint 'c' is enforced",
        ),
        ("c: a == b", ["--penalty", 3], "has no effect where constraint 'c' is enforced"),
        ("c with slack = unary: a + b + d == 1", [], "the setting 'slack' of constraint 'c' has no effect"),
        ("c with penalty = 3: a + b <= 1", ["--penalty", 9], "--penalty has no effect"),
    ],
)
def test_an_idle_setting_says_so(constraint, flags, warning):
    assert (
        warning
        in run(
            "compile", model(f"binary a, b, d; maximize a + b + d; constraint {constraint};"), *flags
        ).stderr
    )


CLAUSES = "binary a, b, c, d; minimize a*b + c*d; constraint a + b + c >= 1; constraint a + b + d >= 1;"


@pytest.mark.parametrize("flags", ["--penalty 10.5", "--slack unary", "--quadratize log"])
@pytest.mark.parametrize("stop", ["scale", "weigh", "clauses", "slack"])
def test_an_option_that_earlier_passes_prepare_for(flags, stop):
    arguments = ("compile", model(CLAUSES), "--keep", "feasible")
    direct = run(*arguments, *flags.split())
    assert "no effect" not in direct.stderr
    for early in (flags.split(), []):
        run(*arguments, *early, "--stop-after", stop, "-o", "a.qir")
        assert run("compile", "a.qir", *flags.split()).stdout == direct.stdout


def test_edits_survive_an_option_whose_own_pass_is_still_to_come():
    text = run("compile", model(CLAUSES), "--keep", "feasible", "--stop-after", "scale").stdout
    edited = write("a.qir", text.replace("  a*b + c*d;", "  a*b + c*d + 7;", 1))
    assert (
        compiled(edited, "--penalty", 2.5)["offset"]
        == compiled("model.qbm", "--keep", "feasible", "--penalty", 2.5)["offset"] + 14
    )


def test_edited_rows_are_not_mistranslated():
    model("binary a, b, c, d; maximize a + b + c + d; constraint a + b + c <= 1; constraint a + b + d <= 2;")
    text = run("compile", "model.qbm", "--penalty", "textbook", "--stop-after", "weigh").stdout
    assert ground(compiled(write("a.qir", text.replace("0 <= a + b + c", "-1 <= a + b + c"))))[0] == 2
    write(
        "a.qir",
        text.replace(
            "0 <= a + b + c <= 1 with weight 5 rule range",
            "a + b + c == 1 with weight 5 rule range form direct",
        ),
    )
    assert "can be below its bound" in run("compile", "a.qir", status=1).stderr


@pytest.mark.parametrize("path", RELEASED, ids=lambda path: path.name)
def test_released_files_stay_exact_and_proved(path):
    assert compiled(path)["exact"] == ("\ninexact " not in path.read_text())
    if is_whole_and_exact(path):
        assert "without certificates" not in run("verify", path).stdout


def test_there_is_a_released_file_from_every_stage():
    stages = re.search(r"the passes are (.*)", run("opt", "a.qbm", "--passes", "?", status=2).stderr)[1]
    assert set(stages.split(", ")) <= {path.stem.partition("-after-")[2] for path in RELEASED}


def test_help_puts_a_command_s_own_options_first():
    text = run("solve", "--help").stdout
    places = [
        text.index(word) for word in ("--seed", "Model and data:", "Constraints:", "--penalty", "Running:")
    ]
    assert places == sorted(places)
