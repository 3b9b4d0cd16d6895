import itertools
import json
import math

import pytest
from harness import all_states, compiled, decode, energies, ground, model, run, solved, write

PRELUDE = """
set S = {3, 1, 2}; set Names = {"red", "green"}; set Pairs = {(i, j) for i in S for j in S if i < j};
param w[S] = [4, 2.5, 7]; param m[1..2, 1..2] = [[1, 2], [3, 4]]; param flat[1..2, 1..2] = [1, 2, 3, 4];
param gap[i in S, j in S] = abs(w[i] - w[j]); param upper[i in 1..3, j in i..3] = 10*i + j;
param colour[1..2] = ["green", "red"]; param price[Names] = [5, 6]; param sum = 2; graph G;
"""
GRAPH = '{"G": {"nodes": [1, 2, 3, 4], "edges": [[2, 1, 0.5], [1, 2, 0.5], [2, 3]]}}'

VALUES = {
    "-2^2": -4,
    "2^3^2": 512,
    "2**-1": 0.5,
    "7 // 2 * 2 + 7 % 2": 7,
    "-7 // 2": -4,
    "-7 % 3": 2,
    "1/3 + 1/6": 0.5,
    "0.1 + 0.2 == 0.3": 1,
    "1 < 2 <= 2 != 3": 1,
    "3 > 2 > 2": 0,
    "not 1 = 2": 1,
    "1 or 0 and 0": 1,
    "1 xor 1 or 1": 1,
    "0 => 0 => 0": 1,
    "1 if 0 else 2 if 0 else 3": 3,
    "2 in 1..1 + 1": 1,
    "5 not in S": 1,
    "(1, 3) in Pairs": 1,
    "(1, 2) < (1, 3)": 1,
    '"green" < "red"': 1,
    "w[1]": 2.5,
    "m[2, 1] + flat[2, 1] + upper[2, 3]": 29,
    "price[colour[1]]": 6,
    "sum(gap[p] for p in Pairs)": 9,
    "sum(sum * i for i in S)": 12,
    "prod(i for i in S) + min(S) + max(1, 5, 2)": 12,
    "any(i > 3 for i in S) + 2 * all(i < 4 and w[i] > 0 for i in 1..3)": 2,
    "0 and w[99]": 0,
    "sum(i for i in {t for t in 1..3})": 6,
    "sum(10*i + j for i in 1..max(S) for j in 1..sum(t for t in 1..i) if j > 4)": 71,
    "round(2.5) + floor(-0.5) + ceil(0.5) + round(0.126, 2)": 2.13,
    "sqrt(0.25) + log(8, 2) + exp(0) + atan(0)": 4.5,
    "size(G.edges) + size(5..1) + degree(G, 2) + degree(complement(G), 4)": 7,
    "G.weight[2, 1] + G.weight[2, 3] + adjacent(G, 3, 2) + adjacent(G, 1, 3)": 2.5,
    "sum(v for v in neighbors(G, 2)) + sum(u < v for (u, v) in G.edges)": 6,
    "3 × 2 − 1 ≥ 5": 1,
}


@pytest.mark.parametrize(("expression", "value"), VALUES.items())
def test_constant_expression(expression, value):
    file = compiled(model(f"{PRELUDE} minimize {expression};"), write("graph.json", GRAPH))
    assert file["offset"] / file["scale"] == value
    assert file["exact"]


FUNCTIONS = {
    "abs(k - 2*a + s)": lambda a, s, k: abs(k - 2 * a + s),
    "2^k + k^3": lambda a, s, k: 2**k + k**3,
    "(k in {-1, 2}) - (k != s)": lambda a, s, k: (k in {-1, 2}) - (k != s),
    "1 / (2 + a + s*s)": lambda a, s, k: 1 / (3 + a),
    "max(abs(k), s) * a": lambda a, s, k: max(abs(k), s) * a,
    "sqrt(a + s + 2) * exp(k)": lambda a, s, k: math.sqrt(a + s + 2) * math.exp(k),
    "k if a xor s > 0 else 5": lambda a, s, k: k if a != (s > 0) else 5,
}


@pytest.mark.parametrize("encoding", ["binary", "unary", "bounded", "one_hot", "domain_wall"])
@pytest.mark.parametrize("expression", FUNCTIONS)
def test_function_of_variables(expression, encoding):
    text = f"binary a; spin s; integer k in -1..2; minimize {expression};"
    file = compiled(model(text), "--keep", "feasible", "--encoding", encoding)
    least = {}
    states = all_states(file)
    for state, energy in zip(states, energies(file, states) / file["scale"], strict=True):
        point = tuple(decode(file, state).values())
        least[point] = min(least.get(point, math.inf), energy)
    for point in itertools.product((0, 1), (-1, 1), range(-1, 3)):
        assert least[point] == pytest.approx(FUNCTIONS[expression](*point), abs=1e-9)


def test_logic_over_many_variables_stays_linear():
    text = """binary x[1..40]; minimize sum(i * x[i] for i in 1..40);
        constraint any(x[i] for i in 3..40); constraint not all(x[i] for i in 1..40);
        constraint i > 1 => sum(x[j] for j in 1..40) != 0 for i in 1..2;"""
    assert compiled(model(text))["counts"]["auxiliary"] == 0
    assert solved("model.qbm", "--reads", 1)["objective"] == 3


