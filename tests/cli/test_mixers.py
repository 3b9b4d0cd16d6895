import itertools
import json
import random
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from circuit_oracle import Ideal, angles_of, bit_rows, distance, gates_of, simulate
from harness import EXAMPLES, SANITIZED, compiled, decode, model, run, solved, write

KEEP = ("--keep", "feasible", "--mixer", "constraints")


def random_rows(rng, size):
    """Each row is its coefficients by variable, and two bounds."""
    point = [rng.randrange(2) for _ in range(size)]
    rows, order = [], rng.sample(range(size), size)

    def count(variables, lower, upper, fits_point=True):
        signs = {var: rng.choice([1, 1, 1, -1]) if fits_point else 1 for var in variables}
        middle = sum(sign * point[var] for var, sign in signs.items()) if fits_point else 0
        rows.append((signs, middle + lower, middle + upper))

    if size >= 9 and rng.random() < 0.3:
        cells = np.array(order[:9]).reshape(3, 3)
        for k, var in enumerate(order[:9]):
            point[var] = int(k % 4 == 0)
        for k, line in enumerate([*cells.tolist(), *cells.T.tolist()]):
            count(line, int(k < 3 or rng.random() < 0.7), 1, fits_point=False)
    for _ in range(rng.randint(1, 3)):
        kind, some = rng.randrange(4), rng.sample(range(size), rng.randint(3, min(size, 6)))
        if kind == 0:
            count(some, 0, 0)
        elif kind == 1:
            count(some, -rng.choice([0, 1, 2, 9]), rng.choice([0, 1]))
        elif kind == 2:
            for pair in itertools.combinations(some, 2):
                signs = {var: rng.choice([1, 1, 1, 1, -1]) for var in pair}
                upper = sum(sign > 0 for sign in signs.values()) - 1
                if rng.random() < 0.6 and sum(sign * point[var] for var, sign in signs.items()) <= upper:
                    rows.append((signs, -9, upper))
        else:
            sizes = {var: rng.randint(1, 3) for var in some[:3]}
            rows.append((sizes, -9, sum(size * point[var] for var, size in sizes.items())))
    rng.shuffle(rows)
    return rows


def random_model(rng):
    """The text, and for each point its objective and the names of the rows that it violates."""
    size = rng.randint(4, 9)
    rows, points = random_rows(rng, size), bit_rows(size)
    terms = [(rng.randint(-6, 6), rng.sample(range(size), rng.choice([1, 2, 2]))) for _ in range(2 * size)]
    terms += [(3, rng.sample(range(size), 3))] * (rng.random() < 0.2)
    text = f"binary x[0..{size - 1}];\nminimize " + " + ".join(
        f"{size} * " + " * ".join(f"x[{var}]" for var in variables) for size, variables in terms
    )
    violated = [set() for _ in points]
    for index, (sizes, lower, upper) in enumerate(rows):
        factor = rng.choice([1, 1, -1, 2])
        total = " + ".join(f"{factor * size} * x[{var}]" for var, size in sizes.items())
        low, high = sorted([factor * lower, factor * upper])
        text += f";\nconstraint r{index}: {low} <= {total} <= {high}"
        values = sum(size * points[:, var] for var, size in sizes.items())
        for point in np.flatnonzero((values < lower) | (values > upper)):
            violated[point].add(f"r{index}")
    return text + ";", sum(size * points[:, variables].prod(axis=1) for size, variables in terms), violated


def random_device(rng, size):
    graph = nx.random_labeled_tree(size + rng.randrange(3), seed=rng.randrange(1000))
    graph.add_edges_from(rng.sample(list(graph), 2) for _ in range(rng.randrange(4)))
    labels = rng.sample(range(30), len(graph))
    return [(labels[a], labels[b]) for a, b in graph.edges]


