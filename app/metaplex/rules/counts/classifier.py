"""From a candidate's features to its probability: small multilayer perceptrons.

`scripts/fit_classifier.py` fits them to simulated events, and writes a file in `classifiers/` for
each form of counts. A file names each perceptron's features, and says how it was made.

Each candidate's sums are taken in one fixed order, which a matrix library would not promise, so
equal features give equal probabilities to the last bit.
"""

import json
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from metaplex.network.network import CLASSIFIER_EDITION
from metaplex.rules.counts.residual import Form
from metaplex.runtime.arrays import Floats, Ints, kernel
from metaplex.runtime.interpreted import interpretable
from metaplex.runtime.parallel import blocks_of, run_blocks, thread_count, using
from metaplex.settings import Workers

Float32s = NDArray[np.float32]

FOLDER = Path(__file__).with_name("classifiers")
CERTAIN = 12.0
"""The log-odds that stand for a proof."""
_BLOCK_SIZE = 1 << 16
_BATCH_SIZE = 1008
"""So many candidates fit the cache. Rows of 1,024 would all fall in the same part of it."""


class Features(NamedTuple):
    """The features of a dimension's candidates. They are gathered for a few at a time."""

    names: list[str]
    gather: Callable[[Ints], Float32s]
    """From some candidates' rows to their features, one candidate a column."""

    def only(self, names: list[str]) -> "Features":
        """Some of the features, in the order of `names`."""
        if names == self.names:
            return self
        places = [self.names.index(name) for name in names]
        return Features(names, lambda rows: self.gather(rows)[places])


class Perceptron(NamedTuple):
    """It has ReLU units and two outputs, those of `Prediction`, both as log-odds."""

    feature_names: list[str]
    layers: list[Float32s]
    """A matrix for each layer: a row for each output, and a last column for the bias."""
    ranges: Float32s | None = None
    """The least and the most of each feature in fitting. It is not trusted to go beyond them."""

    @classmethod
    def from_json(cls, document: dict[str, Any]) -> "Perceptron":
        """One of those in the model's file."""
        layers = [np.array(layer, np.float32) for layer in document["layers"]]
        ranges = np.array(document["ranges"], np.float32) if "ranges" in document else None
        return cls(document["features"], layers, ranges)


class Model(NamedTuple):
    """One perceptron for each round on the triangles, and one for all higher dimensions."""

    triangle_rounds: list[Perceptron]
    higher: Perceptron | None
    """It is None only while the model is being fitted."""


class Prediction(NamedTuple):
    """What is expected of some candidates, among the events that are not proved."""

    log_odds: Float32s
    """That any event holds it."""
    expected: Floats
    """The number of events that do."""

    @property
    def probability(self) -> Floats:
        """The log-odds as a probability."""
        return logistic(self.log_odds).astype(np.float64)


def model_path(form: Form, edition: int = CLASSIFIER_EDITION) -> Path:
    """The first edition, which knew only complete counts, is kept to build old exports again."""
    return FOLDER / (f"{form}-1.json" if edition == 1 and form == "complete" else f"{form}.json")


@cache
def load_model(path: Path) -> Model:
    """The model in a file."""
    document = json.loads(path.read_bytes())
    rounds = [Perceptron.from_json(entry) for entry in document["triangle_rounds"]]
    return Model(rounds, Perceptron.from_json(document["higher"]))


def logistic(log_odds: Float32s) -> Float32s:
    """From log-odds to a probability."""
    probability: Float32s = 1 / (1 + np.exp(-log_odds))
    return probability


def round_to(step: float, values: NDArray[Any]) -> Floats:
    """Round to multiples of a power of two, whose sums are exact in any order."""
    rounded: Floats = np.rint(values / step) * step
    return rounded


def predict(
    perceptron: Perceptron, features: Features, rows: Ints, lower: Floats, upper: Floats
) -> Prediction:
    """For the candidates `rows`, whose bounds are `lower` and `upper`."""
    features = features.only(perceptron.feature_names)
    outputs = np.empty((2, len(rows)), np.float32)
    blocks = blocks_of(len(rows), _BLOCK_SIZE)
    with using(Workers(thread_count())):  # The features are too large to send to a cluster.
        shared = perceptron, features, rows
        results = run_blocks(_forward, shared, blocks, "Estimating probabilities")
        for (start, stop), result in zip(blocks, results, strict=True):
            outputs[:, start:stop] = result.clip(-CERTAIN, CERTAIN)
    log_odds = np.where(lower > 0, np.float32(CERTAIN), outputs[0])
    expected = lower + (upper - lower) * logistic(outputs[1])
    return Prediction(log_odds, expected)


def _forward(shared: tuple[Perceptron, Features, Ints], start: int, stop: int) -> Float32s:
    perceptron, features, rows = shared
    *hidden_layers, output_layer = perceptron.layers
    outputs = []
    for first in range(start, stop, _BATCH_SIZE):
        values = features.gather(rows[first : min(first + _BATCH_SIZE, stop)])
        if perceptron.ranges is not None:
            np.maximum(values, perceptron.ranges[:, :1], out=values)
            np.minimum(values, perceptron.ranges[:, 1:], out=values)
        for layer in hidden_layers:
            values = _apply_layer(layer, values, 0.0)
        outputs.append(_apply_layer(output_layer, values, -np.inf))
    return np.concatenate(outputs, axis=1)


def _apply_layer_by_numpy(layer: Float32s, inputs: Float32s, least_output: float) -> Float32s:
    """`_apply_layer`, with its sums in the same order."""
    sums = np.repeat(layer[:, -1:], inputs.shape[1], axis=1)
    terms = layer.T[:-1, :, None] * inputs[:, None, :]
    in_fours = len(terms) - len(terms) % 4
    for k in range(0, in_fours, 4):
        sums += (terms[k] + terms[k + 1]) + (terms[k + 2] + terms[k + 3])
    for term in terms[in_fours:]:
        sums += term
    return np.maximum(sums, np.float32(least_output))


@interpretable(twin=_apply_layer_by_numpy)
@kernel
def _apply_layer(layer: Float32s, inputs: Float32s, least_output: float) -> Float32s:
    """The inner loops run along the candidates, and so in vector registers, four inputs a pass."""
    input_count, size = inputs.shape
    outputs = np.empty((len(layer), size), np.float32)
    for unit in range(len(layer)):
        weights = layer[unit]
        sums = outputs[unit]
        for i in range(size):
            sums[i] = weights[input_count]
        for k in range(0, input_count - 3, 4):
            w0, w1, w2, w3 = weights[k], weights[k + 1], weights[k + 2], weights[k + 3]
            x0, x1, x2, x3 = inputs[k], inputs[k + 1], inputs[k + 2], inputs[k + 3]
            for i in range(size):
                sums[i] += (w0 * x0[i] + w1 * x1[i]) + (w2 * x2[i] + w3 * x3[i])
        for k in range(input_count - input_count % 4, input_count):
            w0, x0 = weights[k], inputs[k]
            for i in range(size):
                sums[i] += w0 * x0[i]
        for i in range(size):
            sums[i] = max(sums[i], np.float32(least_output))
    return outputs
