#pragma once
#include <cstdlib>
inline double knob_(const char* n, double d) { const char* t = std::getenv(n); return t ? std::atof(t) : d; }
#define K(n, d) ([] { static const double v = knob_(#n, d); return v; }())
