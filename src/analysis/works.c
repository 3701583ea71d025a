/* The works that a paragraph of methods may cite. */
#include "analysis/methods.h"

#define AUTHORS "Collins-Craft, N. A. and Stefanou, I. and Sulem, J. and Einav, I."

// clang-format off
const gouge_work gouge_works[CITE_COUNT] = {
    {"misc", "gouge", "the Gouge developers", "{The Gouge developers}", NULL, "Gouge", "howpublished", "Software, version " GOUGE_VERSION, NULL, NULL},
    {"misc", "collinscraft2025", "Collins-Craft et al. 2025", AUTHORS, "2025",
     "The influence of grain crushing and pore collapse on the formation of faults", "howpublished", "arXiv:2509.22477", NULL, NULL},
    {"article", "collinscraft2020", "Collins-Craft et al. 2020", AUTHORS, "2020",
     "A Cosserat Breakage Mechanics model for brittle granular media", "journal", "Journal of the Mechanics and Physics of Solids", "141", "103975"},
    {"book", "taylor1948", "Taylor 1948", "Taylor, D. W.", "1948", "Fundamentals of Soil Mechanics", "publisher", "Wiley", NULL, NULL},
    {"article", "wong2012", "Wong and Baud 2012", "Wong, T.-f. and Baud, P.", "2012",
     "The brittle-ductile transition in porous rock: A review", "journal", "Journal of Structural Geology", "44", "25--53"},
    {"article", "wichtmann2016", "Wichtmann and Triantafyllidis 2016", "Wichtmann, T. and Triantafyllidis, T.", "2016",
     "An experimental database for the development, calibration and verification of constitutive models for sand with focus to cyclic loading: part I, tests with monotonic loading and stress cycles",
     "journal", "Acta Geotechnica", "11", "739--761"},
    {"article", "wagner2002", "Wagner and Pruß 2002", "Wagner, W. and Pruß, A.", "2002",
     "The IAPWS formulation 1995 for the thermodynamic properties of ordinary water substance for general and scientific use",
     "journal", "Journal of Physical and Chemical Reference Data", "31", "387--535"},
    {"article", "huber2009", "Huber et al. 2009", "Huber, M. L. and Perkins, R. A. and Laesecke, A. and others", "2009",
     "New international formulation for the viscosity of H2O", "journal", "Journal of Physical and Chemical Reference Data", "38", "101--125"},
    {"inproceedings", "balay1997", "Balay et al. 1997", "Balay, S. and Gropp, W. D. and McInnes, L. C. and Smith, B. F.", "1997",
     "Efficient management of parallelism in object oriented numerical software libraries", "booktitle", "Modern Software Tools in Scientific Computing", NULL, "163--202"},
    {"inproceedings", "more1978", "Moré 1978", "Moré, J. J.", "1978",
     "The Levenberg-Marquardt algorithm: implementation and theory", "booktitle", "Numerical Analysis, Lecture Notes in Mathematics", "630", "105--116"},
    {"article", "dieterich1979", "Dieterich 1979", "Dieterich, J. H.", "1979",
     "Modeling of rock friction: 1. Experimental results and constitutive equations", "journal", "Journal of Geophysical Research", "84", "2161--2168"}};
// clang-format on
