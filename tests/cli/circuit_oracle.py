"""Runs a circuit's text, and works out what the manual says that it does, with no help from quboc."""

import itertools
import math
import re

import numpy as np
from harness import energies

PAULI = {"x": np.array([[0, 1], [1, 0]]), "y": np.array([[0, -1j], [1j, 0]]), "z": np.diag([1, -1])}
FIXED = {"x": PAULI["x"], "h": np.array([[1, 1], [1, -1]]) / math.sqrt(2)}


def gates_of(text):
    found = re.findall(r"^(h|x|cx|r[xyz])(?:\((.*)\))? (.*);", text, re.MULTILINE)
    return [(name, angle, [int(q) for q in re.findall(r"\d+", qubits)]) for name, angle, qubits in found]


def simulate(text):
    """The amplitudes of an OpenQASM 2 circuit by its classical bits, of which bit 0 is the lowest."""
    gates = gates_of(text)
    size = int(re.search(r"creg c\[(\d+)\]", text)[1])
    measured = [int(q) for q in re.findall(r"measure q\[(\d+)\]", text)] or list(range(size))
    spare = sorted({q for _, _, qubits in gates for q in qubits} - set(measured))
    bit_of = {qubit: bit for bit, qubit in enumerate(measured + spare)}
    index = np.arange(1 << len(bit_of))
    state = (index == 0).astype(complex)
    for name, angle, qubits in gates:
        target = bit_of[qubits[-1]]
        if name == "cx":
            state = state[index ^ (((index >> bit_of[qubits[0]]) & 1) << target)]
            continue
        half = float(angle or 0) / 2
        matrix = math.cos(half) * np.eye(2) - 1j * math.sin(half) * PAULI[name[1]] if angle else FIXED[name]
        state = np.einsum("ab,ibj->iaj", matrix, state.reshape(-1, 2, 1 << target)).ravel()
    return state[: 1 << size]


def bit_rows(size):
    return (np.arange(1 << size)[:, None] >> np.arange(size)) & 1


def energy_table(file):
    bits = bit_rows(len(file["variables"]))
    return energies(file, 2 * bits - 1 if file["vartype"] == "spin" else bits)


def ring(size):
    return [(k, k + 1) for k in [*range(0, size - 1, 2), *range(1, size - 1, 2)]] + [(0, size - 1)] * (
        size > 2
    )


class Ideal:
    """A move is its strength, and each state's partner, which is the state itself where it does nothing."""

    def __init__(self, file):
        self.energy, self.bits = energy_table(file), bit_rows(len(file["variables"]))
        self.index, self.chances, self.moves = np.arange(len(self.bits)), np.ones(len(self.bits)), []
        free = set(range(len(file["variables"])))
        for group in file.get("mixer", []):
            free -= {var for var, _ in group["literals"]}
            getattr(self, group["kind"])(group, group["literals"])
        for var in free:
            self.flip(var, True, 1)
        self.chances /= self.chances.sum()

    def holds(self, literal):
        return self.bits[:, literal[0]] == literal[1]

    def flip(self, var, where, strength):
        self.moves.append((strength, self.index ^ (np.asarray(where) << var)))

    def exchange(self, first, second, strength):
        masks = [
            (self.holds(a) != self.holds(b)) * (1 << a[0] | 1 << b[0])
            for a, b in zip(first, second, strict=True)
        ]
        self.moves.append((strength, self.index ^ sum(masks)))

    def count(self, group, literals):
        lower, upper, size = group["lower"], group["upper"], len(literals)
        total = sum(map(self.holds, literals))
        self.chances *= (lower <= total) & (total <= upper)
        for a, b in ring(size) if upper == 1 else itertools.combinations(range(size), 2):
            self.exchange([literals[a]], [literals[b]], 1 if upper == 1 else min(1, 3.6 / size))
        if lower == 0 or (upper - lower) % 2:
            for end in literals[0], literals[-1]:
                self.flip(end[0], (total - self.holds(end) - upper) % 2 == 1, 1)

    def permutation(self, _, literals):
        side = math.isqrt(len(literals))
        rows = [literals[k * side : (k + 1) * side] for k in range(side)]
        for line in [*rows, *zip(*rows, strict=True)]:
            self.chances *= sum(map(self.holds, line)) == 1
        for a, b in ring(side):
            self.exchange(rows[a], rows[b], 1.3)

    def conflicts(self, group, literals):
        for position, literal in enumerate(literals):
            others = [b for pair in group["conflicts"] for a, b in (pair, pair[::-1]) if a[0] == literal[0]]
            earlier = [other for other in others if other[0] in [var for var, _ in literals[:position]]]
            chance = (sum(map(self.holds, earlier)) == 0) / (1 + 1.5 ** (len(others) - len(earlier)))
            self.chances *= np.where(self.holds(literal), chance, 1 - chance)
            self.flip(literal[0], sum(map(self.holds, others)) == 0, 1.5)

    def state(self, gammas, betas):
        state = np.sqrt(self.chances).astype(complex)
        for gamma, beta in zip(gammas, betas, strict=True):
            state = state * np.exp(-1j * gamma * self.energy)
            for strength, partner in self.moves:
                turned = math.cos(strength * beta) * state - 1j * math.sin(strength * beta) * state[partner]
                state = np.where(partner == self.index, state, turned)
        return state


def distance(state, ideal):
    """Up to a global phase."""
    overlap = np.vdot(ideal, state)
    return np.linalg.norm(state - ideal * overlap / (abs(overlap) or 1))


def angles_of(text):
    pairs = re.findall(r"// gamma = (\S+), beta = (\S+)", text)
    return [float(gamma) for gamma, _ in pairs], [float(beta) for _, beta in pairs]


def mean_after_one_layer(file, gamma, beta):
    """Less the mean over all states, by the closed form."""
    size = len(file["variables"])
    pairs = np.zeros((size, size))
    pairs[file["quadratic"]["i"], file["quadratic"]["j"]] = np.array(file["quadratic"]["value"]) / 4
    pairs += pairs.T
    fields = -np.array(file["linear"]) / 2 - pairs.sum(axis=1)

    def cosines(values):
        return np.cos(2 * gamma * values).prod(axis=-1)

    mean = math.sin(2 * beta) * fields @ (np.sin(2 * gamma * fields) * np.cos(2 * gamma * pairs).prod(axis=1))
    for u, v in zip(*np.nonzero(np.triu(pairs)), strict=True):
        a, b = (np.append(np.delete(pairs[w], [u, v]), fields[w]) for w in (u, v))
        mean += (
            pairs[u, v]
            * math.sin(4 * beta)
            / 2
            * math.sin(2 * gamma * pairs[u, v])
            * (cosines(a) + cosines(b))
        )
        mean += pairs[u, v] * math.sin(2 * beta) ** 2 / 2 * (cosines(a - b) - cosines(a + b))
    return mean
