"""The same work in NumPy and SciPy, written to be as fast as those allow."""

import numpy as np
import scipy.sparse as sp


class Problem:
    def __init__(self, data, n=2):
        self.n = n
        self.hessians = np.array(data["hessians"]).reshape(-1, n, n)
        self.linear = np.array(data["linear"]).reshape(-1, n)
        self.nodes = len(self.linear)
        edges = np.array(data["edges"])
        self.owner = np.concatenate([edges[:, 0], edges[:, 1]])
        self.other = np.concatenate([edges[:, 1], edges[:, 0]])
        ones = np.ones(len(self.owner))
        self.adjacency = sp.csr_array((ones, (self.owner, self.other)), shape=(self.nodes,) * 2)
        self.degrees = self.adjacency.sum(axis=1)
        self.sum_arcs = sp.csr_array((ones, (self.owner, np.arange(len(ones)))))
        self.hessian = sp.bsr_array((self.hessians, np.arange(self.nodes), np.arange(self.nodes + 1))).tocsr()


def reduced(problem, s, tracker=False, keep_ones=False):
    """The reduced model, with the last node's m left out to remove the eigenvalues at 1.

    The benchmark's graphs have odd cycles, so p needs no such care.
    """
    n = 1 if tracker else problem.n
    size, mu, kappa = problem.nodes * n, s["mu"], s["epsilon"] * s["alpha"]
    eye, zero = sp.eye_array(size), sp.csr_array((size, size))
    degree = sp.diags_array(np.repeat(problem.degrees, n))
    adjacency = sp.kron(problem.adjacency, sp.eye_array(n))
    gain = sp.diags_array(s["lambda"] / (1 + s["rho"] * degree.diagonal()))
    from_x = zero if tracker else gain @ (eye - s["delta"] * problem.hessian)
    v = sp.hstack([from_x, (1 - s["lambda"]) * eye, gain / 2, -gain / 2, zero, zero])
    block = lambda k: sp.eye_array(size, 6 * size, k=k * size)
    drive = 2 * mu * kappa * s["rho"]
    matrix = sp.vstack([
        (1 - s["gamma"]) * block(0) + s["gamma"] * v,
        v,
        mu * (1 - 2 * kappa) * block(2) + (1 - mu) * block(4) + drive * (degree + adjacency) @ v,
        mu * block(3) + (1 - mu) * block(5) + drive * (degree - adjacency) @ v,
        block(2),
        block(3),
    ]).tocsr()
    if keep_ones:
        return matrix
    free = sp.eye_array(size)
    summing = sp.vstack([sp.eye_array(size - n), -sp.kron(np.ones((1, problem.nodes - 1)), sp.eye_array(n))])
    lift = sp.block_diag([free, free, free, summing, free, summing])
    keep = np.setdiff1d(np.arange(6 * size), np.r_[4 * size - n : 4 * size, 6 * size - n : 6 * size])
    matrix = (matrix @ lift).tocsr()[keep]
    matrix.eliminate_zeros()
    return matrix[size:, size:] if tracker else matrix


def surface_matrices(problem, base, tracker):
    """The dense matrix is affine in μ and μκ, so three of them give every cell with two additions."""
    at = lambda mu, kappa: reduced(problem, {**base, "mu": mu, "epsilon": kappa, "alpha": 1}, tracker).toarray()
    origin = at(0, 0)
    return origin, at(1, 0) - origin, at(1, 1) - at(1, 0)


def surface(problem, base):
    """A loop over the cells that, like ours, solves each product εα once."""
    models, known, rates = [surface_matrices(problem, base, tracker) for tracker in (False, True)], {}, []
    for m, e, a in np.ndindex(19, 19, 9):
        key = (m, (e + 1) * (a + 1))
        if key not in known:
            mu, kappa = 1.05 + m / 20, key[1] / 200
            known[key] = [abs(np.linalg.eigvals(o + mu * p + mu * kappa * q)).max() for o, p, q in models]
        rates.append(known[key])
    return np.array(rates)


def full(problem, s):
    """The dense edge-level matrix on (x, y, s, z, z⁻), from the paper's compact form."""
    n, size, arcs = problem.n, problem.nodes * problem.n, len(problem.owner)
    mu, kappa, lam, links = s["mu"], s["epsilon"] * s["alpha"], s["lambda"], arcs * n
    starts = np.cumsum([0, size, size, size, links, links, links, links])
    x, y, g, zy, zg, old_y, old_g = (sp.eye_array(b - a, starts[-1], k=a) for a, b in zip(starts, starts[1:]))
    gather = sp.kron(problem.sum_arcs, sp.eye_array(n))
    swap = sp.kron(sp.csr_array((np.ones(arcs), (np.arange(arcs), np.roll(np.arange(arcs), arcs // 2)))), sp.eye_array(n))
    gain = sp.diags_array(lam / (1 + s["rho"] * np.repeat(problem.degrees, n)))
    y = (1 - lam) * y + gain @ (x + gather @ zy)
    g = (1 - lam) * g + gain @ (problem.hessian @ x + gather @ zg)
    link = lambda z, old, v: mu * ((1 - kappa) * z + kappa * swap @ (2 * s["rho"] * gather.T @ v - z)) + (1 - mu) * old
    rows = [x + s["gamma"] * (y - s["delta"] * g - x), y, g, link(zy, old_y, y), link(zg, old_g, g), zy, zg]
    return sp.vstack(rows).toarray()


class Stepper:
    """A2DMM-GT in place. The two directions of an edge are half an array apart, so the exchange is a view."""

    def __init__(self, problem, s):
        self.problem, self.s, n = problem, s, problem.n
        self.x, self.v = np.zeros((problem.nodes, n)), np.zeros((problem.nodes, 2 * n))
        self.z, self.old, self.sent = (np.zeros((len(problem.owner), 2 * n)) for _ in range(3))
        self.gain = np.repeat(s["lambda"] / (1 + s["rho"] * problem.degrees), 2 * n).reshape(self.v.shape)

    def step(self):
        p, s, n = self.problem, self.s, self.problem.n
        mu, kappa, half = s["mu"], s["epsilon"] * s["alpha"], len(self.z) // 2
        # Seen as complex numbers, a pair of columns is one, which NumPy loops over far faster.
        pairs = lambda array: array.view(np.complex128)
        fresh = p.sum_arcs @ self.z
        gradient = (p.hessian @ self.x.ravel()).reshape(-1, n)
        gradient += p.linear
        pairs(fresh)[:, 0] += pairs(self.x)[:, 0]
        pairs(fresh)[:, 1] += pairs(gradient)[:, 0]
        fresh *= self.gain
        self.v *= 1 - s["lambda"]
        self.v += fresh
        self.x *= 1 - s["gamma"]
        pairs(self.x)[:, 0] += s["gamma"] * (pairs(self.v)[:, 0] - s["delta"] * pairs(self.v)[:, 1])
        np.take(self.v * (2 * s["rho"] * mu * kappa), p.other, axis=0, out=self.sent, mode="clip")
        self.old *= 1 - mu
        self.old += self.sent
        self.old += np.multiply(self.z, mu * (1 - kappa), out=self.sent)
        np.multiply(self.z, mu * kappa, out=self.sent)
        self.old[:half] -= self.sent[half:]
        self.old[half:] -= self.sent[:half]
        self.z, self.old = self.old, self.z
