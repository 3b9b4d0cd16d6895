"""Choices, reals, constructs, soft rows, ranked objectives and outputs, from the model to the answer."""

import json

import pytest
from harness import EXAMPLES, FAULTS, compiled, ground, model, run, solved, write

# The optimum, and the variables that a formulation by hand takes.
LANGUAGE_FAULTS = {
    "abs_100": (0.05, None),
    "abs_12": (3.61, 51),
    "and_gate": (0, 3),
    "bound_as_row": (2000, 20),
    "division": (1, 2),
    "gate_ring": (0, 40),
    "implication": (41, 16),
    "implication_20": (60, 25),
    "makespan": (9, None),
    "not_equal_one_hot": (0, 18),
    "parity": (0, 12),
    "product_30": (1, 34),
    "product_bounds": (0, 5),
    "table_lookup": (0, 6),
    "two_objectives": (5, 2),
    "weight_per_row": (9, 9),
}


@pytest.mark.parametrize("name", LANGUAGE_FAULTS)
def test_construct_is_as_small_as_by_hand(name):
    path, (optimum, by_hand) = FAULTS / "language" / f"{name}.qbm", LANGUAGE_FAULTS[name]
    file = compiled(path)
    assert file["exact"] and len(file["variables"]) <= (by_hand or 140)
    assert solved(path, "--reads", 2)["objective"] == optimum


def test_bounds_are_tightened_before_encoding():
    file = compiled(FAULTS / "language" / "bound_as_row.qbm", "--keep", "feasible")
    assert (len(file["variables"]), len(file["quadratic"]["value"])) == (20, 100)
    _, solutions = ground(compiled(FAULTS / "language" / "product_bounds.qbm"))
    assert [(each["a"], each["b"]) for each in solutions] == [(1, 15), (3, 5), (5, 3), (15, 1)]


def test_each_row_can_have_its_own_weight():
    path = FAULTS / "language" / "weight_per_row.qbm"
    penalties = compiled(path)["penalties"]
    assert [(each["constraint"], each["weight"]) for each in penalties] == [
        ("one[1]", 5),
        ("one[2]", 9),
        ("one[3]", 20),
    ]
    assert "one: 3 constraints" in run("explain", path).stdout


def test_plain_integers_that_differ_become_conflicts():
    path = model(
        "graph G; integer colour[G.nodes] in 1..3; constraint colour[u] != colour[v] for (u, v) in G.edges;"
    )
    file = compiled(path, "-D", "G=[[1,2],[2,3],[3,4],[4,5],[5,1]]")
    assert (len(file["variables"]), len(file["quadratic"]["value"])) == (15, 15 + 15)
    report = json.loads(run("explain", path, "-D", "G=[[1,2]]", "--json").stdout)
    assert report["encodings"][0]["encoding"] == "one_hot" and "compared" in report["encodings"][0]["reason"]


def test_no_new_word_is_reserved():
    text = """
        set union = {1, 2}; param minus[union] = [3, 4]; param step = 2; param cost = 1;
        binary choice, real, soft, output, intersect[union], all_different, alldifferent;
        let graph_ = choice + real; integer x in 0..1;
        maximize graph_ + soft - output + sum(minus[union] * intersect[union] for union in union)
            + step * all_different - cost * alldifferent + x;
        constraint soft: choice + soft <= 1;
        constraint output with penalty = 99: real + intersect[1] <= 1;
        constraint intersect[2] or
            output;"""
    assert solved(model(text))["objective"] == 1 + 7 + 2 + 1


