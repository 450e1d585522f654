#include "inverse/steady/response_set.hpp"

#include <algorithm>

#include "core/parallel.hpp"

namespace wallflux::inverse {
namespace {

using Slot = Territories::Slot;

/// A zone's trace with its columns listed, and room for their values.
Trace blank_trace(int index, const Zone& zone, std::vector<Index> observed,
                  const std::vector<Slot>& slots, const std::vector<Home>& homes) {
  Trace trace{std::move(observed)};
  for (const Slot& slot : slots) {
    if (slot.seen[index] >= 0) {
      trace.readings.columns.push_back(slot.seen[index]);
    }
  }
  std::ranges::sort(trace.readings.columns);
  for (const Index column : trace.readings.columns) {
    (homes[column].zone == index ? trace.potential : trace.far).columns.push_back(column);
  }
  trace.readings.values.resize(std::ssize(trace.observed), std::ssize(trace.readings.columns));
  trace.potential.values.resize(zone.rows, std::ssize(trace.potential.columns));
  trace.flux = trace.potential;
  trace.far.values.resize(2 * zone.far_modes.cols(), std::ssize(trace.far.columns));
  return trace;
}

void record(Trace& trace, int index, const Zone& zone, std::span<const Slot> batch,
            const Response& response, const Matrix& rows) {
  const auto potential = response.wall_potential.middleRows(zone.first_row, zone.rows);
  const auto flux = response.wall_flux.middleRows(zone.first_row, zone.rows);
  Matrix far = Matrix::Zero(trace.far.values.rows(), rows.cols());
  far.topRows(zone.far_modes.cols()).noalias() = zone.far_projector * potential;
  if (!flux.isZero(0)) {
    far.bottomRows(zone.far_modes.cols()).noalias() = zone.far_projector * flux;
  }
  for (Index j = 0; j < rows.cols(); ++j) {
    const Index column = batch[j].seen[index];
    if (column < 0) {
      continue;
    }
    trace.readings.values.col(place_in(trace.readings.columns, column)) = rows(trace.observed, j);
    if (std::ranges::binary_search(trace.potential.columns, column)) {
      const Index own = place_in(trace.potential.columns, column);
      trace.potential.values.col(own) = potential.col(j);
      trace.flux.values.col(own) = flux.col(j);
    } else {
      trace.far.values.col(place_in(trace.far.columns, column)) = far.col(j);
    }
  }
}

}  // namespace

Matrix Traces::readings(const Matrix& weights) const {
  Index count = 0;
  for (const Trace& trace : zones) {
    count += std::ssize(trace.observed);
  }
  Matrix rows(count, weights.cols());
  share_threads(std::ssize(zones), [&](long z) {
    rows(zones[z].observed, Eigen::all) = zones[z].readings.times(weights);
  });
  return rows;
}

void Traces::add_readings(Index first, const Matrix& rows) {
  for (Trace& trace : zones) {
    trace.readings.values.middleCols(place_in(trace.readings.columns, first), rows.cols()) +=
        rows(trace.observed, Eigen::all);
  }
}

ResponseSet::ResponseSet(Solve solve, const std::vector<Home>& homes,
                         const std::vector<Zone>& zones, const Territories& territories,
                         const std::function<const Observations&()>& observations, double tolerance)
    : solve_(std::move(solve)) {
  const Index count = std::ssize(homes);
  if (zones.size() == 1) {
    whole_ = solve_(Matrix::Identity(count, count));
    return;
  }
  const Observations& observed = observations();
  const std::vector<Slot> slots = territories.slots_for(homes, tolerance);
  Traces traces{count};
  for (int z = 0; std::vector<Index> & rows : territories.rows_of(observed)) {
    traces.zones.push_back(blank_trace(z, zones[z], std::move(rows), slots, homes));
    ++z;
  }
  territories.in_batches(slots, count, [&](std::span<const Slot> batch, const Matrix& weights) {
    const Response response = solve_(weights);
    const Matrix rows = observed.predict(response.fields);
    for (int z = 0; z < std::ssize(zones); ++z) {
      record(traces.zones[z], z, zones[z], batch, response, rows);
    }
  });
  traces_ = std::make_shared<const Traces>(std::move(traces));
}

Response ResponseSet::mixed(const Matrix& weights) const {
  return whole_ ? whole_->mixed(weights) : solve_(weights);
}

std::shared_ptr<const Traces> ResponseSet::traces(const Observations& observations) const {
  if (!whole_) {
    return traces_;
  }
  const std::vector<Index> columns = index_range(0, whole_->columns());
  Traces traces{whole_->columns()};
  traces.zones.push_back({index_range(0, observations.size()),
                          {columns, observations.predict(whole_->fields)},
                          {columns, whole_->wall_potential},
                          {columns, whole_->wall_flux}});
  return std::make_shared<const Traces>(std::move(traces));
}

Matrix ResponseSet::wall_flux(std::size_t zone, const std::vector<Index>& columns) const {
  if (whole_) {
    return whole_->wall_flux(Eigen::all, columns);
  }
  const BlockRow& flux = traces_->zones[zone].flux;
  std::vector<Index> places(columns.size());
  std::ranges::transform(columns, places.begin(),
                         [&](Index column) { return place_in(flux.columns, column); });
  return flux.values(Eigen::all, places);
}

ResponseSet ResponseSet::combined(const Matrix& weights, Solve solve) const {
  ResponseSet result;
  result.solve_ = std::move(solve);
  if (whole_) {
    result.whole_ = whole_->mixed(weights);
    return result;
  }
  Traces traces{weights.cols(), std::vector<Trace>(traces_->zones.size())};
  parallel_for(std::ssize(traces.zones), [&](long z) {
    const Trace& own = traces_->zones[z];
    traces.zones[z] = {own.observed, own.readings.mixed(weights), own.potential.mixed(weights),
                       own.flux.mixed(weights), own.far.mixed(weights)};
  });
  result.traces_ = std::make_shared<const Traces>(std::move(traces));
  return result;
}

}  // namespace wallflux::inverse
