"""Whatever is passed to the library, it answers or raises one of its own errors."""

import inspect
import signal
import threading

import numpy as np
import pytest

import metaplex
from metaplex.reading import json_text
from metaplex.runtime.checking import checked
from tests.support.graphs import PAW_EDGES, PAW_WEIGHTS

M = metaplex.build(PAW_EDGES, PAW_WEIGHTS)
JUNK = [None, "x", 1.5, -1, float("nan"), [], [[]], [None], [1.5], {"a": "b"}, {1}, b"x", object(), True, np.eye(2), "\ud800"]  # fmt: skip
USUAL = dict(
    edges=PAW_EDGES, measure="degree", vertices=None, vertex="a", face="a", simplex=["a", "b"],
    start="a", end="b", groups=[list("abc")], other=M, path="out.csv", runs=2, ids="abcd",
)  # fmt: skip
CALLS = {"build": metaplex.build} | {
    name: getattr(M, name)
    for name, member in inspect.getmembers(metaplex.Metaplex)
    if callable(member) and not name.startswith(("_", "save", "annotate", "to_", "plot"))
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", CALLS)
def test_an_argument_of_any_type(name):
    parameters = [*inspect.signature(CALLS[name]).parameters]
    if name in ("build", "derive"):  # Their options follow their own parameters.
        own = inspect.signature(inspect.unwrap(CALLS[name])).parameters
        parameters = [parameter for parameter in own if parameter != "self"]
    if "options" in parameters:
        parameters[-1:] = "rule", "max_dim", "theta_factor", "weight", "missing_weight"
    usual, raw = {key: USUAL[key] for key in parameters if key in USUAL}, []
    for parameter in parameters:
        for junk in JUNK:
            try:
                CALLS[name](**usual | {parameter: junk})
            except metaplex.MetaplexError:
                pass
            except Exception as error:
                raw.append((parameter, junk, error))
    assert raw == []


def test_the_wrong_type_is_named_and_numpy_s_numbers_pass():
    with pytest.raises(metaplex.InputError, match="alpha must be a number, not the str '1'"):
        M.centrality("degree", alpha="1")
    assert M.centrality("degree", np.int8(1), np.float32(1), limit=2.0)["value"].tolist() == [
        108,
        96,
    ]


@pytest.mark.parametrize("delay", [0.02, 0.05, 0.08])
def test_ctrl_c_inside_a_kernel_is_a_keyboard_interrupt(delay):
    text = np.frombuffer(b"[" + b"0," * 20_000_000 + b"0]", np.uint8)
    json_text._cuts(text, 0, 1 << 16)  # Compile it first, so that the signal finds it running.

    @checked
    def endless():
        threading.Timer(delay, signal.raise_signal, [signal.SIGINT]).start()
        while True:
            json_text._cuts(text, 0, 1 << 16)

    # A shell starts a background job with SIGINT ignored, and the loop would then never end.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            endless()
    finally:
        signal.signal(signal.SIGINT, before)
