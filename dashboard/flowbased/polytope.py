"""A domain in the null space of its balances, with the vertices found so far as starts for new objectives."""

import threading
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache
from itertools import count

import numpy as np
from threadpoolctl import threadpool_limits

from dashboard.flowbased.domain import Domain, EmptyDomain, Flags, Floats, Indices, balances
from dashboard.flowbased.highs import Programme
from dashboard.flowbased.simplex import FREE, Vertices, Walls, climb

NO_LENGTH = 1e-9  # a row or objective this short is parallel to the balances
FEASIBLE = 1e-5  # MW by which a certified point may pass a row
_GAP = 1e-4  # MW between a certified point's value and the bound that its multipliers prove
_RESIDUAL = 1e-9  # in an objective that is rebuilt from its multipliers
_NO_WEIGHT = 1e-10  # a multiplier this small is the arithmetic's noise
_NUDGE = 1e-6  # MW; limits are eased by up to this, each differently, so that no vertex is degenerate

_SCOUTS = 48  # objectives that go first and mind every row
_WAVE = 224  # objectives whose inverses fit the processor's cache together
_ROUNDS = 5
_MOST_STARTS = 2560


@dataclass(frozen=True)
class Optima:
    """One entry per objective. Where the domain is open, the value is infinite and the point is NaN."""

    values: Floats
    points: Floats


@dataclass(frozen=True)
class Explained(Optima):
    """With the multipliers that prove each maximum: `weights @ ram` is its value. None is negative."""

    weights: Floats  # objectives x the domain's rows; zeros where the domain is open


@dataclass(frozen=True)
class _Answers(Optima):
    """For goals of unit length: each is `multipliers` times the polytope's rows in `basis`."""

    basis: Indices
    multipliers: Floats


