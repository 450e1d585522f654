#pragma once

#include <string>
#include <vector>

#include "report/result.hpp"
#include "study/campaign/law.hpp"

namespace wallflux::report {

/// campaign.csv with a row for each point, and its plots.
Result present(const std::vector<study::CampaignPoint>& points,
               const std::vector<study::CampaignColumn>& columns,
               const std::vector<study::CampaignLaw>& laws);

/// The points' warnings and errors. One that several points share is given once.
std::vector<std::string> campaign_warnings(const std::vector<study::CampaignPoint>& points);

}  // namespace wallflux::report
