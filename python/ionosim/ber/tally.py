"""Sums over independent realisations, and the interval that they give."""

from dataclasses import dataclass

from ionosim.ber.modem import Count

_TAIL = 0.025


@dataclass
class Tally:
    """All realisations of a point have the same number of bits."""

    realisations: int = 0
    with_errors: int = 0
    bits: int = 0
    errors: int = 0
    squared_errors: int = 0
    lost: int = 0
    seconds: float = 0.0
    failure: str | None = None
    inverted: int = 0
    """Realisations whose bits came back inverted."""

    def add(self, count: Count) -> None:
        self.realisations += 1
        self.with_errors += count.errors > 0
        self.bits += count.bits
        self.errors += count.errors
        self.squared_errors += count.errors**2
        self.lost += count.lost
        self.seconds += count.seconds
        self.inverted += count.inverted

    def interval(self, bursty: bool) -> tuple[float, float]:
        """95 %: Clopper and Pearson's, for as many independent bits as would scatter this much.

        With no error there is no scatter to go by. If errors can come in bursts, all that is
        known then is that so many realisations were clean.
        """
        from scipy.special import betaincinv, ndtri, stdtrit

        count, rate = self.realisations, self.errors / self.bits
        scatter = (count * self.squared_errors - self.errors**2) / max(count - 1, 1) / self.bits**2
        if scatter > 0:
            uncertain_scatter = (ndtri(_TAIL) / stdtrit(count - 1, _TAIL)) ** 2
            trials = min(rate * (1 - rate) / scatter * uncertain_scatter, self.bits)
        else:
            trials = min(2 * count, self.bits) if bursty else self.bits
        wrong, right = rate * trials, (1 - rate) * trials
        low = betaincinv(wrong, right + 1, _TAIL) if wrong else 0
        return float(low), float(betaincinv(wrong + 1, right, 1 - _TAIL) if right else 1)
