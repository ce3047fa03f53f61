"""Back ends that take turns on one archive, so that a wrong first choice costs little."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain
from math import inf
from time import perf_counter
from typing import TypeVar

from paretosat.archive import Archive
from paretosat.backends.base import BaseSolver
from paretosat.backends.meter import OutOfWork
from paretosat.backends.offer import Suitability
from paretosat.errors import UnsupportedError
from paretosat.geometry.ray import Ray
from paretosat.lowering.problem import Solution, Vector
from paretosat.search.plan import Plan, Plans
from paretosat.search.turns import Turns
from paretosat.workers.coordinator import Coordinator
from paretosat.workers.solvers import Solvers

Answer = TypeVar("Answer")

# Threads count as idle once a call has left them so for this many seconds.
_IDLE_BESIDE_ANOTHER = 0.2
_MOST_SPARE_STEPS = 16


@dataclass(eq=False)
class Member:
    """One back end of a portfolio, with its driver."""

    plan: Plan
    solver: Coordinator
    batches: Iterator[list[Solution]] | None = None
    unexcluded: "Member | None" = None
    """Takes single calls once the driver has excluded points, which would mislead them."""
    # The clock decides only who gets idle threads, so a run on one worker still repeats.
    last_answered: float = 0.0
    most_busy: int = 1
    """The most calls that it has had under way at once."""

    @property
    def is_waiting(self) -> bool:
        return self.solver.is_waiting and self.solver.busy > 0

    def close(self) -> None:
        """Free the memory and the threads of all its solvers."""
        for member in self, self.unexcluded:
            if member:
                member.solver.close()


class Portfolio(BaseSolver):
    """A back end is loaded when it first gets a turn.

    `batches` lets each run its own driver. The calls of a base solver, for a driver that makes one
    at a time, go to one back end after another until one answers.
    """

    def __init__(self, plans: Plans, solvers: Solvers, archive: Archive) -> None:
        super().__init__(plans.problem)
        self.archive, self._plans, self._solvers = archive, plans, solvers
        self._members: list[Member] = []
        self._coordinators: list[Coordinator] = []
        self._one_gave_up = False
        self._unable_to_list: list[Plan] = []
        self._lister: Member | None = None
        self._call_turns, self._driver_turns = Turns(self._admit), Turns(self._admit)
        self._leader_answers = True
        self._admit(0, True)
        self.latest = self._members[0]
        """The one that last answered a call or proved a point."""

    @property
    def first(self) -> Plan:
        return self._plans.first

    @property
    def work(self) -> float:
        return sum([solver.work for solver in self._coordinators])

    def batches(self) -> Iterator[list[Solution]]:
        """The front's points. The caller adds each to the archive before it asks for more."""
        if not self.first.takes_own_turns:
            return self.first.batches(self, self.archive)
        return self._batches_in_turns()

    def attempt(self, call: Callable[[Member], Answer]) -> Answer:
        """One try, by the back end whose turn it is. It may raise `OutOfWork`."""
        return self._attempt(call, limited=True)

    def find(self, box: Vector) -> Solution | None:
        return self._answer(lambda member: member.solver.find(box))

    def undominated(self, box: Vector) -> Solution | None:
        return self._answer(lambda member: member.solver.undominated(box))

    def optimise(self, box: Vector, weights: Vector) -> Solution | None:
        return self._answer(lambda member: member.solver.optimise(box, weights))

    def nearest(self, ray: Ray) -> Solution | None:
        return self._answer(lambda member: member.solver.nearest(ray))

    def solutions_at(self, point: Vector) -> Iterator[Solution]:
        """A back end that proves points may be unable to list them, and then another does."""
        given: set[Vector] = set()
        member = self._lister or self.latest
        while True:
            try:
                for found in member.solver.solutions_at(point):
                    if found.values not in given:
                        given.add(found.values)
                        yield found
                return
            except UnsupportedError:
                self._unable_to_list.append(member.plan)
                if member is self._lister:  # any other may still be proving points
                    member.close()
                if (other := self._next_lister()) is None:
                    raise
                member = self._lister = other

    def poll(self) -> None:
        self._solvers.budget.poll()

    def close(self) -> None:
        for solver in self._coordinators:
            solver.close()

    def _admit(self, number: int, even_if_poor: bool) -> bool:
        plan = self._plans.get(number)
        if plan is None or not (even_if_poor or plan.offer.suitability > Suitability.POOR):
            return False
        if number == len(self._members):
            is_fallback = not plan.offer.sweeper and plan.offer.suitability <= Suitability.ORDINARY
            if (
                is_fallback
                and self._driver_turns.outpaces_general_solvers
                and not self._one_gave_up
            ):
                return False
            self._members.append(self._member(plan))
        # Under a time limit, the others work on while a newcomer compiles.
        wait = not self._solvers.timed or self._one_gave_up
        return not number or self._members[number].solver.prepare(wait=wait)

    def _member(self, plan: Plan) -> Member:
        solver = self._solvers.coordinator(
            self.problem, plan.offer, self.archive, single_threaded=plan.single_threaded
        )
        if not plan.takes_own_turns:
            solver.excluded = self.excluded
        self._coordinators.append(solver)
        return Member(plan, solver)

    def _next_lister(self) -> Member | None:
        number = 0
        while (plan := self._plans.get(number)) in self._unable_to_list:
            number += 1
        if plan is None:
            return None
        member = self._member(plan)
        member.solver.prepare()
        return member

    def _retire(self, turns: Turns, number: int) -> bool:
        self._one_gave_up = True
        self._members[number].close()
        return turns.retire(number)

    def _limit(self, turns: Turns, number: int) -> float:
        return inf if self._plans.has_only_one else turns.limit(number)

    def _answer(self, call: Callable[[Member], Answer]) -> Answer:
        while True:
            with suppress(OutOfWork):
                return self._attempt(call, limited=not self._plans.has_only_one)

    def _attempt(self, call: Callable[[Member], Answer], *, limited: bool) -> Answer:
        turns, drivers = self._call_turns, self._driver_turns
        # Where the drivers have shown the first choice to be wrong, calls need not show it again.
        follows = drivers.leader > 0 and drivers.has_progress and not turns.has_progress
        if follows := follows and self._leader_answers:
            turns = drivers
        member = self._members[number := turns.leader if follows else turns.due()[0]]
        if member.solver.excluded and member.plan.takes_own_turns:
            if member.unexcluded is None:
                member.unexcluded = self._member(member.plan)
            member = member.unexcluded
        solver, answers = member.solver, 0
        solver.prepare()
        earlier_limit, began = solver.work_limit, solver.work
        solver.work_limit = turns.limit(number) if limited else inf
        try:
            answer = call(member)
            self.latest, answers = member, 1
            return answer
        except UnsupportedError:
            if not self._retire(turns, number):
                raise
            raise OutOfWork from None
        finally:
            solver.work_limit = earlier_limit
            if follows:
                self._leader_answers = bool(answers)
            else:
                turns.record(number, solver.work - began, answers)

    def _batches_in_turns(self) -> Iterator[list[Solution]]:
        turns = self._driver_turns
        while True:
            idle, due = self._solvers.threads, turns.due()
            holders = [(number, self._members[number]) for number in due]
            for number, member in chain(holders, self._spares(turns, due)):
                is_due = (number, member) in holders
                if not is_due and number != turns.leader and member.most_busy > idle:
                    continue
                # Off its turn it is seldom visited, so it goes on until it has a call to wait for.
                for _ in range(1 if is_due else _MOST_SPARE_STEPS):
                    if turns.is_retired(number):
                        break
                    if (batch := self._step(turns, number, member, is_due)) is None:
                        return
                    yield batch
                    if member.is_waiting:
                        break
                # While this one waits for an answer, its idle threads go to the next.
                idle -= member.solver.busy
                if idle <= 0 or not member.is_waiting:
                    break

    def _spares(self, turns: Turns, due: list[int]) -> Iterator[tuple[int, Member]]:
        """Who may work off its turn, on idle threads: the leader, and then the others."""
        answered = max([self._members[number].last_answered for number in due])
        for number in turns.ranking():
            member, leads = self._members[number], number == turns.leader
            is_long = perf_counter() - answered > _IDLE_BESIDE_ANOTHER
            if number not in due and (leads or is_long or member.is_waiting):
                yield number, member

    def _step(
        self, turns: Turns, number: int, member: Member, is_due: bool
    ) -> list[Solution] | None:
        """One step of a driver, or None if the front is complete."""
        archive, solver = self.archive, member.solver
        solver.prepare()
        solver.work_limit = self._limit(turns, number)
        if member.batches is None:
            member.batches = member.plan.batches(solver, archive)
            member.last_answered = perf_counter()
        work, progress = solver.work, archive.progress
        try:
            if (batch := next(member.batches, None)) is None:
                return None
        except OutOfWork:
            member.batches, batch = None, []  # the driver will start again from the archive
        except UnsupportedError:  # such as a search that outgrows its memory
            if not self._retire(turns, number):
                raise
            batch = []
        member.most_busy = max(member.most_busy, solver.busy)
        if not member.is_waiting:
            member.last_answered = perf_counter()
        if batch := list(archive.new(batch)):
            self.latest = member
        progress = archive.progress - progress + len(batch)
        turns.record(number, solver.work - work, progress, charged=is_due)
        return batch