COLOURS = 'set C = {"red", "green", "blue"}; param price[C] = [3, 1, 2];'
ANSWERS = [
    (
        COLOURS + 'choice c in C; let own = c; minimize price[own]; constraint own != "green";',
        2,
        {"c": "blue"},
    ),
    (
        "graph G = {(1, 2), (2, 3)}; integer u, v in 1..3; "
        "maximize u - v + u / 8; constraint (u, v) in G.edges;",
        1.375,
        {"u": 3, "v": 2},
    ),
    (
        "graph G = {(1, 2), (2, 3)}; param w[G.edges] = [5, 7]; integer u in {1, 3}; maximize w[u, 2];",
        7,
        {"u": 3},
    ),
    (
        "graph G = {(1, 2), (2, 3)}; "
        "minimize size(G.edges minus {(2, 1)}) + size(G.edges intersect {(3, 2)});",
        2,
        {},
    ),
    ("binary x[1..26]; param d[i in 0..8] = i; constraint 2 * sum(x) <= 16; maximize d[sum(x)];", 8, None),
    ('choice c in {"a", "z"}; constraint "b" < "c" < c;', 0, {"c": "z"}),
    ("integer T; minimize T; constraint T >= sqrt(2);", 2, {"T": 2}),
    (COLOURS + 'choice c in C; minimize price[c]; constraint c != "green";', 2, {"c": "blue"}),
    (
        COLOURS + "choice c[1..2] in C; minimize price[c[1]] + 3 * price[c[2]]; constraint alldifferent(c);",
        5,
        {"c[1]": "blue", "c[2]": "green"},
    ),
    (COLOURS + 'choice a in C; choice b in {"red", "pink"}; constraint a == b;', 0, {"a": "red", "b": "red"}),
    (COLOURS + 'choice a in C; minimize price[a]; constraint a > "h";', 3, {"a": "red"}),
    (
        COLOURS + 'param tone[C] = ["warm", "cold", "cold"]; choice a in C; '
        'minimize price[a]; constraint tone[a] != tone["blue"];',
        3,
        {"a": "red"},
    ),
    (
        'set A[1..2] = {"u", "v"}; choice c[i in 1..2] in A[i] minus {"u" if i == 1 else "v"};',
        0,
        {"c[1]": "v", "c[2]": "u"},
    ),
    (
        'set Arcs = {(1, "a"), (2, "b"), (3, "a")}; param d[Arcs] = [5, 1, 2]; '
        'choice e in Arcs; minimize d[e]; constraint e != (2, "b");',
        2,
        {"e": [3, "a"]},
    ),
    ("integer d in {0, 12, 15, 38}; minimize abs(d - 25);", 10, {"d": 15}),
    ("integer d in {0, 12, 15, 38} with encoding = domain_wall; minimize (d - 11)^2;", 1, {"d": 12}),
    ("integer d in {5, 10, 15, 20}; maximize d; constraint d <= 17;", 15, {"d": 15}),
    ("real w in 0..0.4 with step = 0.01; minimize (w - 0.123)^2;", 0.000009, {"w": 0.12}),
    (
        "real w[i in 1..2] in -1..1 with step = 1 / 2^i; maximize sum(w); constraint w[i] < 1 for i in 1..2;",
        1.25,
        {"w[1]": 0.5, "w[2]": 0.75},
    ),
    (
        "integer T; binary a, b; minimize T; constraint T >= 3 * a + 4 * b; constraint a + b >= 1;",
        3,
        {"T": 3, "a": 1, "b": 0},
    ),
    (
        "integer T; binary a; maximize 7 * a - T; constraint T >= 0; constraint a => T >= 5;",
        2,
        {"T": 5, "a": 1},
    ),
    (
        "integer a, b; maximize 2 * a + b; constraint a >= 0; constraint b >= 1; constraint a + b <= 4;",
        7,
        {"a": 3, "b": 1},
    ),
    ("param c[1..3] = [4, 2, 3]; integer k in 0..9; minimize c[k]; constraint 1 <= k <= 3;", 2, {"k": 2}),
    ("integer k in -2..2; maximize 1 / k; constraint k != 0;", 1, {"k": 1}),
    (
        "integer v[1..2] in 0..3; integer k in 1..2; maximize v[k] - v[1] - k;",
        1,
        {"v[1]": 0, "v[2]": 3, "k": 2},
    ),
    (
        "graph G = {(1, 2, 5), (2, 3, 7)}; choice a, b in G.nodes; "
        "maximize G.weight[a, b] + a; constraint adjacent(G, a, b);",
        10,
        {"a": 3, "b": 2},
    ),
    ("graph H = graph(1..4, {(1, 2)}); minimize size(H.nodes) + degree(H, 4);", 4, {}),
    ("minimize sum(1..3 union 6..8 intersect 7..9 minus {2});", 19, {}),
    (
        "param w[1..2, 1..2] = [[1, 2], [3, 4]]; "
        "minimize sum(w) + sum(i * j for i in 1..2, j in 1..2 if i != j, k in 1..2);",
        18,
        {},
    ),
    (
        "binary x[1..40]; maximize sum(x); constraint sum(x) % 7 == 3; constraint not x[i] for i in 4..40;",
        3,
        None,
    ),
    ("binary x[1..30]; minimize sqrt(sum(x)); constraint sum(x) >= 9;", 3, None),
]


