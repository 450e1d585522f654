#pragma once

#include "inverse/locate/search.hpp"
#include "study/steady/case.hpp"
#include "study/steady/inputs/catalogue.hpp"

namespace wallflux::study::steady {

/// The part with no channel in it, meshed, and the channels that are sought there.
class SearchModel {
 public:
  /// Throws InputError for what a search cannot handle.
  SearchModel(const SteadyCase& input, Cache& cache);
  SearchModel(const SearchModel&) = delete;
  SearchModel& operator=(const SearchModel&) = delete;

  const MeshedPart& part() const { return part_; }
  /// One for each channel, or one for the region.
  const std::vector<inverse::locate::Passage>& passages() const { return passages_; }

  /// Factorises, searches, and frees the factors again. The findings point into this model.
  inverse::locate::Findings search(Timing& timing) const;

 private:
  void add_passage(const SteadyCase& input, mesh::Leeway leeway);

  SteadyCase solid_;
  MeshedPart part_;
  InputCatalogue inputs_;
  std::vector<inverse::locate::Passage> passages_;
};

}  // namespace wallflux::study::steady
