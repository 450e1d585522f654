// Reconstructs the wall named "hole", prints its h and saves the results.
#include <iostream>
#include <wallflux.hpp>

int main(int argc, char** argv) {
  if (argc < 3) {
    std::cerr << "usage: mean_h CASE.toml FOLDER [key.path=value]...\n";
    return 2;
  }
  try {
    const wallflux::Results results = wallflux::run(argv[1], {argv + 3, argv + argc});
    for (const std::string& warning : results.warnings()) {
      std::cerr << "warning: " << warning << "\n";
    }
    std::cout << "mean h " << results.number("surfaces.hole.mean_h") << " W/m2K\n";
    for (const double h : results.column("probes", "h")) {
      std::cout << "probe h " << h << " W/m2K\n";
    }
    results.write(argv[2]);
  } catch (const wallflux::BadInput& error) {
    std::cerr << error.what() << "\n";
    return 2;
  } catch (const std::exception& error) {
    std::cerr << error.what() << "\n";
    return 1;
  }
}
