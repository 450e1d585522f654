#include <cstdio>

#include "core/version.hpp"

int main() { std::printf("wallflux %s\n", wallflux::version()); }
