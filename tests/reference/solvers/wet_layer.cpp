// An independent, plain solution of the wet, hot, rate-dependent layer.
// Backward Euler, dual numbers, quadratic u, linear rotation, pressure and temperature, band LU.
// It also has ageing (b > 0) and a peak strength (-DPEAK=1), which are off by default.
// usage: wet_layer key=value ...   prints the state at a tenth, a half and all of the slip. Units:
// MPa, mm, s, K. Walls: 0 sealed or insulated, 1 drained or fixed, 2 rock. half=0 solves the whole
// layer, whose bottom is fbot, tbot.
#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>
#include <map>
#include <string>
#include <vector>
using namespace std;
#ifndef PEAK
#define PEAK 0
#endif
constexpr int NX = 8 + PEAK, NE = 5, ND = NX + NE;
struct D {
    double v;
    array<double, ND> d{};
    D(double a = 0) : v(a) {}
};
static inline D chain(const D &a, double v, double k) {
    D r(v);
    for (int i = 0; i < ND; i++)
        r.d[i] = k * a.d[i];
    return r;
}
static inline D operator+(D a, const D &b) {
    a.v += b.v;
    for (int i = 0; i < ND; i++)
        a.d[i] += b.d[i];
    return a;
}
static inline D operator-(D a, const D &b) {
    a.v -= b.v;
    for (int i = 0; i < ND; i++)
        a.d[i] -= b.d[i];
    return a;
}
static inline D operator*(const D &a, const D &b) {
    D r(a.v * b.v);
    for (int i = 0; i < ND; i++)
        r.d[i] = a.d[i] * b.v + a.v * b.d[i];
    return r;
}
static inline D operator*(double a, const D &b) {
    return chain(b, a * b.v, a);
}
static inline D operator/(const D &a, const D &b) {
    return a * chain(b, 1 / b.v, -1 / (b.v * b.v));
}
static inline D sqrt(const D &a) {
    double s = sqrt(a.v);
    return chain(a, s, .5 / s);
}
static inline D exp(const D &a) {
    double s = exp(a.v);
    return chain(a, s, s);
}
static inline D log(const D &a) {
    return chain(a, log(a.v), 1 / a.v);
}
static inline D sin(const D &a) {
    return chain(a, sin(a.v), cos(a.v));
}
static inline D cos(const D &a) {
    return chain(a, cos(a.v), -sin(a.v));
}
static inline D asin(const D &a) {
    return chain(a, asin(a.v), 1 / sqrt(1 - a.v * a.v));
}

map<string, double> P = {
    {"p0", 200},   {"chi0", .5},  {"zeta", .5},   {"cs", 1},      {"H", 50},      {"ne", 400},
    {"imp", .01},  {"impw", 1},   {"fixrot", 1},  {"K", 19363},   {"G", 15718},   {"n", 3},
    {"Ec", 3.32},  {"c", 21.5},   {"fric", .583}, {"dmax", .5},   {"dmin", .001}, {"slip", 20},
    {"V", 1000},   {"tol", 2e-4}, {"half", 1},    {"grade", 0},   {"a", 0},       {"e0", 1e-5},
    {"b", 0},      {"gc", .01},   {"cb", 0},      {"gb", .009},   {"lock", 0},    {"m0", 1},
    {"gh", .005},  {"dil", 1},    {"wet", 1},     {"k", 1e-13},   {"krock", -1},  {"evolve", 1},
    {"eta", 1e-4}, {"bf", 5e-4},  {"lf", 1e-3},   {"bs", 2.5e-5}, {"ls", 3e-5},   {"hot", 1},
    {"rhoC", 2.7}, {"kT", 2.7},   {"T0", 473.15}, {"fw", 2},      {"tw", 2},      {"fbot", 0},
    {"tbot", 0},   {"A", 0},      {"Q", 0},       {"rheat", 0},   {"rfluid", 0}};
double K, G, Gc, dmax, tg, tk, zeta, nexp, coh, sf, arate, e0rate, brate, gcrate, inverse_u, cb, gb,
    lock, m0, gh, dil;
