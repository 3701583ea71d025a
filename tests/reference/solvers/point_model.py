"""An independent rate-form solution of both models, to check the product against.

Written from the paper's equations alone: complex-step derivatives and an adaptive
ODE solver, so it shares no algorithm with the product. Units: MPa, mm, g.
State x = [gamma_e (9), kappa_e (9), rho / rho_ref, phi, B, plastic shear].
The parameters from `cement` on give a peak strength, and are off by default.
"""
from dataclasses import dataclass

import numpy as np
from scipy.integrate import solve_ivp
from scipy.optimize import brentq, minimize_scalar

I3 = np.eye(3)
EPS = np.zeros((3, 3, 3))
for i, j, k in ((0, 1, 2), (1, 2, 0), (2, 0, 1)):
    EPS[i, j, k], EPS[i, k, j] = 1, -1
TRACE = np.r_[I3.ravel(), np.zeros(9)]


@dataclass
class Material:
    model: str = "porous"  # or "original", the 2020 model
    d_min: float = 0.001
    d_max: float = 0.5
    alpha: float = 2.6
    a_up: float = 0.2
    a_lo: float = 0.25
    u: float = 0.12
    l: float = 0.16
    n: float = 3
    K: float = 19363
    G: float = 15718
    rho_s: float = 2.645e-3
    Ec: float = 3.32
    friction: float = 0.583
    c: float = 21.5
    zeta: float = 0.5
    M: float = 2.08
    omega_deg: float = 45
    h: tuple = (6 / 5, 3 / 10, 6 / 5, 3 / 10)
    reference: str = "bulk"  # or "solid": the density that the stiffness is measured against
    rho_ref: float = None
    cement: float = 0
    cement_strain: float = 0.009
    interlocking: float = 0
    first_yield_share: float = 1
    hardening_strain: float = 0.005
    dilatancy: float = 1

    def theta(self, m):
        a, r = self.alpha, self.d_min / self.d_max
        return 1 - (3 - a) / (m - a) * (1 - r ** (m - a)) / (1 - r ** (3 - a))

    def phi_bounds(self, B):
        return (1 - self.a_lo * ((1 - B) * np.exp(-B)) ** self.l,
                1 - self.a_up * ((1 - B) * np.exp(-B)) ** self.u)

    def harmonic_size(self, B):
        a, lo, hi = self.alpha, self.d_min, self.d_max
        inverse_u = ((3 - a) / (2 - a) * (hi ** (2 - a) - lo ** (2 - a))
                     / (hi ** (3 - a) - lo ** (3 - a)))
        return 1 / ((1 - B) / hi + B * inverse_u)

    def permeability_ratio(self, x, x0):
        return (((1 - x[19]) / (1 - x0[19])) ** 13
                * (self.harmonic_size(x[20]) / self.harmonic_size(x0[20])) ** 2)


def original(**kw):
    return Material(**dict(model="original", n=0, K=19.9e3, G=16.2e3, Ec=2.12, rho_s=2.05e-3) | kw)


def positive(z):
    return z * (np.real(z) > 0)


