import os
import signal
import threading
import time

import pytest
import quboc


def seconds_to_interrupt(**arguments):
    delay = 0.3
    timer = threading.Timer(delay, os.kill, (os.getpid(), signal.SIGINT))
    start = time.monotonic()
    timer.start()
    try:
        with pytest.raises(KeyboardInterrupt):
            quboc.compile(**arguments)
    finally:
        timer.cancel()
    return time.monotonic() - start - delay


@pytest.mark.parametrize(
    "source",
    [
        "choice x in 1..3000; choice y in 1..3000; minimize x; constraint x < y;",
        "binary x[1..40]; minimize sum(x[i % 40 + 1] for i in 1..40000, j in 1..40000 if i * j % 9973 == 1);",
    ],
    ids=["passes", "loops"],
)
def test_ctrl_c_stops_a_compile_and_its_work(source):
    assert seconds_to_interrupt(source=source) < 1
    time.sleep(0.5)
    used = time.process_time()
    time.sleep(0.3)
    assert time.process_time() - used < 0.05
    assert quboc.compile(source="binary a; maximize a;").solve().best.objective == 1


def test_ctrl_c_ends_the_wait_for_a_pipe(tmp_path):
    os.mkfifo(path := tmp_path / "model.qbm")
    assert seconds_to_interrupt(model=path) < 1
    path.write_text("")
