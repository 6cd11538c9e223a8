"""Put off filling Mesa's agent sets, which takes a third of a run and which most never read."""

from typing import Any

import mesa


class LazyModel(mesa.Model):  # type: ignore[type-arg, unused-ignore]
    """A `mesa.Model` that registers its first `size` agents only when its sets are first used."""

    def __init__(self, *, size: int, rng: int) -> None:
        self._waiting: list[Any] = []
        self._places = size
        super().__init__(rng=rng)

    def register_agent(self, agent: Any) -> None:
        if len(self._waiting) < self._places:
            self._waiting.append(agent)
            agent.unique_id = len(self._waiting)
        else:
            self._register_waiting()
            super().register_agent(agent)  # type: ignore[no-untyped-call, unused-ignore]

    def _register_waiting(self) -> None:
        waiting, self._waiting, self._places = self._waiting, [], 0
        for agent in waiting:
            super().register_agent(agent)  # type: ignore[no-untyped-call, unused-ignore]

    def deregister_agent(self, agent: Any) -> None:
        self._register_waiting()
        super().deregister_agent(agent)  # type: ignore[no-untyped-call, unused-ignore]

    def remove_all_agents(self) -> None:
        self._register_waiting()
        super().remove_all_agents()  # type: ignore[no-untyped-call]

    @property  # type: ignore[misc]
    def agents(self) -> Any:
        self._register_waiting()
        return super().agents

    @property
    def agents_by_type(self) -> Any:
        self._register_waiting()
        return super().agents_by_type

    @property
    def agent_types(self) -> list[type]:
        self._register_waiting()
        return super().agent_types
