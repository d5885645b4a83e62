"""Rays through a spherically layered ionosphere, by Bouguer's law and Appleton's index.

Lengths are in km and frequencies in MHz. A ray is named by the height of its apex, which also
resolves the high rays that all leave at nearly one elevation. Many media are traced at once: their
arrays have the shape (media, 1, 1), before the axes of the rays and of the heights.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ionosim._util.arrays import Array, Values
from ionosim.physics.sky_wave import RADIUS, mirror

_SCANNED, _HALVINGS = 12, 12
_SCAN_SLABS, _COARSE_SLABS, _FINE_SLABS = 16, 36, 64
_TINY = 1e-7
"""A relative change that stays within the highest slab."""
_DIP = 0.002
"""km between the apexes of two neighbouring rays."""

Plasma = Callable[[Array], Array]
"""The square of the plasma frequency, over height."""


@dataclass(frozen=True)
class Medium:
    plasma: Plasma
    floor: float
    """The height under which there is no plasma to speak of."""
    ledge: float
    """That of a thin layer below the apex, which gets slabs of its own; or else the floor."""
    frequency: Array
    gyrofrequency: Values = 0.0
    """Positive for the ordinary wave and negative for the extraordinary."""
    field_cosine: Values = 0.5
    """Of the angle between the ray and the magnetic field, which is taken as fixed."""

    def index_squared(self, heights: Array) -> Array:
        """Without collisions. It is negative beyond the wave's cut-off."""
        x, y = self.plasma(heights) / self.frequency**2, self.gyrofrequency / self.frequency
        along = (y * self.field_cosine) ** 2
        across = (y**2 - along) / (2 * np.maximum(1 - x, 1e-9))
        root = np.sqrt(across**2 + along)
        # The ordinary wave's root − across, in a form that keeps its digits near the cut-off.
        shift = np.where(y > 0, along / (root + across + 1e-30), -root - across)
        cut_off = np.minimum(1 + y, 1)
        return np.where(x < cut_off, 1 - x / (1 + shift), cut_off - x - 1e-30)


class Ray(NamedTuple):
    """One hop. Each is of the shape (media, rays), and NaN where no ray comes back."""

    apex: Array
    elevation: Array
    """rad"""
    group_path: Array
    virtual_height: Array
    focusing: Array
    """Proportional to the power that arrives, among the rays of one medium."""
    lands: Array
    """Whether it comes down where it should. If not, it is the ray that comes closest."""


def low_and_high_ray(medium: Medium, hop: Array, peak: Array) -> Ray:
    """For hops of the shape (media, 1), off a layer that peaks at these heights.

    Within the skip distance both are the ray that lands at its edge.
    """
    bottom = np.full_like(peak, medium.ledge)
    ends = np.hstack([bottom, peak])
    lower, upper = bottom, peak
    for _ in range(3):
        grid = lower + (upper - lower) * np.linspace(0, 1, _SCANNED + 2)
        best = np.argmin(_Slabs(medium, grid[:, 1:-1], _SCAN_SLABS).reach, axis=1)[:, None]
        lower, nose, upper = (np.take_along_axis(grid, best + n, 1) for n in range(3))
    short, far = np.hstack([nose, nose]), ends
    for _ in range(_HALVINGS):
        middle = (short + far) / 2
        is_short = _Slabs(medium, middle, _COARSE_SLABS).reach <= hop
        short, far = np.where(is_short, middle, short), np.where(is_short, far, middle)
    # The short side of a vertical ray lies beyond the cut-off.
    apex = np.where(medium.index_squared(short[..., None])[..., 0] > 0, short, far)
    return _ray(medium, hop, apex)


def delay_slope(medium: Medium, hop: Array, ray: Ray) -> Array:
    """km of group path for each MHz, of rays that keep landing at `hop`."""
    change = 1e-4 * medium.frequency
    lower = replace(medium, frequency=medium.frequency - change)
    # Down to where the index is what it was at the apex, which keeps the elevation.
    apex, wanted = ray.apex, medium.index_squared(ray.apex[..., None])[..., 0]
    for _ in range(2):
        here, below = (lower.index_squared((apex - dip)[..., None])[..., 0] for dip in (0, _DIP))
        apex = apex + np.clip(_DIP * (here - wanted) / np.maximum(below - here, 1e-12), -5, 0)
    own = _Slabs(medium, ray.apex, _FINE_SLABS)
    first, second = (_Slabs(lower, apex - dip, _FINE_SLABS) for dip in (0, _DIP))
    with np.errstate(invalid="ignore", divide="ignore"):
        per_reach = (second.group_path - first.group_path) / (second.reach - first.reach)
        # At the nose the reach stands still, and the slope has no bound.
        path = first.group_path + (own.reach - first.reach) * per_reach.clip(-20, 20) * (hop > 1)
        return (own.group_path - path) / change[..., 0]


