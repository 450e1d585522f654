#include "mesh/geometry/gmsh_session.hpp"

#include <gmsh.h>
#include <omp.h>

#include <algorithm>
#include <clocale>
#include <typeinfo>
#include <vector>

namespace wallflux::mesh {
namespace {

// Values of General.AbortOnError.
constexpr int stop_meshing = 1;
constexpr int throw_at_once = 2;

thread_local bool session_open = false;

std::unique_lock<std::mutex> wait_for_turn() {
  static std::mutex mutex;
  if (session_open) {
    throw std::logic_error("a Gmsh session is already open on this thread");
  }
  return std::unique_lock(mutex);
}

/// Every option that a result depends on and that a script is likely to have changed.
void set_standard_options() {
  static const std::vector<std::pair<std::string, double>> options = {
      {"General.Terminal", 0},
      {"General.Verbosity", 1},
      {"General.NumThreads", 1},
      {"General.ExpertMode", 1},
      {"General.NoPopup", 1},
      {"Geometry.OCCParallel", 0},
      {"Mesh.MaxNumThreads1D", 1},
      {"Mesh.MaxNumThreads2D", 1},
      {"Mesh.MaxNumThreads3D", 1},
      {"Mesh.RandomSeed", 1},
      {"Mesh.Algorithm", 6},
      {"Mesh.Algorithm3D", 1},
      {"Mesh.ElementOrder", 1},
      {"Mesh.SecondOrderIncomplete", 0},
      {"Mesh.SecondOrderLinear", 0},
      {"Mesh.HighOrderOptimize", 0},
      {"Mesh.RecombineAll", 0},
      {"Mesh.RecombinationAlgorithm", 1},
      {"Mesh.SubdivisionAlgorithm", 0},
      {"Mesh.MeshOnlyVisible", 0},
      {"Mesh.MeshSizeFactor", 1},
      {"Mesh.MeshSizeMin", 0},
      {"Mesh.MeshSizeMax", 1e22},
      {"Mesh.MeshSizeFromCurvature", 0}};
  for (const auto& [name, value] : options) {
    gmsh::option::setNumber(name, value);
  }
}

}  // namespace

GmshSession::GmshSession()
    : turn_(wait_for_turn()),
      locale_(std::setlocale(LC_ALL, nullptr)),
      threads_(omp_get_max_threads()) {
  run([] {
    gmsh::initialize(0, nullptr, false);
    set_standard_options();
    gmsh::option::setNumber("General.AbortOnError", throw_at_once);
    gmsh::model::add("part");
  });
  session_open = true;
}

GmshSession::~GmshSession() {
  try {
    gmsh::model::mesh::removeSizeCallback();
    gmsh::clear();
    gmsh::finalize();
  } catch (...) {  // The work is done, and the next session starts afresh.
  }
  session_open = false;
  (void)std::setlocale(LC_ALL, locale_.c_str());
  omp_set_num_threads(threads_);
}

void GmshSession::run(const std::function<void()>& calls) const {
  try {
    calls();
  } catch (const std::string& message) {
    throw GmshError(message);
  } catch (const std::exception& error) {
    if (typeid(error) == typeid(std::runtime_error)) {
      throw GmshError(error.what());
    }
    throw;
  } catch (...) {
    throw GmshError("the geometry kernel failed without giving a reason");
  }
}

void GmshSession::run_to_end(const std::function<void()>& calls) const {
  std::vector<std::string> log;
  const auto finish = [&] {
    gmsh::logger::get(log);
    gmsh::logger::stop();
    gmsh::option::setNumber("General.AbortOnError", throw_at_once);
  };
  gmsh::option::setNumber("General.AbortOnError", stop_meshing);
  gmsh::logger::start();
  try {
    run(calls);
  } catch (...) {
    finish();
    throw;
  }
  finish();
  const std::string mark = "Error: ";
  for (const std::string& line : log) {
    if (line.starts_with(mark)) {
      throw GmshError(line.substr(mark.size()));
    }
  }
}

void GmshSession::generate(int dimension) const {
  run_to_end([&] { gmsh::model::mesh::generate(dimension); });
}

void GmshSession::set_order(int order) const {
  run_to_end([&] { gmsh::model::mesh::setOrder(order); });
}

void GmshSession::merge(const std::filesystem::path& file) const {
  run_to_end([&] {
    gmsh::merge(file.string());
    set_standard_options();
  });
}

void set_size_callback(SizeCallback size) {
  // From version 4.9, Gmsh passes the size that it would take, and leaves the comparison to us.
  gmsh::model::mesh::setSizeCallback(
      [size = std::move(size)](int dimension, int tag, double x, double y, double z, auto... own) {
        return std::min({size(dimension, tag, {x, y, z}), own...});
      });
}

}  // namespace wallflux::mesh