struct Point {
    double g11, g22, g12, g21, k, phi, B, r, Ec, rate = 0, ev = 0, fluid = 0, xi = 0, shear = 0,
                                                 age = 1, slid = 0;
};
struct Eval {
    D s[4], y, flow[5], Bbar, vol, chi, p, Y, work, shear;
};

Eval evaluate(const D *x, const D &r, double Ec) {
    Eval e;
    const D &phi = x[5], &B = x[6];
    D f = exp(nexp * log(r)), ev = x[0] + 2 * x[1], a = f * (1 - tg * B), dg = x[0] - x[1];
    D c11 = (4 * G / 3) * dg, c12 = (G + Gc) * x[2] + (G - Gc) * x[3],
      c21 = (G + Gc) * x[3] + (G - Gc) * x[2];
    D ck = (dmax * dmax * (G + Gc)) * x[4];
    D Wg = .5 * f * (K * ev * ev + c11 * dg + c12 * x[2] + c21 * x[3]), Wk = .5 * f * ck * x[4];
    D EB = tg * Wg + tk * Wk, pt = (nexp - 1) * (Wg + Wk - B * EB), pe = K * a * ev;
    D s11 = a * c11, s22 = -.5 * s11, s12 = a * c12, s21 = a * c21, m = f * (1 - tk * B) * ck;
    D mt = f * (G - Gc) * x[4], mn = f * (G + Gc) * x[4];
    D d12 = 1.2 * s12 + .3 * s21, d21 = 1.2 * s21 + .3 * s12, dm = 1.2 * mn + .3 * mt;
    D qs2 = 2.25 * s11 * s11 + d12 * s12 + d21 * s21, q2 = qs2 + dm * m;
    D base = log(1 - B) - B, lo = 1 - .25 * exp(.16 * base), hi = 1 - .2 * exp(.12 * base);
    e.chi = (phi - lo) / (hi - lo);
    D root = sqrt((1 / Ec) * EB) * (1 - B), F = root - zeta * e.chi, sin3 = 0;
    if (q2.v > 1e-20)
        sin3 = 13.5 * s22 * (s11 * s22 - s12 * s21) / (q2 * sqrt(q2));
    if (fabs(sin3.v) > 1 - 1e-12)
        sin3 = copysign(1, sin3.v);
    D beta = fabs(sin3.v) == 1 ? D(sin3.v * M_PI / 6) : (1. / 3) * asin(sin3);
    D M = D(3 * sf) / (sqrt(3.) * cos(beta) - sf * sin(beta));
    D extra = 0, excess = 0;
    if (PEAK && F.v < 0)
        extra = -lock * F * M * pe;
    if (F.v < 0)
        M = M * (1 + zeta * F);
    e.Y = M * pe + coh * phi * (1 - B);
    if (PEAK) {
        const D Y0 = e.Y, &slid = x[NX - 1], w = slid / (slid + gh);
        if (F.v < 1)
            extra = extra + cb * exp((-1 / gb) * slid) * (F.v > 0 ? 1 - F : D(1));
        e.Y = (m0 + (1 - m0) * w) * Y0 + w * extra;
        excess = e.Y.v <= Y0.v ? (e.Y - Y0) / Y0
                               : (e.Y - Y0) / e.Y *
                                     (e.chi.v > .1  ? D(1)
                                      : e.chi.v > 0 ? 10 * e.chi
                                                    : D(0));
        if (qs2.v > 1e-20)
            e.shear = 2 * sqrt(qs2) / (e.Y * e.Y);
    }
    D w = D(2) / (e.Y * e.Y), c2 = 0;
    if (F.v >= 0)
        c2 = .5 - .5 * cos(M_PI * e.chi);
    e.vol = 2 * F * root * (1 - c2) / pe;
    if (PEAK)
        e.vol = e.vol - dil * M * excess * w * qs2 / e.Y;
    e.Bbar = 2 * F * (1 - B) * c2 / sqrt(Ec * EB);
    e.y = sqrt(F * F + .5 * w * q2) - 1;
    e.flow[0] = (1. / 3) * e.vol + 1.5 * w * s11;
    e.flow[1] = (1. / 3) * e.vol + 1.5 * w * s22;
    e.flow[2] = w * d12;
    e.flow[3] = w * d21;
    e.flow[4] = w * dm;
    e.p = pe + pt;
    e.s[0] = e.p + s11;
    e.s[1] = s12;
    e.s[2] = s21;
    e.s[3] = m;
    e.work = w * q2 + pe * e.vol + EB * e.Bbar;
    if (pe.v <= 0)
        e.y = NAN;
    return e;
}

