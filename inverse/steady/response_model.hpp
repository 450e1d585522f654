#pragma once

#include "bem/field_operator.hpp"
#include "core/cache.hpp"
#include "inverse/steady/conditions.hpp"
#include "inverse/steady/response_set.hpp"

namespace wallflux::inverse {

/// What one piece's causes put on the solver: `data` at some nodes and `strengths` at some sources,
/// with a column for each of `columns` among the causes of all pieces.
struct Drive {
  std::vector<Index> columns;
  std::vector<int> nodes;
  Matrix data;
  std::vector<Index> sources;
  Matrix strengths;
};
using Drives = std::vector<Drive>;

/// The factorisation, and the response to each generator of wall flux. Unless the part is a panel,
/// none of it depends on the measured values, and a campaign shares it between its points.
class ResponseModel : public WallPieces {
 public:
  /// With a `cache`, the factorisation is kept there.
  ResponseModel(const SteadyProblem& problem, std::vector<bem::Condition> conditions,
                std::vector<bem::Source> sources, Timing& timing, Cache* cache = nullptr);
  ResponseModel(const ResponseModel&) = delete;
  ResponseModel& operator=(const ResponseModel&) = delete;

  const bem::Engine& solver() const { return *solver_; }
  bool walls_are_meshed() const { return !wall_flux_; }
  const Territories& territories() const { return territories_; }
  /// One for each shape of each piece.
  const ResponseSet& generators() const { return generators_; }

  /// Takes smooth modes on meshed walls as the shapes, each imposed as a datum.
  void generate_modes(const SteadyProblem& problem);

  /// What a filled passage swallows, which is exactly what crosses its piece of wall: the heat
  /// that these sinks take, and that leaves through these nodes of its caps.
  struct Drain {
    std::vector<Index> sources;
    std::vector<int> nodes;
  };
  /// Gives the responses to a filled body's unknowns. There is a drive and a drain for each piece,
  /// and every later response gives each piece the heat rate of its drain.
  ResponseSet respond_to_unknowns(const SteadyProblem& problem, const Drives& unknowns,
                                  std::vector<Drain> drains);
  /// A piece's shapes, and the combinations of its unknowns that make them and its ripples.
  struct Makers {
    Shapes made;
    Matrix generators;
    Matrix ripplers;
  };
  /// Takes those for the generators. Every later response is rid of the ripples.
  void generate_by(const ResponseSet& responses, const Drives& unknowns,
                   std::vector<Makers> makers);

  Response respond(const Matrix& data, const Matrix& strengths = {}) const;
  /// An estimate of the exact solution less `iterate`.
  Response discretisation_error(const Response& iterate) const;
  /// Puts values on the wall rows at their nodes of the boundary. The walls must be meshed.
  Matrix as_data(const Matrix& on_walls) const;

 private:
  void make_wall_operators(const SteadyProblem& problem, const std::vector<bem::Source>& sources);
  bem::Fields solve(const Drives& drives, const Matrix& weights) const;
  ResponseSet::Solve solver_of(Drives drives) const;
  /// With `levels`, the first cause of each drive is a uniform flux.
  ResponseSet respond_to(const SteadyProblem& problem, const Drives& drives, bool levels);
  Response with_walls(bem::Fields fields) const;
  void conserve_heat(Response& response) const;
  Response without_ripples(Response response) const;

  std::shared_ptr<const bem::Engine> solver_;
  std::shared_ptr<const bem::Boundary> wall_boundary_;
  Territories territories_;
  ResponseSet generators_;
  ResponseSet::Solve ripplers_;
  std::vector<Drain> drains_;
  /// For walls inside a filled body.
  std::optional<bem::FieldOperator> wall_potential_;
  std::optional<bem::FieldOperator> wall_flux_;
};

/// A text that differs whenever a ResponseModel of these would.
std::string model_key(const SteadyProblem& problem, const std::vector<bem::Condition>& conditions,
                      const std::vector<bem::Source>& sources);

/// The cached model with this key, or a new one. That of a panel is never cached.
template <typename Model, typename Make>
std::shared_ptr<Model> model_for(const SteadyProblem& problem, const std::string& key, Cache& cache,
                                 Make make) {
  return is_panel(problem) ? std::shared_ptr<Model>(make()) : cache.find_or_make<Model>(key, make);
}

}  // namespace wallflux::inverse