@pytest.mark.parametrize(("text", "objective", "values"), ANSWERS)
def test_answer(text, objective, values):
    run("compile", model(text), "--keep", "feasible", "--ising", "--verify-each", "-o", "out.json")
    assert run("opt", "out.json", "--to", "json").stdout == open("out.json").read()  # noqa: SIM115
    for source in ("model.qbm", "out.json"):
        answer = solved(source, "--reads", 4)
        assert answer["objective"] == objective and values in (None, answer["values"])


def test_a_bound_at_the_limit_stays():
    path = model(
        "integer x in 2^60 - 3..2^60; integer y in 0..7; "
        "maximize x - (2^60 - 3); constraint x - y <= 2^60 - 2;"
    )
    assert solved(path)["objective"] == 3
    assert (
        "needs bounds"
        in run("compile", model("integer T; constraint T >= 2^61; minimize T;"), status=1).stderr
    )


@pytest.mark.parametrize(
    ("link", "row"),
    [
        ("max(e{0} + 2 * x[{1}], e{0} + 3 * y[{1}])", "e40 <= 40"),
        ("(e{0} or x[{1}]) and (e{0} or y[{1}])", "e40"),
    ],
)
def test_a_shared_construct_is_not_lowered_again_and_again(link, row):
    lets = "".join(f"let e{k + 1} = {link.format(k, k + 1)};" for k in range(40))
    path = model(
        "binary x[0..40], y[0..40]; let e0 = x[0] and y[0]; "
        f"{lets} maximize sum(x) - sum(y); constraint {row};"
    )
    assert run("compile", path, "--stop-after", "lower").stdout.count(";") < 2000


def test_a_row_with_a_small_weight_does_not_replace_a_proved_one():
    path = model("""binary x[1..6], z; maximize sum(x) + z; constraint hard: sum(x) <= 4;
                    constraint wish with penalty = 0.01: z => sum(x) <= 2;""")
    rules = {each["constraint"]: each["rule"] for each in compiled(path)["penalties"]}
    assert rules["wish"] == "given" and rules["hard"] != "given"


def test_compiled_file_decodes_to_positions_and_decimals():
    file = compiled(
        model(COLOURS + "choice c in C; real w in 0..1 with step = 0.25; minimize price[c] + (w - 0.7)^2;"),
        "--keep",
        "feasible",
    )
    assert file["decode"]["c"]["members"] == ["red", "green", "blue"]
    assert ground(file)[1] == [{"c": 1, "w": 0.75}]


def test_real_without_a_step_is_not_exact():
    path = model("real w in 0..2.5; maximize w - w^2;")
    result = run("solve", path, "--json")
    assert "not exact: the real 'w' is put on a grid with the step 0.01" in result.stderr
    assert json.loads(result.stdout)["status"] == "feasible"
    assert solved(path, "--step", "0.2")["values"] in ({"w": 0.4}, {"w": 0.6})
    run("compile", path, "-o", "out.json")
    assert not compiled("out.json", "--keep", "feasible")["exact"]
    assert "--step has no effect" in run("compile", "out.json", "--step", "0.5").stderr
    assert "--step takes a number above zero" in run("compile", path, "--step", "0", status=2).stderr
    off_grid = model("real w in 0..1; constraint 3 * w == 1;")
    assert "may be feasible" in run("solve", off_grid, status=1).stderr


