"""A network with its costs."""

import json
import os
from typing import Any

from numpy.typing import ArrayLike

from . import _encode, _native
from ._encode import Gradient
from ._request import Request


class Problem:
    """A graph, and one cost for each of its nodes. It is checked at once, and keeps copies of its inputs.

    `graph` is a NetworkX graph, a SciPy or NumPy adjacency matrix, a pandas table of edges, a path, or a
    name such as "ring:9". `Problem(problem=path)` opens a problem file. Give the costs in one of these ways:

    - `hessians` (N, n, n) and `linear` (N, n), for ½xᵀHx + aᵀx, in the order of the graph's nodes;
    - `X`, `y` and `loss`, "logistic" or "least-squares". The rows are dealt to the nodes in turn;
    - `data`, a pandas table or a path, and `loss`;
    - `costs`, a name such as "equal:2";
    - `gradient(node, x)` and `dimension`, for `simulate` and `solve`. `node` is the NetworkX graph's own
      name of the node, and for other graphs its position from 0.

    Other keywords are the command's flags that name a problem: `standardize=True`, `regularization=0.1`,
    `target="label"`, `node_column="site"`, `one_hot=["colour"]`, `largest_component=True` and so on.
    Bad input raises `ValueError`.
    """

    #: The number of nodes.
    nodes: int
    #: The number of edges.
    edges: int
    #: The number of variables, if there are costs.
    dimension: int | None

    def __init__(
        self,
        graph: Any = None,
        *,
        hessians: ArrayLike | None = None,
        linear: ArrayLike | None = None,
        X: Any = None,
        y: ArrayLike | None = None,
        data: Any = None,
        loss: str | None = None,
        costs: str | None = None,
        gradient: Gradient | None = None,
        dimension: int | None = None,
        problem: str | os.PathLike[str] | None = None,
        **options: Any,
    ) -> None:
        ways = dict(hessians=hessians, X=X, data=data, costs=costs, gradient=gradient, problem=problem)
        given = [name for name, way in ways.items() if way is not None]
        if len(given) > 1:
            raise ValueError(f"{given[0]} cannot be used with {given[1]}")
        for name, value, other, needed in [
            ("linear", linear, "hessians", hessians),
            ("X", X, "y", y),
            ("y", y, "X", X),
            ("gradient", gradient, "dimension", dimension),
            ("a problem", True, "a graph", graph if problem is None else problem),
        ]:
            if value is not None and needed is None:
                raise ValueError(f"{name} needs {other}")
        request = self._request = Request("inspect")
        self._quadratic = None if hessians is None else _encode.quadratic(hessians, linear)
        self._gradient = gradient
        self._names = list(graph.nodes) if hasattr(graph, "is_directed") else None
        if _encode.is_table(data):
            self._hold("data", "the given table", data.to_csv(index=False).encode(), {"header": "yes"})
        elif X is not None:
            self._hold("data", "the given rows", *_encode.rows(X, y))
        elif not isinstance(data, str | os.PathLike | None):
            raise ValueError("data must be a pandas table or a path; give arrays as X and y")
        if not isinstance(graph, str | os.PathLike | None):
            self._hold("graph", "the given graph", *_encode.graph(graph))
        for name, path in dict(graph=graph, data=data, problem=problem).items():
            if isinstance(path, str | os.PathLike):
                request.add({name: request.hold_file(path)})
        request.add({"loss": loss, "costs": costs, **options})
        read = _native.run(json.dumps({"inspect": request.options}), request.inputs, self._quadratic, 1, 0, False)
        about = json.loads(read["report"])["problem"]
        self.nodes, self.edges, self._name = about["nodes"], about["edges"], about["name"]
        self.dimension = about["dimension"] if given and gradient is None else dimension
        if self._names is not None and len(self._names) != self.nodes:
            kept = set(about.get("node_names") or [])
            self._names = [name for name in self._names if str(name) in kept] or None

    def _hold(self, option: str, name: str, content: bytes, options: dict[str, Any]) -> None:
        self._request.add({option: self._request.hold(name, content), **options})

    def _join(self, request: Request, gradient: Gradient | None = None) -> str | _native.Callback | None:
        """Put the problem into a request, and return the costs that no option names."""
        request.options.update(self._request.options)
        request.inputs.update(self._request.inputs)
        gradient = gradient or self._gradient
        if gradient is None:
            return self._quadratic
        if request.command not in ("simulate", "solve"):
            raise ValueError(f"{request.command} needs to know the costs, and a gradient function does not tell them")
        if not isinstance(self.dimension, int) or self.dimension < 1:
            raise ValueError("gradient needs a positive dimension: pass it to Problem")
        on_lists = _encode.on_lists(gradient, self._names or list(range(self.nodes)), self.dimension)
        return _native.Callback(on_lists, self.nodes, self.dimension)

    def __repr__(self) -> str:
        return f"Problem({self._name}: {self.nodes} nodes, {self.edges} edges)"