template <int N, int R> bool gauss(double (&A)[N][N + R]) {
    for (int c = 0; c < N; c++) {
        int p = c;
        for (int i = c; i < N; i++)
            if (fabs(A[i][c]) > fabs(A[p][c]))
                p = i;
        if (!(fabs(A[p][c]) > 0))
            return false;
        swap(A[p], A[c]);
        for (int i = 0; i < N; i++)
            if (i != c) {
                double k = A[i][c] / A[c][c];
                for (int j = c; j < N + R; j++)
                    A[i][j] -= k * A[c][j];
            }
    }
    for (int i = 0; i < N; i++)
        for (int j = N; j < N + R; j++)
            A[i][j] /= A[i][i];
    return true;
}

// in = increments of g11, g12, g21, k31, and the grains' own swelling. out = 4 stresses, phi, B,
// dissipation.
bool update(const Point &o, const D *in, double dt, bool warm, Point &n, D *out) {
    D de[NE];
    for (int i = 0; i < NE; i++)
        de[i] = in[i].v, de[i].d[NX + i] = 1;
    D dv = de[0] + de[4], r = o.r * exp(dv), third = (1. / 3) * de[4];
    D trial[5] = {o.g11 + de[0] + third, o.g22 + third, o.g12 + de[1], o.g21 + de[2], o.k + de[3]};
    D x[NX] = {trial[0].v, trial[1].v, trial[2].v, trial[3].v, trial[4].v, o.phi, o.B, 0};
    bool plastic = warm && o.rate > 0;
    if (plastic)
        x[0] = o.g11, x[1] = o.g22, x[2] = o.g12, x[3] = o.g21, x[4] = o.k, x[7] = o.rate * dt;
    if (PEAK)
        x[NX - 1] = o.slid;
    for (int i = 0; i < NX; i++)
        x[i].d[i] = 1;
    for (int it = 0; it < 60; it++) {
        Eval e = evaluate(x, r, o.Ec);
        D R[NX];
        for (int i = 0; i < 5; i++)
            R[i] = x[i] - trial[i] + x[7] * e.flow[i];
        D dvp = x[7] * e.vol, over = e.y;
        D slid = 2 * x[7] * (1 + e.y) / e.Y,
          age = (o.age + e0rate * dt / gcrate) / (1 + (1 / gcrate) * (slid + e0rate * dt));
        if (arate > 0)
            over = over - arate * log(1 + (1 / (dt * e0rate)) * slid) - brate * log(age);
        R[5] = log(x[5]) - log(o.phi) - (1 - e.chi) * (dv - dvp) - dvp;
        R[6] = 1e-2 * (x[6] - o.B - x[7] * e.Bbar);
        R[7] = 1e-3 * (plastic ? over : x[7]);
        if (PEAK)
            R[NX - 1] = x[NX - 1] - o.slid - x[7] * e.shear;
        double norm = 0;
        for (auto &v : R)
            norm += fabs(v.v);
        if (!isfinite(norm + e.y.v))
            break;
        if (norm < 1e-14 && !plastic && over.v > 1e-10) {
            plastic = true;
            R[7] = 1e-3 * over;
            norm = 1;
        }
        double A[NX][NX + NE + 1];
        for (int i = 0; i < NX; i++) {
            for (int j = 0; j < ND; j++)
                A[i][j] = R[i].d[j];
            A[i][ND] = R[i].v;
        }
        if (!gauss<NX, NE + 1>(A))
            break;
        if (norm < 1e-14) {
            if (x[7].v < -1e-14)
                break;
            n = o;
            n.g11 = x[0].v, n.g22 = x[1].v, n.g12 = x[2].v, n.g21 = x[3].v, n.k = x[4].v,
            n.phi = x[5].v, n.B = x[6].v, n.r = r.v;
            n.rate = plastic ? x[7].v / dt : 0, n.age = age.v, n.slid = PEAK * x[NX - 1].v;
            D value[7] = {e.s[0], e.s[1], e.s[2], e.s[3], x[5], x[6], x[7] * e.work};
            for (int i = 0; i < 7; i++) {
                out[i] = value[i].v;
                for (int j = 0; j < NE; j++) {
                    double slope = value[i].d[NX + j];
                    for (int k = 0; k < NX; k++)
                        slope -= value[i].d[k] * A[k][NX + j];
                    for (int k = 0; k < 8; k++)
                        out[i].d[k] += slope * in[j].d[k];
                }
            }
            return true;
        }
        double step = arate > 0 && plastic && A[7][ND] > .9 * x[7].v && x[7].v > 0
                          ? .9 * x[7].v / A[7][ND]
                          : 1;
        for (int i = 0; i < NX; i++)
            x[i].v -= step * A[i][ND];
    }
    return warm && o.rate > 0 && update(o, in, dt, false, n, out);
}

