"""The classes that released pickles name, under the path that they name them by."""

from metaplex.network.network import Fraction, Members, Network
from metaplex.network.notice import Notice

__all__ = ["Fraction", "Members", "Network", "Notice"]
