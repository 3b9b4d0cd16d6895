"""Evaluates the text of a small model with Python's own parser, and with no help from quboc.

It takes one statement on each line, and needs brackets around `=>`, `xor` and the operators on sets, and
around their operands. An integer without bounds is taken to lie within `UNBOUNDED`.
"""

import ast
import itertools
import math
import operator
import re
from fractions import Fraction

UNBOUNDED = "-4..9"
SPELLINGS = {"=>": ">>", " xor ": " ^ ", " union ": " | ", " intersect ": " & ", " minus ": " @ "}
OPERATORS = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: lambda a, b: Fraction(a) / b,
    ast.FloorDiv: operator.floordiv,
    ast.Mod: operator.mod,
    ast.Pow: lambda a, b: Fraction(a) ** b,
    ast.RShift: lambda a, b: int(not a or bool(b)),
    ast.BitXor: lambda a, b: int(bool(a) != bool(b)),
    ast.BitOr: lambda a, b: [*a, *b],
    ast.BitAnd: lambda a, b: [member for member in a if member in b],
    ast.MatMult: lambda a, b: [member for member in a if member not in b],
    ast.Eq: operator.eq,
    ast.NotEq: operator.ne,
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
    ast.In: lambda a, b: a in b,
    ast.NotIn: lambda a, b: a not in b,
}
FOLDS = {
    "sum": sum,
    "prod": math.prod,
    "min": min,
    "max": max,
    "any": lambda values: int(any(values)),
    "all": lambda values: int(all(values)),
    "all_different": lambda values: int(len(set(values)) == len(values)),
}
FUNCTIONS = {"abs": abs, "floor": math.floor, "ceil": math.ceil, "round": round}


def parse(text):
    text = re.sub(r"(-?[\d.]*\d)\.\.(-?[\d.]*\d)", r"span(\1, \2)", text.replace("^", "**"))
    for ours, pythons in SPELLINGS.items():
        text = text.replace(ours, pythons)
    return ast.parse(re.sub(r", ([ij]) in ", r" for \1 in ", text).strip(), mode="eval").body


def value(node, names):
    def of(child):
        return value(child, names)

    match node:
        case ast.Constant(value=float() as number):
            return Fraction(str(number))
        case ast.Constant():
            return node.value
        case ast.Name():
            return names[node.id]
        case ast.Tuple():
            return tuple(map(of, node.elts))
        case ast.Set() | ast.List():
            return list(map(of, node.elts))
        case ast.Subscript():
            return of(node.value)[of(node.slice)]
        case ast.UnaryOp():
            return int(not of(node.operand)) if isinstance(node.op, ast.Not) else -of(node.operand)
        case ast.BinOp():
            return OPERATORS[type(node.op)](of(node.left), of(node.right))
        case ast.BoolOp():
            return FOLDS["all" if isinstance(node.op, ast.And) else "any"](list(map(of, node.values)))
        case ast.Compare():
            sides = list(map(of, [node.left, *node.comparators]))
            return int(all(OPERATORS[type(op)](*sides[k : k + 2]) for k, op in enumerate(node.ops)))
        case ast.IfExp():
            yes, no = of(node.body), of(node.orelse)
            return yes if of(node.test) else no
        case ast.GeneratorExp():
            rounds = itertools.product(*(of(loop.iter) for loop in node.generators))
            targets = [loop.target.id for loop in node.generators]
            return {each: value(node.elt, names | dict(zip(targets, each, strict=True))) for each in rounds}
        case ast.Call(func=ast.Name(id="adjacent")):
            edges, u, v = map(of, node.args)
            return int((u, v) in edges or (v, u) in edges)
        case ast.Call(func=ast.Name(id="span")):
            return list(range(of(node.args[0]), of(node.args[1]) + 1))
        case ast.Call(func=ast.Name(id=name)) if name in FUNCTIONS:
            return FUNCTIONS[name](of(node.args[0]))
        case ast.Call():
            values = list(map(of, node.args))
            return FOLDS[node.func.id](list(values[0].values()) if len(values) == 1 else values)
    raise NotImplementedError(ast.dump(node))


def entries(axes, nested):
    if len(axes) == 1:
        return dict(zip(axes[0], nested, strict=True))
    return {
        (key, last): entry
        for key, row in zip(axes[0], nested, strict=True)
        for last, entry in entries(axes[1:], row).items()
    }


class TextModel:
    def __init__(self, text):
        self.constants, self.domains, self.steps = {}, {}, []
        for line in text.strip().splitlines():
            keyword, rest = line.rstrip(";").split(" ", 1)
            if keyword == "param":
                name, axes, nested = re.fullmatch(r"(\w+)\[(.*)\] = (.*)", rest).groups()
                self.constants[name] = entries(value(parse(f"[{axes}]"), {}), value(parse(nested), {}))
            elif keyword == "graph":
                name, edges = re.fullmatch(r"(\w+) = graph\(\S+, (.*)\)", rest).groups()
                self.constants[name] = value(parse(edges), {})
            elif keyword in ("binary", "spin", "integer", "choice", "real"):
                self.declare(keyword, rest)
            elif keyword in ("let", "output"):
                name, expression = rest.split(" = ", 1)
                self.steps.append((keyword, name, parse(expression)))
            elif keyword == "soft":
                name, cost, condition = re.fullmatch(r"(\w+) with cost = (\S+): (.*)", rest).groups()
                self.steps.append((keyword, (name, Fraction(cost)), parse(condition)))
            else:
                rows = re.fullmatch(r"with .*?: (.*)", rest)
                self.steps.append((keyword, None, parse(f"all({rows[1]})" if rows else rest)))
        self.signs = [1 if step[0] == "minimize" else -1 for step in self.steps if step[0].endswith("mize")]

    def declare(self, keyword, rest):
        name, size, domain, step = re.fullmatch(
            r"(\w+)(?:\[1\.\.(\d)\])?(?: in (.*?))?(?: with (?:step = (\S+)|encoding = \w+))?", rest
        ).groups()
        domain = domain or (UNBOUNDED if keyword == "integer" else None)
        if keyword == "real":
            low, high = (Fraction(end) / Fraction(step) for end in domain.split(".."))
            values = [k * Fraction(step) for k in range(math.ceil(low), math.floor(high) + 1)]
        else:
            values = value(parse(domain), {}) if domain else [0, 1] if keyword == "binary" else [-1, 1]
        for index in range(1, int(size) + 1) if size else [None]:
            self.domains[name, index] = values

    @property
    def names(self):
        return [name if index is None else f"{name}[{index}]" for name, index in self.domains]

    def points(self):
        return itertools.product(*self.domains.values())

    def judge(self, point):
        """Whether it is feasible, its objectives, its unmet rows and its outputs."""
        names = dict(self.constants)
        for (name, index), own in zip(self.domains, point, strict=True):
            names[name] = own if index is None else {**names.get(name, {}), index: own}
        feasible, objectives, unmet, outputs, costs = True, [], [], {}, 0
        for keyword, label, expression in self.steps:
            result = value(expression, names)
            if keyword in ("let", "output"):
                names[label] = result
                outputs |= {label: result} if keyword == "output" else {}
            elif keyword == "constraint":
                feasible = feasible and bool(result)
            elif keyword != "soft":
                objectives.append(result)
            elif not result:
                unmet.append(label[0])
                costs += label[1]
        objectives = objectives or [0]
        objectives[0] += costs * (self.signs or [1])[0]
        return feasible, objectives, unmet, outputs

    def rank(self, objectives):
        return tuple(sign * own for sign, own in zip(self.signs or [1], objectives, strict=True))
