import itertools
import json
import re

import pytest
from harness import EXAMPLES, ROOT, compiled, energies, ground, heavy, instance, run, solved

# The model, its data and its optimum.
RUNS = [
    ("factoring", None, 0),
    ("graph_colouring", "graph", 3),
    ("graph_isomorphism", "two_graphs", 0),
    ("graph_isomorphism_plain", "two_graphs", 0),
    ("knapsack", "knapsack", 24),
    ("labs", None, 13),
    ("max_clique", "graph", 3),
    ("max_cut", "graph", 11),
    ("number_partitioning", "numbers", 0),
    ("perfect_partition", "numbers", 0),
    ("portfolio", "portfolio", 0.12134327983366351),
    ("qap", "qap", 70),
    ("set_cover", "set_cover", 9),
    ("stable_set", "graph", 4),
    ("tour_by_choices", "tsp", 19),
    ("tsp", "tsp", 19),
]
# Those that hold their own data: the optimum, and the variables that a formulation by hand takes.
APPLICATIONS = {
    "air_freight": (463, 28),
    "assignment_with_capacities": (253, 64),
    "bin_packing": (6, 119),
    "colouring": (0, 64),
    "dominating_set": (9, 111),
    "facility_location": (302, 87),
    "feature_selection": (2.0242, 20),
    "fewest_colours": (4, 102),
    "job_shop": (11, 140),
    "least_squares": (0.59455893, 40),
    "load_balancing": (65, 81),
    "multi_knapsack": (496, 44),
    "plant_levels": (219, 64),
    "portfolio_weights": (0.10321394, 48),
    "queens": (0, 64),
    "queens_by_counts": (0, 64),
    "roster": (48, 120),
    "routing": (102, 184),
    "sudoku": (0, 0),
}


def test_every_example_is_run():
    assert sorted(path.stem for path in EXAMPLES.glob("*.qbm")) == sorted(
        [*APPLICATIONS, *(run[0] for run in RUNS)]
    )


@pytest.mark.parametrize("name", APPLICATIONS)
def test_application_is_as_small_as_by_hand(name):
    file = compiled(EXAMPLES / f"{name}.qbm")
    assert file["exact"] and len(file["variables"]) <= APPLICATIONS[name][1]


@heavy
@pytest.mark.parametrize("name", APPLICATIONS)
def test_application_is_solved(name):
    answer = solved(EXAMPLES / f"{name}.qbm")
    assert answer["objective"] == APPLICATIONS[name][0] and not answer["violated"]


def test_tour_by_choices_is_the_tour_by_bits():
    choices, bits = (
        compiled(EXAMPLES / f"{name}.qbm", instance("tsplib/gr17.tsp")) for name in ("tour_by_choices", "tsp")
    )
    for key in ("linear", "variables"):
        assert len(choices[key]) == len(bits[key])
    assert sorted(choices["quadratic"]["value"]) == sorted(bits["quadratic"]["value"])
    assert max(penalty["weight"] for penalty in choices["penalties"]) <= 746


@pytest.mark.parametrize(
    ("name", "data", "optimum"), [pytest.param(*run, marks=heavy if run[0] == "labs" else ()) for run in RUNS]
)
def test_example(name, data, optimum):
    files = [EXAMPLES / f"{name}.qbm", *([EXAMPLES / f"{data}.json"] if data else [])]
    assert compiled(*files)["exact"] == (name != "portfolio")
    assert solved(*files, "--reads", 2)["objective"] == pytest.approx(optimum)


@heavy
@pytest.mark.parametrize(("name", "data"), [run[:2] for run in RUNS])
def test_example_verifies(name, data):
    files = [EXAMPLES / f"{name}.qbm", *([EXAMPLES / f"{data}.json"] if data else [])]
    assert run("verify", *files).stdout.startswith("verified")


def test_rounded_objective_stays_within_its_stated_error():
    data = json.loads((EXAMPLES / "portfolio.json").read_text())
    file = compiled(EXAMPLES / "portfolio.qbm", EXAMPLES / "portfolio.json", "--keep", "feasible")
    gain = list(data["gain"].values())
    assert 0 < file["objective_error"] < 1e-10
    for held in itertools.combinations(range(5), 2):
        value = sum(gain[a] - sum(data["covariance"][a][b] for b in held) / 2 for a in held)
        energy = energies(file, [[int(a in held) for a in range(5)]])[0]
        assert abs(-energy / file["scale"] - value) <= file["objective_error"]


@pytest.mark.parametrize("flags", ["", "-O0", "--ising", "--keep feasible"])
@pytest.mark.parametrize("case", sorted((ROOT / "tests" / "cases").glob("*.qbm")), ids=lambda path: path.stem)
def test_case_has_its_stated_answer(case, flags):
    optimum, count = re.search(r"optimum: (\S+); optimal solutions: (\d+)", case.read_text()).groups()
    file = compiled(case, *flags.split())
    objective, solutions = ground(file)
    assert (objective, len(solutions), file["exact"]) == (float(optimum), int(count), True)


@heavy
@pytest.mark.parametrize(
    ("name", "length"), [("bays29", 2020), ("att48", 10628), ("berlin52", 7542), ("kroA100", 21282)]
)
def test_published_tour_has_its_length_as_energy(name, length):
    file = compiled(EXAMPLES / "tsp.qbm", "-D", f"dist={instance(f'tsplib/{name}.tsp')}")
    tour = instance(f"tsplib/{name}.opt.tour").read_text().split("TOUR_SECTION")[1].split("-1")[0].split()
    visits = {f"visit[{city},{stop}]" for stop, city in enumerate(tour)}
    assert energies(file, [[int(variable in visits) for variable in file["variables"]]])[0] == length
    assert file["exact"]


@pytest.mark.parametrize(
    ("name", "data", "optimum"),
    [
        ("knapsack", "knapsack/f1_l-d_kp_10_269.json", 295),
        ("knapsack", "knapsack/f3_l-d_kp_4_20.json", 35),
        ("knapsack", "knapsack/f4_l-d_kp_4_11.json", 23),
        pytest.param("max_clique", "dimacs/johnson8-2-4.clq", 4, marks=heavy),
        pytest.param("tsp", "tsplib/burma14.tsp", 3323, marks=heavy),
        pytest.param("tsp", "tsplib/br17.atsp", 39, marks=heavy),
    ],
)
def test_solve_finds_the_published_optimum(name, data, optimum):
    assert solved(EXAMPLES / f"{name}.qbm", instance(data))["objective"] == optimum


# Those in folders of their own, with the optimum of their data.
FIELD = {
    "cell_codes": 0,
    "charging": 8.38575,
    "exams": 2,
    "gates": 8470,
    "paint_shop": 1,
    "portfolio": 0.302239,
    "sensors": 39,
    "unit_commitment": 5082.2,
    "vehicle_routing": 282,
}


@pytest.mark.parametrize(
    "folder", sorted(path.parent for path in EXAMPLES.glob("*/model.qbm")), ids=lambda path: path.name
)
def test_the_command_in_an_example_gives_its_optimum(folder):
    arguments = re.search(r"quboc (solve .*)", (folder / "model.qbm").read_text())[1].split()
    result = run(*arguments, "--json", cwd=folder)
    assert json.loads(result.stdout)["objective"] == pytest.approx(FIELD[folder.name], abs=1e-6)
    assert all("not exact" in line for line in result.stderr.splitlines() if "warning" in line)