Eval at(const Point &p) {
    D x[NX] = {p.g11, p.g22, p.g12, p.g21, p.k, p.phi, p.B, 0};
    x[NX - 1] = p.slid;
    return evaluate(x, p.r, p.Ec);
}
D fineness(const D &B) {
    return 1 - B + dmax * inverse_u * B;
} // d_H0 / d_H
D permeability(const D &phi, const D &B, double phi0) {
    D s = fineness(B);
    return exp(13 * log((1 / (1 - phi0)) * (1 - phi))) / (s * s);
}

int main(int argc, char **argv) {
    FILE *log_file = nullptr;
    for (int i = 1; i < argc; i++) {
        string a = argv[i], k = a.substr(0, a.find('=')), v = a.substr(k.size() + 1);
        if (k == "out")
            log_file = fopen(v.c_str(), "w");
        else
            P.at(k) = stod(v);
    }
    K = P["K"], G = P["G"], Gc = G * 1.5 / .9, dmax = P["dmax"], zeta = P["zeta"], nexp = P["n"],
    coh = P["c"], sf = sin(P["fric"]);
    arate = P["a"], e0rate = P["e0"], brate = P["b"], gcrate = P["gc"];
    cb = P["cb"], gb = P["gb"], lock = P["lock"], m0 = P["m0"], gh = P["gh"], dil = P["dil"];
    const double dmin = P["dmin"], ratio = dmin / dmax;
    auto theta = [&](double m) {
        return 1 - .4 / (m - 2.6) * (1 - pow(ratio, m - 2.6)) / (1 - pow(ratio, .4));
    };
    tg = theta(5), tk = theta(7),
    inverse_u = .4 / -.6 * (pow(dmax, -.6) - pow(dmin, -.6)) / (pow(dmax, .4) - pow(dmin, .4));
    const bool half = P["half"], wet = P["wet"], hot = P["hot"], evolve = P["evolve"];
    const double H = P["H"], h = H / P["ne"], phi0 = .75 + .05 * P["chi0"],
                 gp[2] = {-1 / sqrt(3.), 1 / sqrt(3.)}, p0 = P["p0"];
    const double end = P["slip"] / P["V"], tol = P["tol"], bf = P["bf"], lf = P["lf"], bs = P["bs"],
                 ls = P["ls"];
    const double rhoC = P["rhoC"], kT = P["kT"], mobility = 1e12 * P["k"] / P["eta"],
                 rock_mobility = P["krock"] < 0 ? mobility : 1e12 * P["krock"] / P["eta"];
    const double rA = P["A"], rQ = P["Q"], rheat = P["rheat"], rfluid = P["rfluid"], T0 = P["T0"];
    const int nl = P["ne"] / (half ? 2 : 1), fw = P["fw"], tw = P["tw"], bw = 11, W = 3 * bw + 1;
    vector<double> length, node; // grade > 0 crowds the elements at the centre
    for (int e = 0; e <= nl; e++) {
        double s = half ? 1. * e / nl : 2. * e / nl - 1, g = P["grade"];
        node.push_back(H / 2 * (g ? sinh(g * s) / sinh(g) : s));
        if (e)
            length.push_back(node[e] - node[e - 1]);
    }
    if (fw == 2 || tw == 2) {
        double reach =
            8 * sqrt(end * max(kT / rhoC, wet && fw == 2 ? rock_mobility / (bf * (1 - phi0)) : 0));
        for (double l = h / 4, sum = 0; sum < reach; sum += l, l *= 1.12)
            length.push_back(l);
    }
    const int ne = length.size(), n = 7 * ne + 5, top = 7 * nl;
    Point start;
    double a = 1e-12, b = .1;
    for (int i = 0; i < 200; i++) {
        double ev = (a + b) / 2;
        start = {ev / 3, ev / 3, 0, 0, 0, phi0, 0, exp(ev), P["Ec"]};
        (at(start).p.v > p0 ? b : a) = ev;
    }
    start.fluid = 1 - phi0;
    vector<Point> pts(2 * ne, start), next(pts);
    vector<double> X(2 * nl), rate(2 * nl), old_rate(2 * nl);
    for (int i = 0; i < 2 * nl; i++) {
        X[i] = node[i / 2] + length[i / 2] * (.5 + gp[i % 2] / 2);
        pts[i].Ec *= 1 - P["imp"] * exp(-pow(X[i] / P["impw"], 2));
    }
    vector<char> fixed(n); // a node is u1 u2 w p T; then u1 u2 at the middle
    fixed[0] = fixed[1] = fixed[top + 1] = 1;
    fixed[top] = !P["cs"];
    fixed[top + 2] = P["fixrot"];
    fixed[2] = !half && P["fixrot"];
    fixed[top + 3] = fw == 1, fixed[top + 4] = tw == 1, fixed[3] = !half && P["fbot"] == 1,
                fixed[4] = !half && P["tbot"] == 1;
    for (int i = 0; i < n; i++) {
        int c = i % 7;
        if (i > top + 4)
            fixed[i] = !((c == 3 && fw == 2) || (c == 4 && tw == 2));
        if ((c == 3 && !wet) || (c == 4 && !hot))
            fixed[i] = 1;
    }
    vector<double> u(n), v(n), du(n), R(n), A(n * W);
    for (int e = 0; e <= nl; e++) {
        v[7 * e + 1] = P["V"] * (node[e] - node[0]) / H;
        if (e < nl)
            v[7 * e + 6] = v[7 * e + 1] + P["V"] * length[e] / 2 / H;
    }
    auto M = [&](int i, int j) -> double & { return A[i * W + j - i + bw]; };
    double t = 0, dt = tol * p0 / G * H / P["V"], tau = 0, new_tau = 0, normal = 0, work = 0,
           peak = 0;
    long iterations = 0, cuts = 0, increments = 0;
    for (double share : {.1, .5, 1.}) {
        while (t < share * end * (1 - 1e-12)) {
            const double step = min(dt, share * end - t);
            for (int i = 0; i < n; i++)
                du[i] = v[i] * step;
            bool ok = false;
            for (int it = 0; it < (step < 1e-7 * end ? 400 : 14) && !ok; it++) {
                iterations++;
                fill(A.begin(), A.end(), 0);
                fill(R.begin(), R.end(), 0);
                bool local = true;
                for (int i = 0; i < 2 * ne && local; i++) {
                    const int o = 7 * (i / 2);
                    const double l = length[i / 2], z = gp[i % 2];
                    double B[8][12] = {}, dN[3] = {(2 * z - 1) / l, -4 * z / l, (2 * z + 1) / l},
                           L[2] = {(1 - z) / 2, (1 + z) / 2};
                    for (int k = 0, at[3] = {0, 5, 7}; k < 3; k++)
                        B[0][at[k]] = B[2][at[k] + 1] = dN[k];
                    for (int k = 0; k < 2; k++) {
                        B[1][7 * k + 2] = B[4][7 * k + 3] = B[5][7 * k + 4] = L[k],
                                     B[2][7 * k + 2] = -L[k];
                        B[3][7 * k + 2] = B[6][7 * k + 3] = B[7][7 * k + 4] = (k ? 1 : -1) / l;
                    }
                    D g[8], f[8];
                    double before[8] = {}; // increments of g11 g12 g21 k31 p T p' T', and what is
                                           // conjugate to each
                    for (int c = 0; c < 8; c++) {
                        g[c].d[c] = 1;
                        for (int j = 0; j < 12; j++)
                            g[c].v += B[c][j] * du[o + j], before[c] += B[c][j] * u[o + j];
                    }
                    const Point &old = pts[i];
                    Point &now = next[i];
                    D p = before[4] + g[4], T = before[5] + g[5], density = exp(bf * p - lf * T),
                      pores = 1 - phi0, conduct = rock_mobility, heat = 0, made = 0;
                    if (i < 2 * nl) {
                        D in[NE] = {g[0], g[1], g[2], g[3], ls * g[5] - bs * g[4]}, out[7];
                        if (!(local = update(old, in, step, true, now, out)))
                            break;
                        for (int c = 0; c < 4; c++) {
                            f[c] = out[c];
                            if (it >= 14 && it % 100 < 96)
                                f[c].d[c] += G * (c == 3 ? dmax * dmax : 1);
                        }
                        f[0] = f[0] + p;
                        now.ev = old.ev + g[0].v;
                        now.shear = old.shear + g[1].v + g[2].v;
                        pores = (1 - out[4]) * exp(-1 * (old.ev + g[0]));
                        conduct =
                            evolve ? mobility * permeability(out[4], out[5], phi0) : D(mobility);
                        D reacted =
                            rA > 0 ? (1 - old.xi) * (1 - exp(-step * rA * fineness(out[5]) *
                                                             exp(D(-rQ / 8.314462618) / (T0 + T))))
                                   : D(0);
                        now.xi = old.xi + reacted.v;
                        heat = out[6] - rheat * reacted;
                        made = rfluid * reacted;
                        rate[i] = (g[1].v + g[2].v) / step;
                        new_tau = f[2].v;
                        normal = f[0].v;
                    }
                    now.fluid = (density * pores).v;
                    if (i < 2 * nl || fw == 2)
                        f[4] = 1e4 * (density * pores - old.fluid - made),
                        f[6] = 1e4 * step * density * conduct * (before[6] + g[6]);
                    if (i < 2 * nl || tw == 2)
                        f[5] = rhoC * g[5] - heat, f[7] = step * kT * (before[7] + g[7]);
                    for (int c = 0; c < 8; c++)
                        for (int j = 0; j < 12; j++)
                            if (B[c][j]) {
                                R[o + j] += l / 2 * B[c][j] * f[c].v;
                                for (int d = 0; d < 8; d++)
                                    if (f[c].d[d])
                                        for (int k = 0; k < 12; k++)
                                            M(o + j, o + k) +=
                                                l / 2 * B[c][j] * f[c].d[d] * B[d][k];
                            }
                }
                if (!local)
                    break;
                R[top] -= p0;
                double norm = 0;
                for (int i = 0; i < n; i++) {
                    if (fixed[i]) {
                        fill(&A[i * W], &A[i * W] + W, 0);
                        M(i, i) = 1e5;
                        R[i] = 0;
                    }
                    norm = max(norm, fabs(i % 7 == 3 || i % 7 == 4 ? R[i] / M(i, i) : R[i]));
                    if (!isfinite(R[i]))
                        norm = INFINITY;
                }
                if ((ok = norm < 5e-10 * p0 && it > 0) || !isfinite(norm))
                    break;
                for (int c = 0; c < n; c++) {
                    int p = c, last = min(n - 1, c + bw), stop = min(n - 1, c + 2 * bw);
                    for (int i = c; i <= last; i++)
                        if (fabs(M(i, c)) > fabs(M(p, c)))
                            p = i;
                    if (p != c) {
                        for (int j = c; j <= stop; j++)
                            swap(M(p, j), M(c, j));
                        swap(R[p], R[c]);
                    }
                    for (int i = c + 1; i <= last; i++)
                        if (M(i, c)) {
                            double k = M(i, c) / M(c, c);
                            for (int j = c; j <= stop; j++)
                                M(i, j) -= k * M(c, j);
                            R[i] -= k * R[c];
                        }
                }
                for (int c = n - 1; c >= 0; c--) {
                    for (int j = c + 1; j <= min(n - 1, c + 2 * bw); j++)
                        R[c] -= M(c, j) * R[j];
                    R[c] /= M(c, c);
                    if (!fixed[c])
                        du[c] -= R[c];
                }
            }
            if (!ok) {
                cuts++;
                dt = step / 2;
                if (dt < 1e-12 * end) {
                    printf("stalled at slip %.6g, tau %.5g\n", t * P["V"], tau);
                    return 1;
                }
                continue;
            }
            double change = fabs(new_tau - tau) / max(fabs(new_tau), .3 * p0),
                   fastest = *max_element(rate.begin(), rate.end());
            for (int i = 0; i < 2 * nl; i++)
                change =
                    max({change, fabs(next[i].B - pts[i].B), 5 * fabs(next[i].phi - pts[i].phi),
                         brate * fabs(log(next[i].age / pts[i].age)), fabs(next[i].xi - pts[i].xi),
                         min(3 * tol, .1 * fabs(rate[i] - old_rate[i]) / fastest)});
            for (int i = 0; i < n; i++)
                v[i] = du[i] / step, u[i] += du[i];
            work += (tau + new_tau) / 2 * P["V"] * step;
            tau = new_tau;
            peak = max(peak, tau);
            pts = next;
            old_rate = rate;
            t += step;
            increments++;
            dt = min(5 * tol * end,
                     max(1e-3 * tol * p0 / G * H / P["V"], dt * clamp(tol / change, .7, 1.2)));
            if (log_file && increments % 20 == 0) {
                int c = max_element(rate.begin(), rate.end()) - rate.begin();
                fprintf(log_file, "%.6g %.6g %.6g %.6g %.5g %.5g %.5g %.5g\n", t * P["V"], tau,
                        u[7 * (c / 2) + 3], u[7 * (c / 2) + 4], X[c], P["V"] / fastest, pts[c].B,
                        at(pts[c]).chi.v);
            }
        }
        double Bmax = 0, kmin = 1e9, pmax = -1e9, Tmax = -1e9, ximax = 0;
        for (int i = 0; i < 2 * nl; i++)
            Bmax = max(Bmax, pts[i].B), ximax = max(ximax, pts[i].xi),
            kmin = min(kmin, permeability(pts[i].phi, pts[i].B, phi0).v);
        for (int e = 0; e <= nl; e++)
            pmax = max(pmax, u[7 * e + 3]), Tmax = max(Tmax, u[7 * e + 4]);
        int c = max_element(rate.begin(), rate.end()) - rate.begin();
        printf("slip %.6g tau21 %.5g normal %.5g dp_max %.5g dT_max %.5g Bmax %.5g kmin %.4g "
               "xi_max %.4g slip_width %.4g at_x %.3g peak %.5g work %.5g increments %ld "
               "iterations %ld cuts %ld\n",
               t * P["V"], tau, normal, pmax, Tmax, Bmax, kmin, ximax, P["V"] / rate[c], X[c], peak,
               work, increments, iterations, cuts);
        fflush(stdout);
    }
}
