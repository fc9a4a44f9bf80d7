"""Workers as Ray actors. Ray must be running: see `pools.open_pool`."""

import itertools
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

import ray

from fairline_workers.pool import Outcome, Task, Team
from fairline_workers.problem import Problem
from fairline_workers.ray_actor import Post, pack


@dataclass(frozen=True)
class _RayTeam:
    posts: Sequence[Post]
    key: int

    @property
    def workers(self) -> int:
        return len(self.posts)

    def run(self, tasks: Sequence[Task[Outcome]]) -> list[Outcome]:
        """One call per actor. Tasks are dealt in turn, because neighbours tend to cost the same."""
        posts = self.posts[: len(tasks)]
        calls = [
            post.send(self.key, pack(list(tasks)[turn :: len(posts)])) for turn, post in enumerate(posts)
        ]
        batches = [post.receive(call) for post, call in zip(posts, calls, strict=True)]
        return [batches[number % len(posts)][number // len(posts)] for number in range(len(tasks))]


class RayPool:
    """Several threads may each share a problem and run tasks at the same time."""

    def __init__(self, workers: int) -> None:
        self._posts = [Post() for _ in range(workers)]
        self._keys = itertools.count()
        for post in self._posts:
            post.wait_until_started()

    @contextmanager
    def share(self, problem: Problem) -> Iterator[Team]:
        key, stored = next(self._keys), ray.put(pack(problem))
        first = key % len(self._posts)  # So that teams with one task at a time do not queue for one actor.
        try:
            for post in self._posts:
                post.load(key, stored)
            yield _RayTeam(self._posts[first:] + self._posts[:first], key)
        finally:
            for post in self._posts:
                post.forget(key)

    def close(self) -> None:
        for post in self._posts:
            post.close()