@pytest.mark.parametrize("seed", range(12 if SANITIZED else 120))
def test_random_circuits_are_ideal_and_keep_their_rows(seed):
    rng = random.Random(seed)
    text, objective, violated = random_model(rng)
    options = ["--keep", rng.choice(["feasible", "feasible", "optima"]), "--mixer", "constraints"]
    options += rng.choice([[], [], [], ["--ising"], ["--mixer", "x"], ["--no-presolve"], ["--penalty", "2x"]])
    file = compiled(model(text), *options)
    size = len(file["variables"])
    if not 0 < size <= 13:
        return
    edges = random_device(rng, size) if seed % 3 == 0 and size > 1 else [(k, k + 1) for k in range(size)]
    device = [write("device.txt", "".join(f"{a} {b}\n" for a, b in edges)), "line", None][seed % 3]
    flags = ["--layers", rng.randint(1, 4), *(["--coupling", device] if device else [])]
    circuit = run("compile", "model.qbm", *options, *flags, "--to", "qasm2").stdout
    state, ideal = simulate(circuit), Ideal(file)
    assert distance(state, ideal.state(*angles_of(circuit))) < 1e-9
    coupled = {frozenset(edge) for edge in edges}
    assert not device or all(frozenset(on) in coupled for name, _, on in gates_of(circuit) if name == "cx")

    values = 2 * ideal.bits - 1 if file["vartype"] == "spin" else ideal.bits
    points = sum(
        np.broadcast_to(value, len(values)).astype(int) << k
        for k, value in enumerate(decode(file, values.T).values())
    )
    reached, feasible = ideal.chances > 0, np.array([not names for names in violated])
    kept = {name for group in file.get("mixer", []) for name in group["keeps"]}
    assert not any(violated[point] & kept for point in points[reached])
    assert not kept & {penalty["constraint"] for penalty in file["penalties"]}
    optimal = feasible & (objective == objective[feasible].min())
    for states in [reached] + [np.ones_like(reached)] * file["exact"]:
        lowest = states & (ideal.energy == ideal.energy[states].min())
        assert set(points[lowest]) == set(np.flatnonzero(optimal))
    assert "feasible" not in options or set(points[reached]) >= set(np.flatnonzero(feasible))

    report = json.loads(run("explain", "model.qbm", *options, *flags, "--json").stdout)["circuit"]
    assert report["feasible_chance"] == pytest.approx((abs(state) ** 2)[feasible[points]].sum(), abs=1e-9)
    assert report["optimal_chance"] == pytest.approx((abs(state) ** 2)[optimal[points]].sum(), abs=1e-9)
    assert report["two_qubit_gates"] == circuit.count("\ncx ")

    terms = json.loads(run("compile", "model.qbm", *options, "--to", "pauli").stdout)
    cost = sum(size * (1 - 2 * ideal.bits[:, qubits]).prod(axis=1) for _, qubits, size in terms)
    assert cost[reached] == pytest.approx(ideal.energy[reached])
    run("compile", "model.qbm", *options, "-o", saved := rng.choice(["saved.json", "saved.qir"]))
    assert run("compile", saved, *flags, "--to", "qasm2").stdout == circuit
    assert (
        run("compile", saved, "--to", "json" if "json" in saved else "ir").stdout == Path(saved).read_text()
    )


GRID = "set I = 0..3; binary x[I, I]; minimize sum((i * j + j) % 5 * x[i, j] for i in I, j in I);"
ROWS = "constraint sum(x[i, j] for j in I) == 1 for i in I;"
FIVE = "binary x[1..5]; minimize sum(i * x[i] for i in 1..5) - 9 * x[1] * x[4];"
STAR = "binary x[0..{0}]; maximize sum(x); constraint x[0] + x[v] <= 1 for v in 1..{0};"


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        (GRID + ROWS + ROWS.replace("x[i, j]", "x[j, i]"), "permutation"),
        (GRID + ROWS + "constraint sum(x[i, j] for i in I) <= 1 for j in I;", "permutation"),
        (
            GRID + ROWS + "constraint not (x[i, j] and x[k, j]) for i in I, k in I, j in I if i < k;",
            "permutation",
        ),
        (GRID + (ROWS + ROWS.replace("x[i, j]", "x[j, i]")).replace("== 1", "== 3"), "permutation"),
        ("choice q[0..3] in 0..3; minimize q[0] * q[1] - q[2]; constraint all_different(q);", "permutation"),
        ('choice c in {"a", "b", "c", "d"}; minimize (c == "b") + 2 * (c == "c");', "count"),
        (FIVE + "constraint sum(x) <= 1; constraint sum(x) >= 1;", "count"),
        (
            FIVE
            + "constraint any(x[i] for i in 1..5);"
            + "constraint x[i] * x[j] == 0 for i in 1..5, j in 1..5 if i < j;",
            "count",
        ),
        (FIVE + "constraint 0.5 * sum(1 - x[i] for i in 1..5) == 1.5;", "count"),
        (FIVE + "constraint sum(x) <= 3;", "count"),
        (FIVE + "constraint x[i] => x[i + 1] for i in 1..4;", "conflicts"),
        (FIVE + "constraint x[i] or x[i % 5 + 1] for i in 1..5;", "conflicts"),
        (STAR.format(9), "conflicts"),
    ],
)
def test_the_structure_is_found_in_any_spelling(text, kind):
    file = compiled(model(text), *KEEP)
    assert [group["kind"] for group in file["mixer"]] == [kind]
    assert (file["penalties"], file["counts"]["slack"]) == ([], 0)
    circuit = run("compile", "model.qbm", *KEEP, "--layers", 2, "--to", "qasm2").stdout
    assert distance(simulate(circuit), Ideal(file).state(*angles_of(circuit))) < 1e-9


