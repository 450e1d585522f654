#pragma once

#include "inverse/steady/estimate.hpp"
#include "mesh/channel/leeway.hpp"
#include "study/steady/inputs/catalogue.hpp"
#include "study/steady/locate/outcome.hpp"

namespace wallflux::study::steady {

/// The places and diameters of sought channels, as unknowns of the fit of their meshed walls. So
/// every band on h includes the doubt about them.
class ChannelFit {
 public:
  ChannelFit() = default;
  /// Adds those unknowns to the catalogue.
  ChannelFit(const SteadyCase& input, const MeshedPart& part, InputCatalogue& catalogue);

  /// One for each sought channel, with all that does not need its drawing.
  std::vector<ChannelOutcome> read_out(const inverse::SteadyEstimate& estimate) const;

 private:
  struct Entry {
    mesh::Leeway leeway;  ///< Its last move is always the diameter's.
    std::size_t first_input = 0;
    double diameter_search = 0;
  };
  std::vector<Entry> entries_;
};

}  // namespace wallflux::study::steady
