// A plain finite element solution of a compressed specimen in 2D or 3D.
// Full Newton, UMFPACK, equal steps that are halved on failure. The material comes through Gouge's
// C API. usage: specimen key=value ...   (a key with a dot goes to the case) Axis 1 is the
// specimen's axis. Platens are smooth unless rough=1. E_c is lower in a cube at the corner.
#include <algorithm>
#include <array>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <gouge/gouge.h>
#include <map>
#include <set>
#include <string>
#include <suitesparse/umfpack.h>
#include <vector>
using namespace std;
map<string, double> P = {{"dim", 2},      {"L", 80},      {"W", 40},       {"D", 20},
                         {"h", 2},        {"weak", 4},    {"dip", .1},     {"Ec", 3.32},
                         {"strain", .02}, {"steps", 200}, {"lagrange", 0}, {"rough", 0}};

// Quadratic shape function of the node at c (each -1, 0 or 1), Lagrange or serendipity.
double shape(int dim, bool lagrange, const int *c, const double *z) {
    double v = 1, sum = 0;
    int middles = 0;
    for (int k = 0; k < dim; k++) {
        v *= c[k] ? (lagrange ? c[k] * z[k] : 1) * (1 + c[k] * z[k]) / 2 : 1 - z[k] * z[k];
        sum += c[k] * z[k], middles += !c[k];
    }
    return lagrange || middles ? v : v * (sum - dim + 1);
}
double linear(int dim, const int *c, const double *z) {
    double v = 1;
    for (int k = 0; k < dim; k++)
        v *= (1 + c[k] * z[k]) / 2;
    return v;
}
int epsilon(int i, int j, int k) {
    return (i - j) * (j - k) * (k - i) / 2;
}