def test_names_keep_their_order_and_their_text():
    text = "set S; binary z, größe[S, 1..1]; integer p, q in 2..3; minimize z;"
    file = compiled(model(text), write("data.json", json.dumps({"S": ["red", 3, "a,b"]})))
    assert list(file["decode"]) == ["z", "größe[red,1]", "größe[3,1]", 'größe["a,b",1]', "p", "q"]


def test_definitions_override_data_which_overrides_defaults():
    model(
        "param a = 1; param b = 1; param c = 1; param w[1..3] = 0; set S = {1}; "
        "minimize 1000*a + 100*b + 10*c + w[2] + w[3] + size(S) / 10;"
    )
    write("data.json", '{"b": 2, "c": 2, "w": {"2": 5}}')
    assert solved("model.qbm", "data.json", "-D", "c=3", "-DS=1..4")["objective"] == 1235.4


@pytest.mark.parametrize(
    ("data", "names"),
    [
        ({"w": [5, 6]}, ["x[1]", "x[2]"]),
        ({"w": {"b": 5, "a": 6}}, ["x[b]", "x[a]"]),
        ({"w": {"a": 6, "b": 5}, "S": ["b", "a"]}, ["x[b]", "x[a]"]),
        ({"w": {"1,2": 5, "2,3": 6}, "S": [[1, 2], [2, 3]]}, ["x[1,2]", "x[2,3]"]),
        ({"w": {"u": {"v": 5, "t": 6}}}, ["x[u,v]", "x[u,t]"]),
    ],
)
def test_a_set_comes_from_data_or_from_its_first_parameter(data, names):
    model("set S; param w[S]; binary x[S]; minimize sum(w[i] * x[i] for i in S);")
    file = compiled("model.qbm", write("data.json", json.dumps(data)), "--keep", "feasible")
    assert (file["variables"], file["linear"]) == (names, [5, 6])


def test_a_set_comes_from_a_list_in_the_model():
    model("set S; param w[S] = [4, 2.5, 7]; binary x[S]; maximize sum(w[i]*x[i] for i in S);")
    assert ground(compiled("model.qbm"))[0] == 13.5


def test_one_run_reports_several_errors_with_their_places():
    text = "set Items = 1..3;\nparam weight[Items] = [1, 2, 3];\nbinary x[Items];\n"
    text += "minimize sum(wieght[i] * x[i] for i in Items);\nconstraint x[i + 1] <= x[i] for i in Items;\n"
    assert run("compile", model(text), status=1).stderr == (
        "model.qbm:4:14: error: 'wieght' is not declared\n"
        "  minimize sum(wieght[i] * x[i] for i in Items);\n"
        "               ^\n"
        "  note: did you mean 'weight'?\n"
        "model.qbm:5:14: error: index of 'x' out of range: 4 is not in Items, which is 1..3\n"
        "  constraint x[i + 1] <= x[i] for i in Items;\n"
        "               ^\n"
        "  note: where i = 3\n"
    )


def test_one_run_reports_several_syntax_errors():
    errors = run("compile", model("binary é, b\nminimize 2 é;\nconstraint b <= ;\n"), status=1).stderr
    assert [line for line in errors.splitlines() if "error" in line] == [
        "model.qbm:1:12: error: expected ';' after 'b'",
        "model.qbm:2:12: error: expected ';', but found 'é'",
        "model.qbm:3:17: error: expected an expression, but found ';'",
    ]


def test_a_set_with_a_generator_in_it_indexes_like_any_other():
    text = """param p[i in 1..sum(t for t in 1..80)] = i; binary x[0..3240];
        maximize sum(p[i] * x[i] for i in 1..sum(t for t in 1..80)) - x[0];
        constraint x[i] == 0 for i in {t for t in 1..3};"""
    assert solved(model(text))["objective"] == sum(range(4, 3241))


@pytest.mark.parametrize(
    ("text", "data"),
    [
        (
            "set A; set B; param c[A, B]; minimize sum(c[a, b] for a in A for b in B);",
            '{"c": {"a,x": 5, "a,y": "6.0"}}',
        ),
        ("set P; param c[P]; minimize sum(c[i, j] for (i, j) in P);", '{"c": {"1,2": 5, "(2, 3)": 6}}'),
        ("graph G; minimize sum(G.weight[e] for e in G.edges);", '{"edges": [[1, 2, 5], [2, 3, 6]]}'),
    ],
)
def test_more_shapes_of_json(text, data):
    assert solved(model(text), write("data.json", data))["objective"] == 11


def test_a_set_on_the_command_line():
    file = compiled(model("set S; binary x[S];"), "-D", 'S={(a b, 1), ("c,d", -2)}')
    assert file["variables"] == ["x[a b,1]", 'x["c,d",-2]']


def test_a_power_of_a_table():
    answer = solved(model("integer k in 0..3; maximize (abs(k - 1) + k)^3 + abs(k - 2)^2;"))
    assert answer["objective"] == 126


def test_an_irrational_term_beside_a_large_square_is_kept():
    text = "binary a, b, c; minimize 1e14 * (a + b + c)^2 - 1e14 * a - sqrt(2) * a;"
    assert not compiled(model(text))["exact"]
    assert solved("model.qbm")["values"]["a"] == 1