class Polytope:
    """`rows @ x <= limits`, where net positions are `axes @ x`. Rows have unit length and all differ."""

    def __init__(self, domain: Domain) -> None:
        _use_one_blas_thread()
        self.axes = _null_space(domain.zones)
        normals, lengths = _unit(domain.ptdf @ self.axes)
        if (domain.ram[lengths == 0] < -FEASIBLE).any():
            raise EmptyDomain
        limits = np.divide(domain.ram, lengths, out=np.full(len(lengths), np.inf), where=lengths > 0)
        # Of parallel rows only the tightest counts, and of equal ones the first.
        order = np.argsort(limits.round(7), kind="stable")[: np.count_nonzero(lengths)]
        self.origins = np.sort(order[list(_firsts(_keys(normals[order])).values())])  # numbers in the domain
        self.rows, self.limits = normals[self.origins], limits[self.origins]
        self._lengths = lengths  # of every row of the domain
        self.handed_over = 0  # objectives that HiGHS had to solve
        self._eased = self.limits + _NUDGE * np.random.default_rng(0).uniform(0.2, 1, len(self.limits))
        self._met = np.zeros(len(self.limits), bool)
        self._lock = threading.Lock()
        inside = np.zeros(self.axes.shape[1]) if (self.limits >= 0).all() else self._highs.any_point()
        self._starts, self._known = Vertices.room(_MOST_STARTS, len(inside)), 1
        self._starts[:1] = Vertices.at(inside)
        # Each goal that has been solved, with its place among the values and points.
        self._asked: dict[bytes, int] = {}
        self._values, self._points = np.empty(0), np.empty((0, len(inside)))

    def maximise(self, objectives: Floats) -> Optima:
        """Maximise each row of `objectives` times the net positions, and give net positions that do it."""
        goals, lengths = _unit(objectives @ self.axes)
        keys = _keys(goals)
        with self._lock:
            new = {key: place for key, place in _firsts(keys).items() if key not in self._asked}
            found = self._solve(goals[list(new.values())])
            self._asked.update(zip(new, count(len(self._values))))
            self._values = np.concatenate([self._values, found.values])
            self._points = np.concatenate([self._points, found.points])
            places = [self._asked[key] for key in keys]
            return Optima(self._values[places] * lengths, self._points[places] @ self.axes.T)

    def explain(self, objectives: Floats) -> Explained:
        """As `maximise`, with the rows that hold each objective back."""
        goals, lengths = _unit(objectives @ self.axes)
        with self._lock:
            found = self._solve(goals)
        weights = np.zeros((len(goals), len(self._lengths)))
        goal, place = np.nonzero(found.multipliers > _NO_WEIGHT)
        rows = self.origins[found.basis[goal, place]]
        weights[goal, rows] = found.multipliers[goal, place] * lengths[goal] / self._lengths[rows]
        return Explained(found.values * lengths, found.points @ self.axes.T, weights)

    def best_vertices(self, goals: Floats) -> Vertices:
        """For each direction, a copy of the known vertex that lies furthest along it."""
        # Single precision is twice as fast, and any vertex will do for a start.
        reach = goals.astype(np.float32) @ self._starts.points[: self._known].astype(np.float32).T
        return self._starts[reach.argmax(axis=1)]

    @cached_property
    def _highs(self) -> Programme:
        return Programme(self.rows, self.limits)

    def _solve(self, goals: Floats) -> _Answers:
        found = _Answers(
            values=np.full(len(goals), np.nan),
            points=np.zeros(goals.shape),
            basis=np.zeros(goals.shape, np.intp),
            multipliers=np.zeros(goals.shape),
        )
        if not (goals.size and len(self.rows)):
            unlimited = goals.any(axis=1)
            found.values[:], found.points[unlimited] = np.where(unlimited, np.inf, 0), np.nan
            return found
        # Neighbouring rows are alike, so a shuffled wave explores more of the domain for the next.
        order = np.random.default_rng(0).permutation(len(goals))

        def waiting() -> Indices:
            return order[np.isnan(found.values[order])]

        if not self._met.any():
            self._attempt(goals, order[:_SCOUTS], found, thorough=True)
        for _ in range(_ROUNDS):
            if self._met.any() and len(waiting()) > _SCOUTS:
                for wave in _waves(waiting()):
                    self._attempt(goals, wave, found, thorough=False)
        for wave in _waves(waiting()):
            self._attempt(goals, wave, found, thorough=True)
        for goal in waiting():
            self._hand_over(goals, goal, found)
        return found

    def _attempt(self, goals: Floats, wave: Indices, found: _Answers, thorough: bool) -> None:
        """Fill in those of a wave's answers that can be certified.

        Most rows are redundant, so a quick attempt minds only those met so far. It also leaves the slowest
        third of its walks where they stand, to go on in a later wave.
        """
        walls = Walls(self.rows, self._eased, np.flatnonzero(self._met | thorough))
        ends = self.best_vertices(goals[wave])
        with np.errstate(all="ignore"):  # a walk that breaks down fails its certificate
            wave = wave[climb(ends, goals[wave], walls, stragglers=0 if thorough else len(wave) // 3)]
            weights = np.where(ends.basis == FREE, 0, ends.multipliers(goals[wave]).clip(min=0))
            inside = self._inside(ends.points)
            sound = inside & self._proven(ends, weights, goals[wave])
        self._met[ends.basis[ends.basis != FREE]] = True
        self._remember(ends, np.flatnonzero(inside))
        found.values[wave[sound]] = np.vecdot(weights[sound], self.limits[ends.basis[sound]])
        found.points[wave[sound]] = ends.points[sound]
        found.basis[wave[sound]], found.multipliers[wave[sound]] = ends.basis[sound], weights[sound]

    def _inside(self, points: Floats) -> Flags:
        """Primal feasibility. The row that a point passes by most is minded from now on."""
        excess = points @ self.rows.T
        excess -= self.limits
        worst = excess.argmax(axis=1)
        inside = excess[np.arange(len(points)), worst] <= FEASIBLE
        self._met[worst[~inside]] = True
        return inside

    def _proven(self, ends: Vertices, weights: Floats, goals: Floats) -> Flags:
        """Dual feasibility and a closed gap, from the rows themselves and not the updated inverses."""
        residual = np.abs(np.vecmat(weights, self.rows.take(ends.basis, axis=0)) - goals).max(axis=1)
        gap = np.vecdot(weights, self.limits[ends.basis]) - np.vecdot(goals, ends.points)
        return (residual <= _RESIDUAL) & (np.abs(gap) <= _GAP)

    def _remember(self, vertices: Vertices, which: Indices) -> None:
        which = which[: _MOST_STARTS - self._known]
        self._starts[self._known : self._known + len(which)] = vertices[which]
        self._known += len(which)

    def _hand_over(self, goals: Floats, goal: int, found: _Answers) -> None:
        self.handed_over += 1
        point = self._highs.maximise(goals[goal])
        found.values[goal] = np.inf if point is None else point @ goals[goal]
        found.points[goal] = np.nan if point is None else point
        if point is not None:
            multipliers = self._highs.multipliers()
            # At a vertex, no more rows have one than there are dimensions.
            basis = np.argsort(-multipliers)[: goals.shape[1]]
            found.basis[goal, : len(basis)], found.multipliers[goal, : len(basis)] = basis, multipliers[basis]


@lru_cache(maxsize=3)
def polytope_of(domain: Domain) -> Polytope:
    """Questions asked of one `Domain` object in a row share their vertices. Raises `EmptyDomain`."""
    return Polytope(domain)


def _waves(waiting: Indices) -> list[Indices]:
    return np.array_split(waiting, -(-len(waiting) // _WAVE)) if len(waiting) else []


@lru_cache(maxsize=16)
def _null_space(zones: tuple[str, ...]) -> Floats:
    equalities = balances(zones)
    return np.linalg.svd(equalities)[2][np.linalg.matrix_rank(equalities) :].T


def _unit(vectors: Floats) -> tuple[Floats, Floats]:
    """Directions and lengths; both are zero for a vector that only rounding keeps from zero."""
    lengths = np.linalg.norm(vectors, axis=1)
    lengths[lengths < NO_LENGTH] = 0
    return vectors / np.where(lengths, lengths, np.inf)[:, None], lengths


def _keys(vectors: Floats) -> list[bytes]:
    """The same for vectors that only the arithmetic's noise tells apart."""
    return [key.tobytes() for key in np.rint(vectors * 1e11).astype(np.int64)]


def _firsts(keys: list[bytes]) -> dict[bytes, int]:
    places: dict[bytes, int] = {}
    for place, key in enumerate(keys):
        places.setdefault(key, place)
    return places


@cache
def _use_one_blas_thread() -> None:
    """The products here are small: BLAS threads would only spin against each other and the server's."""
    threadpool_limits(1, "blas")