def lengthening(medium: Medium, ray: Ray, change: Plasma) -> Array:
    """km of phase path for this change of the plasma. By Fermat the ray may keep its course."""
    changed = replace(medium, plasma=lambda at: medium.plasma(at) + _TINY * change(at))
    slabs = _Slabs(medium, ray.apex, _FINE_SLABS)
    return slabs.integral(changed.index_squared(slabs.middles) - slabs.index_squared) / _TINY


def _ray(medium: Medium, hop: Array, apex: Array) -> Ray:
    own, beside = (_Slabs(medium, apex - dip, _FINE_SLABS) for dip in (0, _DIP))
    with np.errstate(invalid="ignore", divide="ignore"):
        # By Martyn's theorem, the virtual height carries over to the exact distance.
        angle = own.reach / (2 * RADIUS)
        slant = np.sqrt((own.group_path / 2) ** 2 - (RADIUS * np.sin(angle)) ** 2)
        height = slant - RADIUS * (1 - np.cos(angle))
        (wanted, path), (reached, _) = mirror(hop, height), mirror(own.reach, height)
        tube = np.abs((own.elevation - beside.elevation) / (own.reach - beside.reach))
        lands = np.abs(own.reach - hop) < 0.05 * own.group_path
        elevation = np.clip(own.elevation + wanted - reached, 0, np.pi / 2)
        return Ray(apex, elevation, path, height, tube / np.tan(own.elevation), lands)


class _Slabs:
    """A ray's way up, in slabs that thin toward the apex, where it is steepest."""

    def __init__(self, medium: Medium, apex: Array, count: int) -> None:
        self._medium, top = medium, apex[..., None]
        heights = top - (top - medium.ledge) * np.linspace(1, 0, count + 1) ** 3
        squares = (RADIUS + heights) ** 2 * medium.index_squared(heights)
        if medium.ledge > medium.floor:
            under = np.linspace(medium.floor, medium.ledge, count // 2, endpoint=False)
            of_all_rays = (RADIUS + under) ** 2 * medium.index_squared(under)
            heights = np.concatenate([np.zeros_like(top) + under, heights], axis=-1)
            squares = np.concatenate([np.zeros_like(top) + of_all_rays, squares], axis=-1)
        self._invariant = np.sqrt(squares[..., -1].clip(0, RADIUS**2))
        rest = squares - squares[..., -1:]
        self._is_cut_off = squares[..., -1] <= 0
        self._exists = (rest[..., :-1].min(axis=-1) > 0) & (squares[..., -1] <= RADIUS**2)
        self.middles = (heights[..., 1:] + heights[..., :-1]) / 2
        roots = np.sqrt(rest.clip(1e-30))
        # ∫ dr/√rest, which is exact where the rest is linear in a slab.
        self._weights = 2 * np.diff(heights) / (roots[..., 1:] + roots[..., :-1])
        self.elevation = np.arccos(self._invariant / RADIUS)

    def integral(self, values: Array) -> Array:
        """Of values/μ along the way up."""
        return np.sum(values * (RADIUS + self.middles) * self._weights, axis=-1)

    @property
    def index_squared(self) -> Array:
        return self._medium.index_squared(self.middles)

    @property
    def reach(self) -> Array:
        """Along the ground. It is 0 for an apex beyond the cut-off, and infinite for no ray."""
        below = np.arccos(self._invariant / (RADIUS + self._medium.floor)) - self.elevation
        within = self._invariant * np.sum(self._weights / (RADIUS + self.middles), axis=-1)
        reach = np.where(self._exists, 2 * RADIUS * (below + within), np.inf)
        return np.where(self._is_cut_off, 0, reach)

    @property
    def group_path(self) -> Array:
        medium, own = self._medium, self.index_squared
        higher = replace(medium, frequency=medium.frequency * (1 + _TINY))
        phase_times_group = own + (higher.index_squared(self.middles) - own) / (2 * _TINY)
        below = np.sqrt((RADIUS + medium.floor) ** 2 - self._invariant**2)
        path = 2 * (below - RADIUS * np.sin(self.elevation) + self.integral(phase_times_group))
        return np.where(self._exists & ~self._is_cut_off, path, np.nan)