def test_soft_rows_objectives_and_outputs_are_reported():
    path = model("""
        binary x[1..3]; let on = sum(x);
        maximize first: on; minimize second: x[1] + 2 * x[2] + 3 * x[3];
        constraint on <= 2;
        soft off with cost = i / 4 if i > 1 else 2: not x[i] for i in 1..3;
        output on, half = on / 2;""")
    answer = solved(path)
    assert answer["objective"] == 0.75 and answer["objectives"] == [0.75, 5] and not answer["violated"]
    assert answer["unmet"] == ["off[2]", "off[3]"] and answer["outputs"] == {"on": 2, "half": 1}
    text = run("solve", path).stdout
    assert "objectives: 0.75, 5\nunmet: off[2]\n" in text and text.endswith(
        "outputs:\n  on = 2\n  half = 1\n"
    )


def test_a_sudoku_takes_nine_lines():
    lines = run("solve", EXAMPLES / "sudoku.qbm").stdout.splitlines()
    assert lines[2] == "  v | 1 2 3 4 5 6 7 8 9" and len(lines) == 12
    assert all(sorted(line.split()[2:]) == list("123456789") for line in lines[3:])


def test_one_index_with_commas_is_no_table():
    text = run("solve", model('binary x[{"a,b", "a,c", "d,b", "d,c"}]; maximize sum(x);')).stdout
    assert "  x[a,b] = 1\n" in text


def test_repair_moves_choices():
    run("compile", EXAMPLES / "queens.qbm", "-o", "queens.json")
    answer = json.loads(
        run("decode", "queens.json", write("zeros.txt", "0" * 64), "--repair", "--json").stdout
    )
    assert answer["repaired"] and sorted(answer["values"].values()) == list(range(1, 9))


def test_explain_gives_each_auxiliary_a_line():
    path = model(
        "binary x[1..9];\ninteger k in 0..99;\n"
        "minimize max(k, 50 * x[1]) + x[1] * x[2] * x[3];\nconstraint sum(x) % 2 == 1;"
    )
    report = json.loads(run("explain", path, "--keep", "feasible", "--json").stdout)
    assert report["auxiliary_lines"] == [{"line": 3, "count": 8}, {"line": 4, "count": 3}]
    assert (
        sum(report["auxiliaries"].values())
        == compiled(path, "--keep", "feasible")["counts"]["auxiliary"]
        == 11
    )


def test_a_costly_table_gets_a_note():
    path = model("integer k in 0..1023;\nminimize round(100 * sqrt(k)) - 3 * k;")
    assert "note: line 2 takes" in run("compile", path, "--keep", "feasible", "-o", "out.json").stderr


def test_dumps_name_the_constructs():
    text = run("opt", EXAMPLES / "job_shop.qbm").stdout + run("opt", EXAMPLES / "queens.qbm").stdout
    assert all(f"= {name}(" in text for name in ("max", "within", "all_different"))


def test_solve_keeps_the_notes_of_a_model_that_the_passes_solve():
    result = run("solve", model("binary a, b; maximize a - b;"), "--no-balance")
    assert "note: --no-balance has no effect" in result.stderr
    assert "nothing is left" not in result.stderr


@pytest.mark.parametrize(
    ("names", "subject"), [("ab", "the reals 'a' and 'b'"), ("abcdef", "the reals 'a', 'b', 'c' and 3 more")]
)
def test_reals_with_one_assumed_step_share_a_warning(names, subject):
    text = "".join(f"real {name} in 0..5;\n" for name in names) + f"minimize {' + '.join(names)};"
    warnings = run("compile", model(text), "-o", "out.json").stderr
    assert warnings.count("warning:") == 1
    assert f"{subject} are put on a grid with the step 0.1" in warnings
