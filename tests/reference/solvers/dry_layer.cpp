// An independent, plain solution of the sheared layer, to check the product against.
// Backward Euler with dual numbers on all local unknowns, quadratic u, linear rotation, band LU.
// usage: dry_layer key=value ...   prints the end state, and profiles to the file named by out=
// shear is the mean of (g12 + g21) / 2; bulk=1 measures density against the unstressed bulk
// density.
#include <array>
#include <cmath>
#include <cstdio>
#include <map>
#include <string>
#include <vector>
using namespace std;
constexpr int NX = 8,
              ND = NX + 4; // unknowns g11 g22 g12 g21 k31 phi B lambda; then 4 strain increments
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

map<string, double> P = {{"p0", 200}, {"chi0", .5},    {"zeta", .5},  {"cs", 0},   {"H", 50},
                         {"ne", 400}, {"steps", 1000}, {"shear", .2}, {"bulk", 1}, {"imp", .01},
                         {"impw", 1}, {"fixrot", 1},   {"fine", 20}};
const double K = 19363, G = 15718, Gc = G * 1.5 / .9, dmax = .5, tg = 0.8181973509814232,
             tk = 0.9008348856931784;
double zeta;
struct Point {
    double g11, g22, g12, g21, k, phi, B, r, Ec, gp21 = 0, lambda = 0;
};
struct Eval {
    D s[4], y, flow[5], Bbar, vol, chi, p, q;
};