def test_conflicts_past_the_degree_are_penalized():
    file = compiled(model(STAR.format(15)), *KEEP)
    assert (len(file["mixer"][0]["keeps"]), len(file["penalties"]), file["exact"]) == (12, 3, True)
    assert "certificates that the checker accepts" in run("verify", "model.qbm", *KEEP).stdout


def test_a_kept_row_takes_no_gates_for_its_penalty():
    model("binary x[1..8]; minimize sum(i * x[i] for i in 1..8); constraint sum(x) == 3;")
    terms = json.loads(run("compile", "model.qbm", *KEEP, "--to", "pauli").stdout)
    assert max(len(qubits) for _, qubits, _ in terms) == 1


def test_the_summary_says_what_is_kept_or_could_be():
    model(
        GRID
        + ROWS.replace("constraint", "constraint once:")
        + "constraint cap: x[0, 0] + 2 * x[1, 1] + 2 * x[2, 2] <= 3;"
    )
    assert (
        "keeps 4 rows of 'once', by XY exchanges; 1 row is penalized"
        in run("compile", "model.qbm", *KEEP, "-o", "c.qasm").stderr
    )
    assert (
        "--mixer constraints would keep 4 of its 5 rows"
        in run("compile", "model.qbm", *KEEP[:2], "-o", "c.qasm").stderr
    )
    assert "--mixer" not in run("compile", "model.qbm", *KEEP[:2], "-o", "c.bqm").stderr
    assert "the circuit's mixer keeps 4" in run("explain", "model.qbm", *KEEP).stdout
    knapsack = (EXAMPLES / "knapsack.qbm", EXAMPLES / "knapsack.json")
    assert "--mixer" not in run("compile", *knapsack, *KEEP[:2], "-o", "c.qasm").stderr
    assert "--mixer has no effect" in run("compile", *knapsack, *KEEP, "-o", "c.qasm").stderr


@pytest.mark.parametrize("slack", [[], ["--slack", "none"]])
def test_a_qubo_that_needs_its_mixer_is_given_to_no_sampler(slack):
    model(FIVE.replace("minimize", "maximize") + "constraint cap: sum(x) <= 2;")
    summary = run("compile", "model.qbm", *KEEP, *slack, "-o", "c.json", "-o", "c.qasm").stderr
    assert "exact only under its mixer" in summary
    assert "warning" not in summary
    assert json.loads(Path("c.json").read_text())["exact"] is False
    assert "only a circuit's mixer keeps it" in run("compile", "c.json", "-o", "c.bqm", status=2).stderr
    assert "--mixer x" in run("verify", "c.json", status=2).stderr
    assert solved("c.json")["objective"] == 9
    assert compiled("c.json", "--mixer", "x", "--slack", "default")["exact"]


def test_a_constraint_that_is_partly_kept_is_not_called_kept():
    file = compiled(
        model("binary a, b, c, d; maximize a + b + c + d; constraint r: a + b <= 1 and b + 2*c + 2*d <= 3;"),
        *KEEP,
    )
    assert (file["mixer"][0]["keeps"], file["penalties"][0]["constraint"]) == (["r[part]"], "r")


def test_parts_cannot_have_a_mixer():
    model(GRID + ROWS)
    assert (
        "cannot be combined"
        in run("compile", "model.qbm", *KEEP, "--split-components", "-o", "c.qasm", status=2).stderr
    )


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("count 2..2", "count 2..9"),
        ("literals x[1]", "literals x[2]"),
        ("count 2..2", "permutation"),
        (" mixer ", " "),
    ],
)
def test_a_damaged_mixer_is_refused(old, new):
    text = run("compile", model(FIVE + "constraint sum(x) == 2;"), *KEEP, "--to", "ir").stdout
    assert old in text
    assert (
        "not valid"
        in run("compile", write("m.qir", text.replace(old, new, 1)), "-o", "c.qasm", status=1).stderr
    )
