"""Draws small models that nest the constructs of the language."""

MEMBERS = ['"a"', '"b"', '"c"']
SETS = ["{0, 2, 3}", "1..2", "({0} union (2..3))", "((0..3) minus {1})", "((-1..2) intersect {0, 2, 5})"]
RELATIONS = ["==", "!=", "<", "<=", ">", ">="]
MIRRORED = {"==": "==", "!=": "!=", "<": ">", "<=": ">=", ">": "<", ">=": "<="}


class Drawer:
    """`dice` decides what the model means, and `form` only how it is written."""

    def __init__(self, dice, form):
        self.dice, self.form = dice, form
        self.declarations, self.numbers, self.truths, self.members, self.indices = [], [], [], [], []
        self.arrays, self.params, self.rows, self.pairs = [], [], [], []
        for name in "pqr"[: dice.randint(2, 3)]:
            self.declare(name)
        if not self.numbers:
            self.declare("z", "bits")

    def declare(self, name, kind=None):
        dice = self.dice
        kinds = "bit bits bits spins range range ranges listed strings strings numbers real wide free pairs"
        kind = kind or dice.choice(kinds.split())
        size = dice.randint(2, 6 if len(self.numbers) < 3 else 2) if kind in ("bits", "spins") else 2
        entries = [f"{name}[{k}]" for k in range(1, size + 1)]
        low = dice.randint(-2, 1)
        encoding = dice.choice(
            ["", "", "", "", *(f" with encoding = {e}" for e in ("one_hot", "domain_wall"))]
        )
        if kind in ("range", "ranges"):
            encoding = dice.choice([encoding, encoding, " with encoding = binary", " with encoding = unary"])
        members = ", ".join(dice.sample(MEMBERS, dice.randint(2, 3)))
        values = ", ".join(map(str, dice.sample(range(-2, 5), 3)))
        self.declarations.append(
            {
                "bit": f"binary {name}",
                "bits": f"binary {name}[1..{size}]",
                "spins": f"spin {name}[1..{size}]",
                "range": f"integer {name} in {low}..{low + dice.randint(0, 3)}{encoding}",
                "ranges": f"integer {name}[1..2] in 0..2{encoding}",
                "wide": f"integer {name} in {low}..{low + dice.randint(5, 18)}",
                "free": f"integer {name}",
                "pairs": f'choice {name} in {{(0, "a"), (2, "a"), (2, "c")}}',
                "listed": f"integer {name} in {{{values}}}{encoding}",
                "strings": f"choice {name} in {{{members}}}{encoding}",
                "numbers": f"choice {name} in {{{values}}}{encoding}",
                "real": f"real {name} in {low}..{low + 1.25} with step = 0.5",
            }[kind]
        )
        if kind == "pairs":
            self.pairs.append(name)
            return
        if kind == "free":
            self.rows += [f"constraint {name} >= {low}", f"constraint 2 * {name} <= {dice.randint(2, 9)}"]
        own = entries if kind in ("bits", "spins", "ranges") else [name]
        (self.members if kind == "strings" else self.numbers).extend(own)
        self.arrays += [name] if own is entries else []
        self.truths += own if kind in ("bit", "bits") else []
        self.indices += own if kind not in ("strings", "real", "wide", "free") else []

    def constant(self):
        return self.dice.choice(["0", "1", "1", "2", "3", "(-1)", "(-2)", "0.5", "1.5"])

    def several(self, draw, depth, most=3):
        parts = [draw(depth - 1) for _ in range(self.dice.randint(2, most))]
        self.form.shuffle(parts)
        return parts

    def lookup(self):
        dice, name = self.dice, f"t{len(self.params)}"
        indices = [dice.choice(self.indices + self.members + ["0"]) for _ in range(dice.randint(1, 2))]
        axes = ["{" + ", ".join(MEMBERS) + "}" if index in self.members else "-2..4" for index in indices]
        if axes[0] == "-2..4" and len(self.truths) > 2 and dice.random() < 0.4:
            indices[0] = " + ".join(dice.sample(self.truths, min(len(self.truths), 5))) + " - 1"

        def nested(rest):
            count = 7 if rest and rest[0] == "-2..4" else 3
            return (
                str([nested(rest[1:]) for _ in range(count)]).replace("'", "")
                if rest
                else dice.randint(-3, 4)
            )

        self.params.append(f"param {name}[{', '.join(axes)}] = {nested(axes)}")
        return f"{name}[{', '.join(indices)}]"

    def number(self, depth):
        dice = self.dice
        if depth <= 0:
            return dice.choice(self.numbers) if dice.random() < 0.85 else self.constant()

        def inner():
            return self.number(depth - 1)

        def array():
            return dice.choice(self.arrays)

        choices = [
            lambda: "(" + " + ".join(self.several(self.number, depth)) + ")",
            lambda: f"({inner()} - {inner()})",
            lambda: f"({self.constant()} * {inner()})",
            lambda: f"({inner()} * {self.number(0)})",
            lambda: f"({self.truth(depth - 1)} * {inner()})",
            lambda: f"{dice.choice(['max', 'min'])}({', '.join(self.several(self.number, depth))})",
            lambda: f"max({', '.join(self.several(self.number, depth))})",
            lambda: f"abs({inner()} - {self.constant()})",
            lambda: f"({inner()} {dice.choice(['%', '%', '//'])} {dice.choice(['2', '3', '(-2)', '1.5'])})",
            lambda: f"{dice.choice(['floor', 'ceil', 'round'])}({inner()} / 2)",
            lambda: f"({inner()} if {self.truth(depth - 1)} else {inner()})",
            lambda: self.truth(depth),
            lambda: self.number(0),
            self.lookup,
        ]
        if self.arrays:
            choices += [lambda: f"{dice.choice(['sum', 'sum', 'prod', 'max', 'min'])}({array()})"] * 3
            choices.append(lambda: f"{array()}[1 + {self.truth(0)}]")
            choices.append(lambda: f"sum(i * ({array()}[i] == j) for i in 1..2, j in 0..1)")
        if self.truths:
            choices.append(
                lambda: "(" + " * ".join(f"(1 - {dice.choice(self.truths)})" for _ in range(6)) + ")"
            )
        return dice.choice(choices)()

    def compare(self, left, right):
        relation = self.dice.choice(RELATIONS)
        return self.form.choice([f"({left} {relation} {right})", f"({right} {MIRRORED[relation]} {left})"])

    def truth(self, depth):
        dice = self.dice
        if depth <= 0 and self.truths and dice.random() < 0.5:
            return dice.choice(self.truths)
        if self.members and dice.random() < 0.25:
            left, right = dice.choice(self.members), dice.choice([*self.members, None])
            relation = dice.choice(["in", "not in"])
            return self.compare(left, right) if right else f'({left} {relation} {{"a", "c"}})'
        if self.pairs and dice.random() < 0.25:
            return f'({dice.choice(self.pairs)} {dice.choice(["== (2, ", "!= (0, "])}"a"))'
        if depth <= 0:
            return self.compare(self.number(0), dice.choice([self.constant(), self.number(0)]))

        def inner():
            return self.truth(depth - 1)

        def implication():
            # A constant that is no truth after `=>` is taken for a mistyped `>=`.
            left, right = inner(), inner()
            return self.form.choice([f"({left} => {right})", f"((not {left}) or {right})"])

        choices = [
            lambda: self.compare(self.number(depth), self.constant()),
            lambda: self.compare(self.number(depth - 1), self.number(depth - 1)),
            lambda: f"({self.constant()} <= {self.number(depth - 1)} < {dice.randint(1, 4)})",
            lambda: (
                "("
                + f" {dice.choice(['and', 'or', 'or', 'xor'])} ".join(self.several(self.truth, depth))
                + ")"
            ),
            lambda: f"{dice.choice(['any', 'all'])}({', '.join(self.several(self.truth, depth, 5))})",
            lambda: f"(not {inner()})",
            lambda: f"all_different({', '.join(self.several(self.number, depth))})",
            lambda: f"({self.number(depth - 1)} {dice.choice(['in', 'not in'])} {dice.choice(SETS)})",
            implication,
            implication,
        ]
        if self.arrays:
            choices.append(lambda: self.compare(f"sum({dice.choice(self.arrays)})", self.constant()))
        if self.indices:
            choices.append(lambda: f"adjacent(G, {dice.choice(self.indices)}, {dice.choice(self.indices)})")
        return dice.choice(choices)()

    def text(self):
        dice, shared = self.dice, []
        if dice.random() < 0.3:
            shared.append(f"{dice.choice(['let', 'output'])} e = {self.number(dice.randint(1, 2))}")
            self.numbers += ["e", "e"]
        objectives = [
            f"{dice.choice(['minimize', 'maximize'])} {self.constant()} * {self.number(dice.randint(1, 2))}"
            f" {dice.choice('+-')} {self.number(dice.randint(0, 1))}"
            for _ in range(dice.choice([0, 1, 1, 1, 1, 1, 2, 3]))
        ]
        rows = [f"constraint {self.truth(dice.randint(0, 2))}" for _ in range(dice.choice([0, 1, 1, 2]))]
        rows += [
            f"soft w{k} with cost = {dice.choice([1, 2.5])}: {self.truth(1)}"
            for k in range(dice.choice([0, 0, 1, 2]))
        ]
        if self.arrays and dice.random() < 0.2:
            rows.append(
                "constraint with penalty = 999 * i: "
                f"({dice.choice(self.arrays)}[i] > 0 or {self.truth(1)}) for i in 1..2"
            )
        rows += self.rows
        self.params.append("graph G = graph(-2..4, {(0, 1), (2, 1), (-1, 3), (-1, 1)})")
        self.form.shuffle(rows)
        self.form.shuffle(self.declarations)
        goals = objectives + rows if self.form.random() < 0.5 else rows + objectives
        return "".join(f"{line};\n" for line in self.params + self.declarations + shared + goals)