def evaluate(m, x):
    """Stress, yield value and flow directions at a state, real or complex."""
    g, k = x[:9].reshape(3, 3), x[9:18].reshape(3, 3)
    r, phi, B, slid = x[18:]
    h1, h2, h3, h4 = m.h
    Gc, H, Hc = 1.5 * m.G / (h1 - h2), 1.5 * m.G / (h3 + h4), 1.5 * m.G / (h3 - h4)
    tg, tk = m.theta(5), m.theta(7)
    Cg = (m.K - 2 * m.G / 3) * np.trace(g) * I3 + (m.G + Gc) * g + (m.G - Gc) * g.T
    Dk = m.d_max ** 2 * (-2 * H / 3 * np.trace(k) * I3 + (H + Hc) * k + (H - Hc) * k.T)
    f = r ** m.n
    Wg, Wk = f * (Cg * g).sum() / 2, f * (Dk * k).sum() / 2
    U, EB = (1 - tg * B) * Wg + (1 - tk * B) * Wk, tg * Wg + tk * Wk
    te, mu = f * (1 - tg * B) * Cg, f * (1 - tk * B) * Dk
    pe = np.trace(te) / 3
    s, md, l2 = te - pe * I3, mu - np.trace(mu) / 3 * I3, m.d_max ** 2 * (1 - tk * B)
    ds, dm = h1 * s + h2 * s.T, (h3 * md + h4 * md.T) / l2
    qs2 = (ds * s).sum()
    q2 = qs2 + (dm * md).sum()
    root = np.sqrt(EB / m.Ec) * (1 - B)
    if m.model == "porous":
        lo, hi = m.phi_bounds(B)
        chi = (phi - lo) / (hi - lo)
        F = root - m.zeta * chi
        det = np.einsum("ijk,i,j,k", EPS, s[0], s[1], s[2])
        sin3 = 13.5 * det / q2 ** 1.5 if q2.real > 1e-20 else 0 * det
        if abs(sin3.real) > 1 - 1e-12:
            sin3 = np.sign(sin3.real) + 0 * det.real
        beta, sf = np.arcsin(sin3) / 3, np.sin(m.friction)
        M0 = 3 * sf / (np.sqrt(3) * np.cos(beta) - np.sin(beta) * sf)
        M = M0 * (1 + m.zeta * F * (F.real < 0))
        Y0, pt = M * pe + phi * (1 - B) * m.c, (m.n - 1) * U
        omega = np.pi / 2 * (1 - chi * (F.real >= 0))
        w = slid / (slid + m.hardening_strain)
        bonds = m.cement * np.exp(-slid / m.cement_strain) * positive(1 - positive(F))
        Y = ((m.first_yield_share + (1 - m.first_yield_share) * w) * Y0
             + w * (m.interlocking * positive(-F) * M0 * pe + bonds))
        excess = ((Y - Y0) / Y * (1 - positive(1 - positive(10 * chi))) if Y.real > Y0.real
                  else (Y - Y0) / Y0)
        dilation = m.dilatancy * M * excess * 2 * qs2 / Y ** 3
    else:
        chi, F, Y, omega, pt, dilation = 1.0, root, m.M * pe, np.radians(m.omega_deg), 0, 0
    vol = 2 * F * root * np.sin(omega) ** 2 / pe - dilation
    return dict(
        stress=np.r_[(te + pt * I3).ravel(), mu.ravel()], y=F ** 2 + q2 / Y ** 2 - 1,
        flow=np.r_[(vol / 3 * I3 + 2 * ds / Y ** 2).ravel(), (2 * dm / Y ** 2).ravel()],
        Bbar=(F.real > 0) * F * 2 * (1 - B) / np.sqrt(EB * m.Ec) * np.cos(omega) ** 2,
        vol=vol, shear=2 * np.sqrt(qs2) / Y ** 2,
        p=pe + pt, pe=pe, q=np.sqrt(q2), EB=EB, chi=chi, F=F)


def rate_operator(m, x, plastic):
    """A (22 x 18) with dx = A d(strain), and the 18 x 18 continuum tangent."""
    e = evaluate(m, x)
    probes = [evaluate(m, x + 1e-30j * np.eye(22)[i]) for i in range(22)]
    dstress = np.array([p["stress"].imag for p in probes]).T * 1e30
    dy = np.array([p["y"].imag for p in probes]) * 1e30
    porous = m.model == "porous"
    A = np.vstack([np.eye(18), porous * x[18] * TRACE, porous * x[19] * (1 - e["chi"]) * TRACE,
                   np.zeros((2, 18))])
    if plastic:
        per_lambda = np.r_[-e["flow"], 0, porous * x[19] * e["chi"] * e["vol"], e["Bbar"],
                           e["shear"]]
        A = A + np.outer(per_lambda, dy @ A) / -(dy @ per_lambda)
    return A, dstress @ A


