"""Simplices and the facets that hold them, from which every walk's steps are made."""

from typing import NamedTuple

from metaplex.runtime.arrays import Floats, Ints


class Incidence(NamedTuple):
    """Which simplices of one dimension lie in which higher facets, listed both ways.

    Simplex i lies in `facets[facet_starts[i]:facet_starts[i + 1]]`, and facet f holds the simplices
    `faces[face_starts[f]:face_starts[f + 1]]`. Facets are numbered by dimension, and then by row.
    """

    weights: Floats
    facet_starts: Ints
    facets: Ints
    facet_weights: Floats
    face_starts: Ints
    faces: Ints

    @property
    def nbytes(self) -> int:
        """The memory that it holds. `weights` belongs to the complex."""
        return sum(array.nbytes for array in self[1:])

    @property
    def first_faces(self) -> Ints:
        """A face of each facet. All its faces lie in one component, so this one says which."""
        return self.faces[self.face_starts[:-1]]

    def facets_of(self, simplex: int) -> Ints:
        """Return a simplex's facets, heaviest first."""
        return self.facets[self.facet_starts[simplex] : self.facet_starts[simplex + 1]]
