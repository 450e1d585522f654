#pragma once

#include "study/campaign/table.hpp"

namespace wallflux::study {

/// Nu = factor Re^exponent through the points of a campaign, for one passage.
struct CampaignLaw {
  struct Textbook {
    std::string name;
    std::vector<double> nusselt;  ///< At each point's own Re and Pr, for fully developed flow.
    bool outside = false;         ///< Whether any point lies beyond its limits.
  };
  std::string wall;
  double factor = 0;
  double exponent = 0;
  double rms_percent = 0;
  std::vector<double> reynolds;  ///< Ascending.
  std::vector<double> fitted;
  std::vector<Textbook> textbooks;
};

/// For each wall that has Nu at three points or more, over a range of Re that fixes an exponent.
std::vector<CampaignLaw> fit_laws(const std::vector<CampaignColumn>& columns);

}  // namespace wallflux::study