def linear_text(dice, size):
    """Knapsacks, equalities, one-hot rows, gates and ramps, with coefficients up to `size`."""
    encoding = dice.choice(["", "", " with encoding = domain_wall"])
    bits = [f"x[{k}]" for k in range(1, dice.choice([4, 5, 5, 6, 9]) + 1)]
    levels = ["k[1]", "k[2]"] if len(bits) < 6 else []
    point = {name: dice.randint(0, 1) for name in bits + levels}

    def row(names, relation, least=1):
        factors = {name: dice.randint(least, size) for name in names}
        room = {"<=": 1, "==": 0, ">=": -1}[relation] * dice.randint(0, size)
        left = " + ".join(f"({factor}) * {name}" for name, factor in factors.items())
        return f"{left} {relation} {sum(factor * point[name] for name, factor in factors.items()) + room}"

    def some(count):
        return dice.sample(bits, count)

    kinds = [
        lambda: row(bits + levels, "<="),
        lambda: row(bits, dice.choice(["<=", ">="]), dice.choice([1, -size])),
        lambda: row(some(4), "=="),
        lambda: " + ".join(some(3)) + " == 1",
        lambda: "{} == ({} {} {})".format(*some(2), dice.choice(["*", "or", "and not", "xor"]), *some(1)),
        lambda: row(levels or some(2), dice.choice(["<=", ">=", "=="]), -size),
        lambda: row(levels[:1] + some(2 - len(levels[:1])), dice.choice(["<=", ">="]), -size),
    ]
    rows = [dice.choice(kinds)() for _ in range(dice.randint(1, 2))]
    if len(bits) == 9:
        square = dice.sample(bits, 9)
        lines = [square[3 * k : 3 * k + 3] for k in range(3)] + [square[k::3] for k in range(3)]
        rows = rows[1:] + [" + ".join(line) + " == 1" for line in lines]
    terms = [f"({dice.randint(-size, size)}) * {name}" for name in bits + levels]
    terms += [f"({dice.randint(-size, size) / 2}) * {' * '.join(some(dice.randint(2, 3)))}" for _ in range(2)]
    terms += ["abs(k[1] - k[2])"] * (bool(levels) and dice.random() < 0.3)
    dice.shuffle(rows)
    lines = [
        f"binary x[1..{len(bits)}]",
        *[f"integer k[1..2] in -1..{dice.randint(2, 4)}{encoding}"] * bool(levels),
    ]
    lines += [
        f"{dice.choice(['minimize', 'maximize'])} {' + '.join(terms)}",
        *(f"constraint {each}" for each in rows),
    ]
    return "".join(f"{line};\n" for line in lines)
