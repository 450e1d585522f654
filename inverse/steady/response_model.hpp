#pragma once

#include "bem/field_operator.hpp"
#include "inverse/common/smooth_field.hpp"
#include "inverse/steady/conditions.hpp"

namespace wallflux::inverse {

/// Solutions side by side, with what each gives on the hidden walls: (wall rows, columns).
struct Response {
  bem::Fields fields;
  Matrix wall_potential;
  Matrix wall_flux;

  Index columns() const { return wall_flux.cols(); }
  /// The combinations that the columns of `weights` describe.
  Response mixed(const Matrix& weights) const;
  void add(const Response& other);
  void add_to_column(Index column, const Response& one);
  void append(const Response& other);

  /// All its matrices.
  auto parts() {
    return std::array{&fields.potential, &fields.flux,    &fields.strengths,
                      &fields.interior,  &wall_potential, &wall_flux};
  }
  auto parts() const {
    return std::array{&fields.potential, &fields.flux,    &fields.strengths,
                      &fields.interior,  &wall_potential, &wall_flux};
  }
};

/// A connected piece of a hidden wall, such as one side of a slot.
struct WallPiece {
  int wall = 0;
  std::vector<int> elements;
  Index first_row = 0;
  Index rows = 0;
  double area = 0;
  SmoothField field;
  /// Smooth modes of flux: (rows, shapes), orthonormal under the field's weights. The first is 1.
  Matrix shapes;
  Index first_shape = 0;
  /// For sinks: the patterns of flux that they can make beside the shapes, and the next finer
  /// modes.
  Matrix ripples;
  Matrix finer_modes;
  std::vector<Matrix> covariances;  ///< Of the shapes, for each candidate smoothness.
  Vector finer_variances;           ///< What each leaves to the finer modes.
  std::vector<int> bodies;          ///< The layer or solid behind each row.
};

/// All that does not depend on the measured values: the factorisation, and the response to each
/// generator of wall flux. A campaign shares it between its points.
class ResponseModel {
 public:
  ResponseModel(const SteadyProblem& problem, std::vector<bem::Condition> conditions,
                std::vector<bem::Source> sources, Timing& timing);
  ResponseModel(const ResponseModel&) = delete;
  ResponseModel& operator=(const ResponseModel&) = delete;

  const bem::Engine& solver() const { return *solver_; }
  bool walls_are_meshed() const { return &solver_->boundary() == wall_boundary_.get(); }
  /// The node of the wall boundary behind each wall row. Rows run piece by piece.
  const std::vector<int>& wall_nodes() const { return wall_nodes_; }
  const std::vector<WallPiece>& pieces() const { return pieces_; }
  /// One for each shape of each piece.
  const Response& generators() const { return generators_; }

  /// Takes smooth modes on meshed walls as the shapes, each imposed as a datum.
  void generate_modes();
  /// Takes these shapes, one matrix for each piece, and the generators that make them.
  void set_generators(std::vector<Matrix> shapes, Response generators);
  /// Takes the pieces' ripples and what makes them. Every later response is rid of them.
  /// Call it before `set_generators`.
  void set_ripples(std::vector<Matrix> ripples, std::vector<Matrix> finer_modes, Response ripplers);

  /// What a filled passage swallows, which is exactly what crosses its piece of wall: the heat
  /// that these sinks take, and that leaves through these nodes of its caps.
  struct Drain {
    std::vector<Index> sources;
    std::vector<int> nodes;
  };
  /// One for each piece. Every later response gives each piece that heat rate.
  void set_drains(std::vector<Drain> drains) { drains_ = std::move(drains); }

  Response respond(const Matrix& data, const Matrix& strengths = {}) const;
  /// An estimate of the exact solution less `iterate`.
  Response discretisation_error(const Response& iterate) const;
  /// The coefficients of the shapes that best match values on the wall rows.
  Matrix project(const Matrix& on_walls) const;
  Vector expand(const Vector& coefficients) const;
  /// Puts values on the wall rows at their nodes of the boundary. The walls must be meshed.
  Matrix as_data(const Matrix& on_walls) const;

 private:
  Response with_walls(bem::Fields fields) const;
  void conserve_heat(Response& response) const;
  void remove_ripples(Response& response) const;

  std::unique_ptr<bem::Engine> solver_;
  std::shared_ptr<const bem::Boundary> wall_boundary_;
  std::vector<int> wall_nodes_;
  std::vector<WallPiece> pieces_;
  Response generators_;
  Response ripplers_;
  std::vector<Drain> drains_;
  /// For walls inside a filled body.
  std::optional<bem::FieldOperator> wall_potential_;
  std::optional<bem::FieldOperator> wall_flux_;
};

/// How many shapes each of so many pieces may have.
int shapes_per_piece(int dimension, std::size_t pieces);

/// A text that differs whenever a ResponseModel of these would.
std::string model_key(const SteadyProblem& problem, const std::vector<bem::Condition>& conditions,
                      const std::vector<bem::Source>& sources);

}  // namespace wallflux::inverse
