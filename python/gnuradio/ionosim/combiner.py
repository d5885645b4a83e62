"""The diversity combiner."""

from collections.abc import Sequence

from gnuradio import gr
from gnuradio.ionosim.base import Block
from gnuradio.ionosim.tags import TagCarrier
from numpy.typing import ArrayLike

from ionosim import diversity
from ionosim._util.arrays import Array
from ionosim.config.fields import Integer
from ionosim.model.limits import MAX_BRANCHES


class diversity_combiner(Block):
    """Combines branches by `method`: selection, egc (equal gain) or mrc (maximal ratio).

    The inputs are the branches, then their true gains. With `pilot_spacing` there are no gain
    inputs: the gains are estimated as by ionosim.diversity.Pilots, `latency` samples late.
    """

    def __init__(
        self,
        branches: int = 2,
        method: str = "mrc",
        *,
        pilot_spacing: int | None = None,
        pilot_offset: int = 0,
        pilot_symbols: ArrayLike = (1,),
        pilot_window: int = 1,
        buffer_samples: int | None = None,
    ) -> None:
        self._branches = Integer("branches", "", 1, MAX_BRANCHES).read(branches)
        self._method = diversity.METHOD.read(method)
        self._tracker, self.latency = None, 0
        if pilot_spacing is not None:
            pilots = diversity.Pilots(pilot_spacing, pilot_offset, pilot_symbols, pilot_window)
            self._tracker, self.latency = (
                diversity.PilotTracker(pilots, self._branches),
                pilots.reach,
            )
        inputs = self._branches * (1 if self._tracker else 2)
        super().__init__("ionosim_diversity_combiner", inputs, 1, buffer_samples or 0)
        self._tags = TagCarrier(delay=self.latency)
        # Every branch carries the same tags, and one copy is enough.
        self.set_tag_propagation_policy(gr.TPP_DONT)

    def set_method(self, method: str) -> bool:
        """Change the method while running. Returns whether it was accepted."""
        return self.attempt(lambda: setattr(self, "_method", diversity.METHOD.read(method)))

    def transform(self, inputs: Sequence[Array], outputs: Sequence[Array]) -> None:
        if self._tracker:
            outputs[0][:] = diversity.combine(*self._tracker.process(inputs), self._method)
        else:
            received, gains = inputs[: self._branches], inputs[self._branches :]
            outputs[0][:] = diversity.combine(received, gains, self._method)
        count = len(outputs[0])
        self._tags.take(self, self.get_tags_in_window(0, 0, count), count)
        self._tags.give(self, 1, count)