def confined_state(m, p0, chi=0.5, porosity=None, breakage=0.0):
    """The state after elastic isotropic compression to p0; also sets m.rho_ref.

    chi holds at p0; porosity, if given instead, holds unstressed.
    """
    lo, hi = m.phi_bounds(breakage)

    def compress(phi, ev):
        return hi / (1 + (hi / phi - 1) * np.exp(-hi * ev / (hi - lo)))

    def state(ev):
        if m.model != "porous":
            m.rho_ref = m.rho_s
            return np.r_[ev / 3 * TRACE, 1, 1, breakage, 0]
        unstressed = 1 - porosity if porosity else compress(lo + chi * (hi - lo), -ev)
        m.rho_ref = m.rho_s * (unstressed if m.reference == "bulk" else 1)
        return np.r_[ev / 3 * TRACE, unstressed * m.rho_s * np.exp(ev) / m.rho_ref,
                     compress(unstressed, ev), breakage, 0]
    return state(brentq(lambda ev: evaluate(m, state(ev))["p"] - p0, 1e-12, 0.06, xtol=1e-16))


def drive(m, x0, strain_rate, held, end):
    """Load at strain_rate with the stress components `held` constant.

    Returns the load at first yield and a function of load giving [state, total strain].
    """
    def rhs(plastic):
        def f(_, z):
            A, T = rate_operator(m, z[:22], plastic)
            d = np.array(strain_rate, float)
            if held:
                d[held] = -np.linalg.solve(T[np.ix_(held, held)], T[held] @ d)
            return np.r_[A @ d, d]
        return f

    def hit(_, z):
        return evaluate(m, z[:22])["y"]
    hit.terminal = True
    opts = dict(method="DOP853", rtol=1e-9, atol=1e-12, dense_output=True)
    el = solve_ivp(rhs(False), [0, end], np.r_[x0, np.zeros(18)], events=hit, max_step=1e-3, **opts)
    pl = solve_ivp(rhs(True), [el.t[-1], end], el.y[:, -1], **opts)
    assert pl.success and abs(evaluate(m, pl.y[:22, -1])["y"]) < 1e-5, "left the yield surface"
    return el.t[-1], lambda t: (el if t < el.t[-1] else pl).sol(t)


def shear(m, x0, constant_stress, end=0.2):
    d = np.zeros(18)
    d[[1, 3]] = 1
    return drive(m, x0, d, [0] if constant_stress else [], end)


def growth(m, x, T, wavelength, normal=(1, 0, 0)):
    """Largest real part of s^2 and its mode (U, Omega) for a plane wave."""
    ik, n = 2j * np.pi / wavelength, np.array(normal, float)
    Bm = np.zeros((18, 6), complex)
    Bm[:9, :3] = Bm[9:, 3:] = ik * np.einsum("ik,j->ijk", I3, n).reshape(9, 3)
    Bm[:9, 3:] = EPS.reshape(9, 3)
    rho = x[18] * m.rho_ref
    inertia = rho * (1 - m.theta(8) * x[20]) * m.d_max ** 2 / 10
    w, v = np.linalg.eig(-(Bm.conj().T @ T @ Bm) / np.r_[[rho] * 3, [inertia] * 3][:, None])
    i = np.argmax(w.real)
    return w[i].real, v[:, i]


def band(m, x):
    """(half the fastest-growing wavelength, s^2, n.U/|U|), or None where all decay."""
    T = rate_operator(m, x, True)[1]
    grid = np.geomspace(0.05, 2e4, 120)
    s2 = [growth(m, x, T, w)[0] for w in grid]
    i = int(np.argmax(s2))
    if s2[i] <= 1e-6 or i in (0, len(grid) - 1):
        return None
    best = minimize_scalar(lambda w: -growth(m, x, T, w)[0], bounds=grid[[i - 1, i + 1]],
                           method="bounded", options=dict(xatol=1e-7))
    s, v = growth(m, x, T, best.x)
    U = (v[:3] / v[1]).real
    return best.x / 2, s, U[0] / np.linalg.norm(U)
