"""What the variables mean beyond the clauses so far, such as that comparisons form an order."""

from collections.abc import Iterator
from typing import Protocol

from efx.encodings.encoding import Rules, Values
from efx.instances.model import Instance


class Theory(Protocol):
    """It leads from a solver's model to either more rules or an instance."""

    @property
    def default_values(self) -> Values:
        """For the variables that no clause has mentioned yet."""

    def all(self) -> Iterator[Rules]:
        """The whole formula, as far as it can be listed beforehand."""

    def broken(self, values: Values) -> Iterator[Rules]:
        """The rules of `all`, beyond the first ones of its shape, that a model breaks."""

    def explain(self, values: Values) -> Instance | list[Rules]:
        """Valuations for a model of `all`. Where there are none, the rules that say so."""
