"""The observed rule beside frequent itemset miners, and on a long table of ten million rows."""

import resource
import tempfile
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import metaplex
from benchmarks.recorded import Events, recorded_events
from benchmarks.timing import heading, row, timed
from metaplex.runtime.arrays import Ints

_MLXTEND_SECONDS = 30