Eval evaluate(const D *x, const D &r, double Ec) {
    Eval e;
    const D &phi = x[5], &B = x[6];
    D f = r * r * r, ev = x[0] + 2 * x[1], a = f * (1 - tg * B), dg = x[0] - x[1];
    D c11 = (4 * G / 3) * dg, c12 = (G + Gc) * x[2] + (G - Gc) * x[3],
      c21 = (G + Gc) * x[3] + (G - Gc) * x[2];
    D ck = (dmax * dmax * (G + Gc)) * x[4];
    D Wg = .5 * f * (K * ev * ev + c11 * dg + c12 * x[2] + c21 * x[3]), Wk = .5 * f * ck * x[4];
    D EB = tg * Wg + tk * Wk, pt = 2 * (Wg + Wk - B * EB), pe = K * a * ev;
    D s11 = a * c11, s22 = -.5 * s11, s12 = a * c12, s21 = a * c21, m = f * (1 - tk * B) * ck;
    D mt = f * (G - Gc) * x[4], mn = f * (G + Gc) * x[4]; // m13 and m31 over the squared length
    D d12 = 1.2 * s12 + .3 * s21, d21 = 1.2 * s21 + .3 * s12, dm = 1.2 * mn + .3 * mt;
    D q2 = 2.25 * s11 * s11 + d12 * s12 + d21 * s21 + dm * m;
    D base = log(1 - B) - B, lo = 1 - .25 * exp(.16 * base), hi = 1 - .2 * exp(.12 * base);
    e.chi = (phi - lo) / (hi - lo);
    D root = sqrt((1 / Ec) * EB) * (1 - B), F = root - zeta * e.chi, sin3 = 0;
    e.q = q2.v > 1e-20 ? sqrt(q2) : D(0);
    if (q2.v > 1e-20)
        sin3 = 13.5 * s22 * (s11 * s22 - s12 * s21) / (q2 * e.q);
    if (fabs(sin3.v) > 1 - 1e-12)
        sin3 = copysign(1, sin3.v);
    D beta = fabs(sin3.v) == 1 ? D(sin3.v * M_PI / 6) : (1. / 3) * asin(sin3);
    double sf = sin(.583);
    D M = D(3 * sf) / (sqrt(3.) * cos(beta) - sf * sin(beta));
    if (F.v < 0)
        M = M * (1 + zeta * F);
    D Y = M * pe + 21.5 * phi * (1 - B), w = D(2) / (Y * Y), c2 = 0;
    if (F.v >= 0)
        c2 = .5 - .5 * cos(M_PI * e.chi);
    e.vol = 2 * F * root * (1 - c2) / pe;
    e.Bbar = 2 * F * (1 - B) * c2 / sqrt(Ec * EB);
    e.y = F * F + .5 * w * q2 - 1;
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

long updates = 0;
// de = increments of g11, g12, g21, k31. Gives the new point, its stress and the consistent
// tangent.
bool update(const Point &o, const double *de_, Point &n, double *s, double (*T)[4]) {
    updates++;
    D x[NX] = {o.g11 + de_[0], o.g22, o.g12 + de_[1], o.g21 + de_[2], o.k + de_[3], o.phi, o.B, 0},
      de[4];
    for (int i = 0; i < NX; i++)
        x[i].d[i] = 1;
    for (int i = 0; i < 4; i++)
        de[i] = de_[i], de[i].d[NX + i] = 1;
    D r = o.r * exp(de[0]),
      trial[5] = {o.g11 + de[0], o.g22, o.g12 + de[1], o.g21 + de[2], o.k + de[3]};
    bool plastic = false;
    for (int it = 0; it < 40; it++) {
        Eval e = evaluate(x, r, o.Ec);
        D R[NX];
        for (int i = 0; i < 5; i++)
            R[i] = x[i] - trial[i] + x[7] * e.flow[i];
        D dvp = x[7] * e.vol;
        R[5] = log(x[5]) - log(o.phi) - (1 - e.chi) * (de[0] - dvp) - dvp;
        R[6] = 1e-2 * (x[6] - o.B - x[7] * e.Bbar);
        R[7] = 1e-3 * (plastic ? e.y : x[7]);
        double norm = 0;
        for (auto &v : R)
            norm += fabs(v.v);
        if (!isfinite(norm))
            return false;
        if (norm < 1e-14 && !plastic && e.y.v > 1e-10) {
            plastic = true;
            R[7] = 1e-3 * e.y;
            norm = 1;
        }
        double A[NX][NX + 5];
        for (int i = 0; i < NX; i++) {
            for (int j = 0; j < ND; j++)
                A[i][j] = R[i].d[j];
            A[i][ND] = R[i].v;
        }
        if (!gauss<NX, 5>(A))
            return false;
        if (norm < 1e-14) {
            if (x[7].v < -1e-12)
                return false;
            n = {x[0].v, x[1].v, x[2].v, x[3].v, x[4].v,
                 x[5].v, x[6].v, r.v,    o.Ec,   o.gp21 + x[7].v * e.flow[3].v,
                 x[7].v};
            for (int i = 0; i < 4; i++) {
                s[i] = e.s[i].v;
                for (int j = 0; j < 4; j++) {
                    T[i][j] = e.s[i].d[NX + j];
                    for (int k = 0; k < NX; k++)
                        T[i][j] -= e.s[i].d[k] * A[k][NX + j];
                }
            }
            return true;
        }
        for (int i = 0; i < NX; i++)
            x[i].v -= A[i][ND];
    }
    return false;
}

Eval at(const Point &p) {
    D x[NX] = {p.g11, p.g22, p.g12, p.g21, p.k, p.phi, p.B, 0};
    return evaluate(x, p.r, p.Ec);
}
double permeability(const Point &p, double phi0) {
    double iu = .4 / -.6 * (pow(.5, -.6) - pow(.001, -.6)) / (pow(.5, .4) - pow(.001, .4));
    return pow((1 - p.phi) / (1 - phi0), 13) / pow(1 - p.B + p.B * dmax * iu, 2);
}

int main(int argc, char **argv) {
    FILE *out = nullptr;
    for (int i = 1; i < argc; i++) {
        string a = argv[i], k = a.substr(0, a.find('=')), v = a.substr(k.size() + 1);
        if (k == "out")
            out = fopen(v.c_str(), "w");
        else
            P.at(k) = stod(v);
    }
    zeta = P["zeta"];
    const int ne = P["ne"], n = 5 * ne + 3, bw = 7, W = 3 * bw + 1;
    const double H = P["H"], h = H / ne, phi0 = .75 + .05 * P["chi0"],
                 gp[2] = {-1 / sqrt(3.), 1 / sqrt(3.)};
    Point start;
    double a = 1e-9, b = .1;
    for (int i = 0; i < 200; i++) {
        double ev = (a + b) / 2;
        start = {ev / 3, ev / 3, 0, 0, 0, phi0, 0, P["bulk"] ? exp(ev) : phi0, 3.32};
        (at(start).p.v > P["p0"] ? b : a) = ev;
    }
    vector<Point> pts(2 * ne, start), next(pts);
    vector<double> X(2 * ne), rate(2 * ne), tau(2 * ne);
    for (int i = 0; i < 2 * ne;
         i++) { // a Gaussian dip of the critical breakage energy at the centre
        X[i] = -H / 2 + h * (i / 2 + .5 + gp[i % 2] / 2);
        pts[i].Ec *= 1 - P["imp"] * exp(-pow(X[i] / P["impw"], 2));
    }
    double Bm[2][4][8] = {}; // element unknowns: u1 u2 w | u1 u2 | u1 u2 w
    for (int g = 0; g < 2; g++) {
        double z = gp[g], dN[3] = {(2 * z - 1) / h, -4 * z / h, (2 * z + 1) / h},
               L[2] = {(1 - z) / 2, (1 + z) / 2};
        int u[3] = {0, 3, 5}, w[2] = {2, 7};
        for (int i = 0; i < 3; i++)
            Bm[g][0][u[i]] = Bm[g][2][u[i] + 1] = dN[i];
        for (int i = 0; i < 2; i++)
            Bm[g][1][w[i]] = L[i], Bm[g][2][w[i]] = -L[i], Bm[g][3][w[i]] = (i ? 1 : -1) / h;
    }
    vector<int> fixed = {0, 1, n - 2};
    if (!P["cs"])
        fixed.push_back(n - 3);
    if (P["fixrot"])
        fixed.push_back(2), fixed.push_back(n - 1);
    vector<double> v(n), du(n), R(n), A(n * W);
    for (int e = 0; e <= ne; e++) {
        v[5 * e + 1] = 2 * e * h;
        if (e < ne)
            v[5 * e + 4] = (2 * e + 1) * h;
    }
    auto M = [&](int i, int j) -> double & { return A[i * W + j - i + bw]; };
    const double full = P["shear"] / P["steps"];
    double t = 0;
    long iterations = 0, cuts = 0, increments = 0;
    for (int step = 1; step <= P["steps"]; step++) {
        for (double dt = full; t < step * full - 1e-14;) {
            if (t < .012)
                dt = min(dt,
                         full /
                             P["fine"]); // long steps at onset land on a branch with several bands
            dt = min(dt, step * full - t);
            for (int i = 0; i < n; i++)
                du[i] = v[i] * dt;
            bool ok = false;
            for (int it = 0; it < 1000 && !ok; it++) {
                iterations++;
                fill(A.begin(), A.end(), 0);
                fill(R.begin(), R.end(), 0);
                bool local = true;
                for (int i = 0; i < 2 * ne && local; i++) {
                    int o = 5 * (i / 2);
                    auto &B = Bm[i % 2];
                    double de[4] = {}, s[4], T[4][4];
                    for (int c = 0; c < 4; c++)
                        for (int j = 0; j < 8; j++)
                            de[c] += B[c][j] * du[o + j];
                    local = update(pts[i], de, next[i], s, T);
                    // Where Newton cycles (a front meeting a wall snaps locally), stiffen the
                    // tangent for a while.
                    if (it >= 12 && it % 100 < 96)
                        for (int c = 0; c < 4; c++)
                            T[c][c] += G * (c == 3 ? dmax * dmax : 1);
                    rate[i] = de[2] / dt;
                    tau[i] = s[2];
                    for (int c = 0; c < 4; c++)
                        for (int j = 0; j < 8; j++)
                            if (B[c][j]) {
                                R[o + j] += h / 2 * B[c][j] * s[c];
                                for (int d = 0; d < 4; d++)
                                    for (int k = 0; k < 8; k++)
                                        M(o + j, o + k) += h / 2 * B[c][j] * T[c][d] * B[d][k];
                            }
                }
                if (!local)
                    break;
                R[n - 3] -= P["p0"];
                for (int i : fixed) {
                    fill(&A[i * W], &A[i * W] + W, 0);
                    M(i, i) = 1e5;
                    R[i] = 0;
                }
                double norm = 0;
                for (double r : R)
                    norm = max(norm, fabs(r));
                if ((ok = norm < 1e-7))
                    break;
                for (int c = 0; c < n; c++) {
                    int p = c, last = min(n - 1, c + bw), end = min(n - 1, c + 2 * bw);
                    for (int i = c; i <= last; i++)
                        if (fabs(M(i, c)) > fabs(M(p, c)))
                            p = i;
                    if (p != c) {
                        for (int j = c; j <= end; j++)
                            swap(M(p, j), M(c, j));
                        swap(R[p], R[c]);
                    }
                    for (int i = c + 1; i <= last; i++) {
                        double k = M(i, c) / M(c, c);
                        for (int j = c; j <= end; j++)
                            M(i, j) -= k * M(c, j);
                        R[i] -= k * R[c];
                    }
                }
                for (int c = n - 1; c >= 0; c--) {
                    for (int j = c + 1; j <= min(n - 1, c + 2 * bw); j++)
                        R[c] -= M(c, j) * R[j];
                    R[c] /= M(c, c);
                    du[c] -= R[c];
                }
            }
            if (!ok) {
                cuts++;
                dt /= 2;
                if (dt < 1e-9) {
                    printf("stalled at %.6f\n", t);
                    return 1;
                }
                continue;
            }
            for (int i = 0; i < n; i++)
                v[i] = du[i] / dt;
            pts = next;
            t += dt;
            dt *= 2;
            increments++;
        }
        if (out && step % max(1, int(P["steps"]) / 200) == 0)
            for (int i = 0; i < 2 * ne; i++) {
                Eval e = at(pts[i]);
                fprintf(out, "%.6f %.5f %.8g %.8g %.8g %.8g %.8g %.8g %.8g\n", t, X[i], pts[i].B,
                        pts[i].phi, pts[i].gp21, rate[i], permeability(pts[i], phi0), tau[i],
                        e.p.v);
            }
    }
    double Bmax = 0, kmin = 1e9, kmax = 0;
    for (auto &p : pts)
        Bmax = max(Bmax, p.B), kmin = min(kmin, permeability(p, phi0)),
        kmax = max(kmax, permeability(p, phi0));
    printf("tau21 %.4f Bmax %.5f kmin %.4g kmax %.4f increments %ld iterations %ld cuts %ld "
           "updates %ld\n",
           tau[ne], Bmax, kmin, kmax, increments, iterations, cuts, updates);
}