int main(int argc, char **argv) {
    gouge_error error;
    gouge_case *input = gouge_case_create();
    string out;
    for (int i = 1; i < argc; i++) {
        string a = argv[i], k = a.substr(0, a.find('=')), v = a.substr(k.size() + 1);
        if (k == "out")
            out = v;
        else if (k.find('.') == string::npos)
            P.at(k) = stod(v);
        else if (gouge_case_set(input, k.c_str(), v.c_str(), &error))
            return puts(error.message), 2;
    }
    gouge_material *material[2];
    for (int m = 0; m < 2; m++) {
        gouge_case_set(input, "material.critical_breakage_energy",
                       to_string(P["Ec"] * (1 - m * P["dip"])).c_str(), &error);
        if (gouge_material_create(input, &material[m], &error))
            return puts(error.message), 2;
    }
    const int dim = P["dim"], S = gouge_material_state_size(material[0]);
    const bool lagrange = P["lagrange"];
    const double h = P["h"], L = P["L"], area = P["W"] * (dim == 3 ? P["D"] : 1);
    const int N[3] = {(int)lround(L / h), (int)lround(P["W"] / h),
                      dim == 3 ? (int)lround(P["D"] / h) : 1};
    struct Local {
        int c[3], field;
    }; // fields 0-2 are displacements, 3-5 rotations
    vector<Local> local;
    for (int a = 0; a < pow(3, dim); a++) {
        Local l = {{a % 3 - 1, a / 3 % 3 - 1, dim == 3 ? a / 9 - 1 : -1}, 0};
        int middles = !l.c[0] + !l.c[1] + !l.c[2];
        for (l.field = 0; l.field < 6; l.field++)
            if (l.field < 3 ? l.field < dim && (lagrange || middles < 2)
                            : !middles && (dim == 3 || l.field == 5))
                local.push_back(l);
    }
    const int nl = local.size(), order = lagrange ? 3 : 2, nq = pow(order, dim),
              ne = N[0] * N[1] * N[2];
    const double at2[] = {-1 / sqrt(3.), 1 / sqrt(3.)}, at3[] = {-sqrt(.6), 0, sqrt(.6)},
                 w3[] = {5. / 9, 8. / 9, 5. / 9};
    vector<vector<array<double, 3>>> B(nq);
    vector<double> weight(nq);
    vector<array<double, 3>> Z(nq); // (component, unknown, value)
    for (int q = 0; q < nq; q++) {
        double z[3] = {};
        weight[q] = pow(h / 2, dim);
        for (int k = 0, r = q; k < dim; k++, r /= order)
            z[k] = (lagrange ? at3 : at2)[r % order], weight[q] *= lagrange ? w3[r % order] : 1;
        Z[q] = {z[0], z[1], z[2]};
        for (int a = 0; a < nl; a++) {
            const int f = local[a].field;
            auto value = [&] {
                return f < 3 ? shape(dim, lagrange, local[a].c, z) : linear(dim, local[a].c, z);
            };
            for (int j = 0; j < dim; j++) {
                z[j] += .5;
                double up = value();
                z[j] -= 1;
                double down = value();
                z[j] += .5; // exact for a quadratic
                B[q].push_back({3. * f + j, 1. * a, (up - down) * 2 / h});
            }
            if (f >= 3)
                for (int i = 0; i < 3; i++)
                    for (int j = 0; j < 3; j++)
                        if (epsilon(i, j, f - 3))
                            B[q].push_back({3. * i + j, 1. * a, epsilon(i, j, f - 3) * value()});
        }
    }
    map<array<int, 4>, int> number;
    vector<int> dof(ne * nl);
    vector<char> fixed, top, weak(ne);
    vector<double> v;
    for (int e = 0; e < ne; e++) {
        const int I[3] = {e % N[0], e / N[0] % N[1], e / N[0] / N[1]};
        weak[e] = (max({I[0], I[1], I[2]}) + .5) * h < P["weak"];
        for (int a = 0; a < nl; a++) {
            array<int, 4> key = {0, 0, 0, local[a].field};
            for (int k = 0; k < 3; k++)
                key[k] = 2 * I[k] + 1 + local[a].c[k];
            auto [it, fresh] = number.insert({key, number.size()});
            dof[e * nl + a] = it->second;
            if (!fresh)
                continue;
            const int f = key[3];
            const bool platen = key[0] == 0 || key[0] == 2 * N[0];
            const bool pin = key[0] == 2 * N[0] && !key[2] && (f == 1 || f == 2) &&
                             (!key[1] || (f == 2 && key[1] == 2 * N[1]));
            fixed.push_back((platen && (f == 0 || P["rough"])) || pin),
                top.push_back(key[0] == 2 * N[0] && f == 0);
            v.push_back(f == 0 ? key[0] * h / 2 : 0);
        }
    }
    const int n = number.size();
    vector<int> start(n + 1), rows, place((size_t)ne * nl * nl);
    {
        vector<set<int>> columns(n);
        for (int e = 0; e < ne; e++)
            for (int a = 0; a < nl; a++)
                for (int b = 0; b < nl; b++)
                    columns[dof[e * nl + b]].insert(dof[e * nl + a]);
        for (int j = 0; j < n; j++)
            rows.insert(rows.end(), columns[j].begin(), columns[j].end()),
                start[j + 1] = rows.size();
        for (size_t e = 0; e < (size_t)ne; e++)
            for (int a = 0; a < nl; a++)
                for (int b = 0; b < nl; b++) {
                    const int j = dof[e * nl + b];
                    place[(e * nl + a) * nl + b] =
                        lower_bound(&rows[start[j]], &rows[start[j + 1]], dof[e * nl + a]) -
                        rows.data();
                }
    }
    vector<double> state(ne * nq * S), next, A(rows.size()), R(n), du(n), step(n), shear(ne * nq),
        last(ne * nq), values(ne * nq);
    gouge_material_start(material[0], ne * nq, state.data());
    double initial[18], zero[18] = {}, control[UMFPACK_CONTROL];
    next = state;
    gouge_material_update(material[0], 1, next.data(), zero, initial, nullptr, nullptr, &error);
    umfpack_di_defaults(control);
    control[UMFPACK_STRATEGY] = UMFPACK_STRATEGY_SYMMETRIC,
    control[UMFPACK_ORDERING] = UMFPACK_ORDERING_METIS, control[UMFPACK_IRSTEP] = 0;
    void *symbolic = nullptr;
    double load = 0, size = P["strain"] / P["steps"], stress = 0, peak = 0;
    long solves = 0, cuts = 0;
    const auto began = chrono::steady_clock::now();
    for (double share : {.5, .75, 1.}) {
        while (load < share * P["strain"] * (1 - 1e-9)) {
            const double dt = min(size, share * P["strain"] - load);
            bool ok = false;
            int it = 0;
            for (int i = 0; i < n; i++)
                du[i] = v[i] * dt;
            for (; it < 15; it++) {
                fill(A.begin(), A.end(), 0), fill(R.begin(), R.end(), 0), next = state;
                vector<double> de(nq * 18), tau(nq * 18), T(nq * 324), TB(18 * nl), K(nl * nl);
                bool sound = true;
                for (size_t e = 0; e < (size_t)ne && sound; e++) {
                    const int *d = &dof[e * nl];
                    fill(de.begin(), de.end(), 0), fill(K.begin(), K.end(), 0);
                    for (int q = 0; q < nq; q++)
                        for (auto &b : B[q])
                            de[q * 18 + b[0]] += b[2] * du[d[(int)b[1]]];
                    sound =
                        !gouge_material_update(material[(int)weak[e]], nq, &next[e * nq * S],
                                               de.data(), tau.data(), T.data(), nullptr, &error);
                    for (int q = 0; q < nq; q++) {
                        const double *g = &de[q * 18];
                        double square = 0;
                        for (int i = 0; i < 3; i++)
                            for (int j = 0; j < 3; j++)
                                square += pow((g[3 * i + j] + g[3 * j + i]) / 2 -
                                                  (i == j) * (g[0] + g[4] + g[8]) / 3,
                                              2);
                        last[e * nq + q] = sqrt(2 * square / 3) / dt;
                        fill(TB.begin(), TB.end(), 0);
                        for (auto &b : B[q]) {
                            R[d[(int)b[1]]] +=
                                weight[q] * b[2] * (tau[q * 18 + b[0]] - initial[(int)b[0]]);
                            for (int i = 0; i < 18; i++)
                                TB[i * nl + b[1]] += T[q * 324 + i * 18 + b[0]] * b[2];
                        }
                        for (auto &b : B[q]) {
                            double *k = &K[b[1] * nl], *t = &TB[b[0] * nl], w = weight[q] * b[2];
                            for (int c = 0; c < nl; c++)
                                k[c] += w * t[c];
                        }
                    }
                    for (int a = 0; a < nl; a++)
                        for (int b = 0; b < nl; b++)
                            A[place[(e * nl + a) * nl + b]] +=
                                fixed[d[a]] || fixed[d[b]] ? (a == b) * 1e4 : K[a * nl + b];
                }
                if (!sound)
                    break;
                double norm = 0;
                stress = 0;
                for (int i = 0; i < n; i++) {
                    stress += top[i] * R[i] / area;
                    if (fixed[i])
                        R[i] = 0;
                    norm = max(norm, fabs(R[i]));
                }
                if ((ok = norm < 1e-6 * fabs(stress) * pow(h, dim - 1)))
                    break;
                void *numeric;
                if (!symbolic)
                    umfpack_di_symbolic(n, n, start.data(), rows.data(), A.data(), &symbolic,
                                        control, nullptr);
                if (umfpack_di_numeric(start.data(), rows.data(), A.data(), symbolic, &numeric,
                                       control, nullptr))
                    return puts("no factorisation"), 1;
                umfpack_di_solve(UMFPACK_A, start.data(), rows.data(), A.data(), step.data(),
                                 R.data(), numeric, control, nullptr);
                umfpack_di_free_numeric(&numeric);
                solves++;
                for (int i = 0; i < n; i++)
                    du[i] -= step[i];
            }
            if (!ok) {
                cuts++;
                if ((size = dt / 2) < 1e-9)
                    return printf("stalled at strain %.6g, deviator %.5g\n", load, stress), 1;
                continue;
            }
            for (int i = 0; i < n; i++)
                v[i] = du[i] / dt;
            for (int i = 0; i < ne * nq; i++)
                shear[i] += last[i] * dt;
            state = next, load += dt, peak = max(peak, stress);
            if (it < 7)
                size = min(1.5 * size, P["strain"] / P["steps"]);
        }
        double mean = 0, crushed = 0;
        gouge_material_read(material[0], ne * nq, state.data(), "B", values.data(), &error);
        for (int i = 0; i < ne * nq; i++)
            mean += values[i] * weight[i % nq] / (area * L),
                crushed += values[i] * values[i] * weight[i % nq] / (area * L);
        printf("strain %.4g deviator %.5g peak %.5g B_max %.4g B_mean %.4g B_rms %.4g unknowns %d "
               "solves %ld cuts %ld seconds %.1f\n",
               load, stress, peak, *max_element(values.begin(), values.end()), mean, sqrt(crushed),
               n, solves, cuts,
               chrono::duration<double>(chrono::steady_clock::now() - began).count());
        fflush(stdout);
    }
    if (FILE *f = fopen(out.c_str(), "w"))
        for (int i = 0; i < ne * nq; i++) {
            const int e = i / nq, I[3] = {e % N[0], e / N[0] % N[1], e / N[0] / N[1]};
            for (int k = 0; k < 3; k++)
                fprintf(f, "%.4f ", (I[k] + .5 + Z[i % nq][k] / 2) * h);
            fprintf(f, "%.5g %.5g %.5g\n", values[i], shear[i], last[i]);
        }
}
