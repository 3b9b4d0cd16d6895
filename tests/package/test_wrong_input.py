"""Whatever is given in whichever place, the outcome is a result or a `quboc.Error`."""

import contextlib
import inspect
import re
from decimal import Decimal

import dimod
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import quboc
from scipy import sparse

pytestmark = pytest.mark.filterwarnings("ignore::quboc.CompileWarning")
SOURCE = "binary a, b; maximize 2*a + b; constraint a + b <= 1;"
RESULT = quboc.compile(source=SOURCE, keep="feasible")
SAMPLES = dimod.ExactSolver().sample(RESULT.to_dimod())

ODD = [
    *(None, True, -1, 2**70, 1.5, float("nan"), 1j, Decimal("NaN"), "", "\0", "\ud800", b"ab", object(), int),
    *([], [[]], [None], [[1], [1, 0]], ["1", 0], (1, "a"), {1, 0}, range(2), [10**400] * 2),
    *({}, {1: None}, {"a": object()}, {"a": [1]}, {None: 1}, {"\ud800": 1}, {("\ud800",): 1}, {(0, 1): "x"}),
    *({(0, 1): float("inf")}, {(1, 1): 1, ("1", "1"): 2}, {tuple(range(300)): 1}),
    *(np.eye(2, dtype=kind) for kind in (np.longdouble, complex, bool, object, "U1", "m8[s]", np.uint64)),
    *(np.array(1), np.zeros((0, 0)), np.ones((2, 2, 2)), np.full((2, 2), np.nan), np.ma.masked_all((2, 2))),
    np.longdouble([1, 0]),
    *(pd.Series([1, 0]), pd.Series({"a": 1, "b": None}), pd.Series([1, 0], ["a", "a"]), pd.Index(["a"])),
    *(pd.DataFrame(), pd.DataFrame({"a": [True], "b": [False]}), pd.DataFrame(np.eye(2, dtype=bool))),
    *(pd.DataFrame({"a": [pd.NA], "b": ["x"]}), pd.DataFrame([[1, 0]], columns=["a", "a"])),
    *(
        SAMPLES,
        SAMPLES.first,
        SAMPLES.record,
        dimod.ExactSolver,
        dimod.Binary("a") <= 1,
        dimod.CQM(),
        dimod.DQM(),
    ),
    *(sparse.eye(2, 3), nx.path_graph(2), RESULT, RESULT.solve(), RESULT.solve().best),
]


def places():
    """Each argument of each function, with the others in order."""
    usual = {
        quboc.compile: {"source": SOURCE},
        quboc.load: {},
        quboc.sweep: {"values": "n=1:2", "source": f"param n; {SOURCE}"},
        RESULT.decode: {"samples": [[1, 0]]},
        RESULT.sample: {"sampler": dimod.ExactSolver()},
        **dict.fromkeys([RESULT.encode, RESULT.reweigh, RESULT.verify, RESULT.solve, RESULT.explain], {}),
        RESULT.emit: {"to": "qasm2"},
    }
    for function, arguments in usual.items():
        for name, parameter in inspect.signature(function).parameters.items():
            if parameter.kind != parameter.VAR_KEYWORD:
                others = {} if name == "model" and function is quboc.compile else arguments
                yield pytest.param(function, others, name, id=f"{function.__name__}-{name}")
    yield pytest.param(lambda path: RESULT.save(path), {}, "path", id="save")


@pytest.mark.parametrize(("function", "others", "name"), list(places()))
def test_no_bare_exception(function, others, name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for value in ODD:
        with contextlib.suppress(quboc.Error):
            function(**{**others, name: value})


@pytest.mark.parametrize(
    "call",
    [
        lambda: RESULT.decode({"a": 1, "c": 0}),
        lambda: RESULT.decode(pd.DataFrame({"a": [2], "b": [0]})),
        lambda: RESULT.decode(["102"]),
        lambda: RESULT.encode({"a": 1, "c": 0}),
        lambda: RESULT.emit("qasm2", coupling=nx.grid_2d_graph(2, 2)),
        lambda: quboc.compile(dimod.BQM({"a": float("nan")}, {}, 0, "SPIN")),
    ],
)
def test_no_message_quotes_a_file_that_the_user_never_wrote(call):
    with pytest.raises(quboc.InputError) as caught:
        call()
    assert re.fullmatch(r"quboc: error: .*(\n  note: .*)?", caught.value.diagnostic)


@pytest.mark.parametrize(
    "samples",
    [
        pd.Series({"b": 0, "a": 1}),
        pd.Series(["01", "01"]).value_counts(),
        np.longdouble([[1, 0]]),
        SAMPLES.first,
        SAMPLES.lowest().data(),
        pd.DataFrame({"b": [False], "a": [True]}),
        SAMPLES.lowest().to_pandas_dataframe(sample_column=True),
        {"a": np.longdouble(1), "b": np.False_},
        ([0, 1], ["b", "a"]),
    ],
    ids=lambda samples: type(samples).__name__,
)
def test_samples_as_people_have_them(samples):
    assert [solution.values for solution in RESULT.decode(samples).solutions] == [{"a": 1, "b": 0}]
