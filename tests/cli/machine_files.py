"""Reads each machine's file by its stated meaning, and solves it by enumeration, with no help from quboc."""

import importlib.util
import json
import math
from dataclasses import dataclass, field
from pathlib import Path

import dimod
import numpy as np
import pyqplib
import scipy.io
from qci_client.optimization import data_converter, utilities

MOST_POINTS = 2**17


@dataclass
class Program:
    """Minimizes a list of (coefficient, positions), where each row's list lies between its two bounds."""

    domains: list
    objective: list
    rows: list = field(default_factory=list)
    names: list = None

    def numbers(self):
        terms = [*self.objective, *(term for row in self.rows for term in row[1])]
        return [coefficient for coefficient, positions in terms if len(positions) > 0]

    def is_small(self):
        return math.prod(map(len, self.domains)) <= MOST_POINTS

    def optima(self):
        """The least objective, and the points that have it."""
        grids = np.meshgrid(*self.domains, indexing="ij")
        points = np.array([grid.ravel() for grid in grids], dtype=float).T if grids else np.zeros((1, 0))

        def values(terms):
            return sum((c * points[:, list(at)].prod(axis=1) for c, at in terms), np.zeros(len(points)))

        energies = values(self.objective)
        for lower, terms, upper in self.rows:
            energies[(values(terms) < lower) | (values(terms) > upper)] = np.inf
        least = energies.min()
        return least, points[(energies <= least + 1e-9) & np.isfinite(energies)].astype(int).tolist()


def from_dimod(cqm):
    names = list(cqm.variables)

    def terms(expression):
        linear = [(bias, [names.index(name)]) for name, bias in expression.iter_linear()]
        pairs = [(bias, [names.index(u), names.index(v)]) for u, v, bias in expression.iter_quadratic()]
        return [(expression.offset, []), *linear, *pairs]

    domains = [range(int(cqm.lower_bound(name)), int(cqm.upper_bound(name)) + 1) for name in names]
    rows = [
        (
            -np.inf if row.sense.value == "<=" else row.rhs,
            terms(row.lhs),
            np.inf if row.sense.value == ">=" else row.rhs,
        )
        for row in cqm.constraints.values()
    ]
    return Program(domains, terms(cqm.objective), rows, names)


def read_cqm(path):
    return from_dimod(dimod.ConstrainedQuadraticModel.from_file(Path(path).read_bytes()))


def read_lp(path):
    return from_dimod(dimod.lp.load(str(path)))


def read_qplib(path):
    """Its polynomials are found from what the client makes of single points."""
    problem = pyqplib.read_problem(str(path))
    size, sign = problem.num_vars, -1 if problem.obj.sense.name == "MAXIMIZE" else 1
    unit = np.eye(size)

    def values(x):
        return np.array([sign * problem.obj_val(x), *(problem.cons_val(x) if problem.num_cons else [])])

    zero = values(np.zeros(size))
    up, down = [values(x) for x in unit], [values(-x) for x in unit]
    terms = [(zero, [])]
    for i in range(size):
        terms += [((up[i] - down[i]) / 2, [i]), ((up[i] + down[i]) / 2 - zero, [i, i])]
        terms += [(values(unit[i] + unit[j]) - up[i] - up[j] + zero, [j, i]) for j in range(i)]
    objective, *lefts = ([(c[k], at) for c, at in terms if c[k] != 0] for k in range(len(zero)))
    domains = [
        range(int(low), int(high) + 1) for low, high in zip(problem.var_lb, problem.var_ub, strict=True)
    ]
    rows = [(problem.cons_lb[k], left, problem.cons_ub[k]) for k, left in enumerate(lefts)]
    return Program(domains, objective, rows)


def read_mtx(path, values=(0, 1)):
    matrix = scipy.io.mmread(path).tocoo()
    terms = [(v, sorted({i, j})) for i, j, v in zip(matrix.row, matrix.col, matrix.data, strict=True)]
    return Program([values] * matrix.shape[0], terms)


def fujitsu_models():
    """Without the rest of the adapter, which needs OMMX."""
    folder = importlib.util.find_spec("ommx_da4_adapter").submodule_search_locations[0]
    spec = importlib.util.spec_from_file_location("fujitsu_models", Path(folder, "models.py"))
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


FUJITSU = fujitsu_models()


def read_fujitsu(path, weighs=False):
    """With `weighs`, the penalties and the violations are added to the objective, as the machine does it."""
    given = json.loads(Path(path).read_text())
    request = FUJITSU.QuboRequest.model_validate(given)
    # The client passes over a misspelt key.
    assert request.model_dump(by_alias=True, exclude_unset=True) == given

    def terms(polynomial):
        assert all(len(term.p) <= 2 and term.c == int(term.c) for term in polynomial.terms)
        return [(term.c, term.p) for term in polynomial.terms]

    objective, solver = terms(request.binary_polynomial), request.fujitsuDA3
    size = sum(len(at) == 2 and at[0] == at[1] for _, at in objective)
    rows = [(-np.inf, terms(row), 0) for row in request.inequalities or []]
    assert all(len(at) <= 1 for row in rows for _, at in row[1])
    if request.penalty_binary_polynomial:
        penalty = terms(request.penalty_binary_polynomial)
        objective += [(solver.penalty_coef * c, at) for c, at in penalty] if weighs else []
        rows += [] if weighs else [(0, penalty, 0)]
    one_way, two_way = solver.one_way_one_hot_groups, solver.two_way_one_hot_groups
    assert not (one_way and two_way) and solver.internal_penalty == bool(one_way or two_way)
    start = 0
    for count in (one_way or two_way or {}).get("numbers", []):
        bits = np.arange(start, start + count).reshape(-1, count if one_way else math.isqrt(count))
        rows += [(1, [(1, [bit]) for bit in line], 1) for line in [*bits, *(bits.T if two_way else [])]]
        start += count
    return Program([(0, 1)] * size, objective, rows)


def read_qci(path):
    file = data_converter.data_to_json(file=json.loads(Path(path).read_text()))
    header = utilities.get_post_request_body(file=file)["file_config"]["polynomial"]
    data = utilities.get_patch_request_body(file=file)["file_config"]["polynomial"]["data"]
    terms = [(term["val"], [index - 1 for index in term["idx"] if index > 0]) for term in data]
    assert all(
        term["idx"] == sorted(term["idx"]) and len(term["idx"]) == header["max_degree"] for term in data
    )
    assert header["min_degree"] == min((len(at) for _, at in terms), default=1) and header["max_degree"] <= 5
    return Program([(0, 1)] * header["num_variables"], terms)


def reply_by_name(program, points):
    return [dict(zip(program.names, point, strict=True)) for point in points]


def reply_of_sqbm(program, points):
    return {"id": "r1", "value": 0, "result": points[0], "others": [{"result": each} for each in points[1:]]}


def reply_of_qci(program, points):
    results = {"counts": [2] * len(points), "energies": [0] * len(points), "solutions": points}
    return {"job_info": {}, "status": "COMPLETED", "results": results}


def reply_of_fujitsu(program, points):
    solutions = [
        {"energy": 0, "penalty_energy": 0, "frequency": 3, "configuration": dict(reversed(bits))}
        for bits in ([(str(k), bool(bit)) for k, bit in enumerate(point)] for point in points)
    ]
    timing = {"solve_time": "1", "total_elapsed_time": "2"}
    inner = {"progress": [], "result_status": True, "solutions": solutions, "timing": timing}
    return FUJITSU.QuboResponse.model_validate({"qubo_solution": inner, "status": "Done"}).model_dump()
