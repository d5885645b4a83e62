"""The diversity combiner."""

from collections.abc import Sequence

from gnuradio import gr
from gnuradio.ionosim.base import Block
from gnuradio.ionosim.streams import TagCarrier
from numpy.typing import ArrayLike

from ionosim import diversity
from ionosim._util.arrays import Array
from ionosim.config.fields import Integer
from ionosim.model.limits import MAX_BRANCHES


class diversity_combiner(Block):
    """The Diversity Combiner block, which makes one equalised signal from several branches.

    Its complex inputs are the branches and then their true gains, in the order in which a channel
    block with `gain_outputs` gives them. With `pilot_spacing` there are no gain inputs, and the
    gains are estimated as by `ionosim.Pilots`. It has one complex output.

    Args:
        branches: The number of branches.
        method: "selection", "egc" (equal gain) or "mrc" (maximal ratio).
        pilot_spacing: The number of samples from one pilot to the next; unset uses the true gains.
        pilot_offset: The index of the first pilot's sample.
        pilot_symbols: The pilots' values, which are repeated in a cycle.
        pilot_window: The odd number of pilots over which each estimate is averaged.
        buffer_samples: The most samples that the block takes in one call; unset is GNU Radio's own
            size.

    Attributes:
        latency: The number of samples by which the output is late. It is 0 without pilots.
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
        """Changes the method while the block runs, and returns whether it was accepted."""
        return self.attempt(lambda: setattr(self, "_method", diversity.METHOD.read(method)))

    def _introduce(self) -> None:
        if self.latency:
            self.logger.info(f"latency {self.latency} samples, for which it waits for the pilots")

    def transform(self, inputs: Sequence[Array], outputs: Sequence[Array]) -> None:
        if self._tracker:
            outputs[0][:] = diversity.combine(*self._tracker.process(inputs), self._method)
        else:
            received, gains = inputs[: self._branches], inputs[self._branches :]
            outputs[0][:] = diversity.combine(received, gains, self._method)
        count = len(outputs[0])
        self._tags.take(self, self.get_tags_in_window(0, 0, count), count)
        self._tags.give(self, 1, count)
