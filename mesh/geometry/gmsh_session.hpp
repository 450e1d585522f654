#pragma once

#include <filesystem>
#include <functional>
#include <mutex>
#include <stdexcept>
#include <string>

#include "core/vec3.hpp"

namespace wallflux::mesh {

/// A failure inside Gmsh, in its own words.
class GmshError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Gmsh with an empty model, for as long as this object lives: silent, repeatable, on one thread
/// and blind to the user's settings files. The locale and OpenMP's thread count are restored at
/// the end. Gmsh's state is global, so sessions do not nest, and other threads wait their turn.
class GmshSession {
 public:
  GmshSession();
  ~GmshSession();
  GmshSession(const GmshSession&) = delete;
  GmshSession& operator=(const GmshSession&) = delete;

  /// Runs calls to Gmsh, which throws bare strings or bare runtime errors, and turns its failures
  /// into GmshError.
  void run(const std::function<void()>& calls) const;
  /// Use these in place of Gmsh's own functions, which cannot throw safely from their parallel
  /// regions and parsers.
  void generate(int dimension) const;
  void set_order(int order) const;
  /// Reads a file into the model. Options that a script sets for meshing do not outlast it.
  void merge(const std::filesystem::path& file) const;
  /// Runs any other long step of Gmsh to its end, and then throws its first error.
  void run_to_end(const std::function<void()>& calls) const;

 private:
  std::unique_lock<std::mutex> turn_;
  std::string locale_;
  int threads_;
};

/// Has Gmsh hold its elements to `size` at each point of an entity, until the callback is removed.
using SizeCallback = std::function<double(int dimension, int tag, const Vec3& point)>;
void set_size_callback(SizeCallback size);

}  // namespace wallflux::mesh
