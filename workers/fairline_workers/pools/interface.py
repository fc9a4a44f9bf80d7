"""The one interface between the solver and its workers, whether they are threads or Ray actors."""

from collections.abc import Sequence
from contextlib import AbstractContextManager
from typing import Protocol, TypeVar

from fairline_workers.problem.arrays import Problem

Outcome = TypeVar("Outcome", covariant=True)


class PoolError(RuntimeError):
    """Workers could not be started or kept. The message is fit to show a user."""


class Abandoned(PoolError):
    """The job was told to stop while it waited for workers, so its tasks have no outcomes."""


class Task(Protocol[Outcome]):
    """A bounded piece of work whose outcome depends only on its fields, so it may run anywhere, and twice."""

    def run(self, problem: Problem) -> Outcome: ...


class Team(Protocol):
    """Workers who all hold one problem."""

    @property
    def workers(self) -> int:
        """At this moment. On Ray the number follows the cluster, and may be 0."""

    def run(self, tasks: Sequence[Task[Outcome]]) -> list[Outcome]:
        """The outcomes, in the order of the tasks."""


class Pool(Protocol):
    def share(self, problem: Problem) -> AbstractContextManager[Team]:
        """Send a problem to the workers once. They forget it when the context ends."""
