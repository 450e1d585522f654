#include "inverse/locate/walled_model.hpp"

namespace wallflux::inverse::locate {
namespace {

/// In diameters: far above the error of the integrals, and small enough to be linear.
constexpr double difference_step = 4e-3;
constexpr double wall_step = 1e-6;
constexpr int most_newton_steps = 12;

}  // namespace

WalledModel::WalledModel(const FilledBody& body, Layout layout)
    : body_(body), layout_(std::move(layout)) {
  const bem::Boundary& boundary = *body.problem().boundary;
  Index modes = 0;
  Index points = 0;
  for (const Placed& placed : layout_) {
    const Multipoles poles(placed);
    parts_.push_back({poles, {boundary, poles}, modes, points});
    modes += poles.modes();
    points += poles.tests.rows();
  }
  signals_.resize(body.data().size(), modes);
  tests_ = Matrix::Zero(points, modes);
  Matrix terms(boundary.size(), modes);
  for (const Part& part : parts_) {
    const FilledBody::Load load = body.load(part.poles.sources, part.poles.patterns);
    terms(Eigen::all, part.modes()) = load.terms;
    signals_(Eigen::all, part.modes()) = load.signals;
    tests_(part.points(), part.modes()) = part.poles.tests;
  }
  fields_ = body.respond(std::move(terms));
  of_modes_ = at_walls(fields_);
  of_solid_ = at_walls(body.solid().fields);
  for (const Part& from : parts_) {
    const Matrix each = Matrix::Identity(from.poles.modes(), from.poles.modes());
    for (const Part& to : parts_) {
      const WallValues direct = from.poles.at_wall_of(to.poles, boundary, each);
      of_modes_.potential(to.points(), from.modes()) += direct.potential;
      of_modes_.flux(to.points(), from.modes()) += direct.flux;
    }
  }
}

Index WalledModel::wall_parameters(const Passage& passage) {
  return passage.uniform || passage.leeway.drawn().centreline.size() == 1 ? 1 : 3;
}

double WalledModel::value_at(std::size_t channel, double level) const {
  const bem::Kirchhoff& material = body_.problem().material;
  const double scale =
      2 * material.conductivity()(material.temperature(0)) / layout_[channel].diameter();
  return scale * (layout_[channel].passage->has_fluid ? level / (1 - level) : level);
}

WallValues WalledModel::at_walls(const bem::Fields& fields) const {
  WallValues all{Matrix(tests_.rows(), fields.flux.cols()),
                 Matrix(tests_.rows(), fields.flux.cols())};
  for (const Part& part : parts_) {
    const WallValues own = part.layers(fields);
    all.potential(part.points(), Eigen::all) = own.potential;
    all.flux(part.points(), Eigen::all) = own.flux;
  }
  return all;
}

Vector WalledModel::outflow(const Vector& walls, Vector* slopes) const {
  const bem::Kirchhoff& material = body_.problem().material;
  Vector flux(potential_.size());
  Index first = 0;
  for (std::size_t c = 0; c < parts_.size(); ++c) {
    const Passage& passage = *layout_[c].passage;
    const Index count = wall_parameters(passage);
    for (Index i = 0; i < parts_[c].poles.stations.size(); ++i) {
      const double x = parts_[c].poles.stations[i];
      const double trend =
          count == 1 ? 0 : walls[first + 1] * x + walls[first + 2] * (1.5 * x * x - 0.5);
      bem::Law law = passage.law;
      (passage.has_fluid ? law.h : law.flux) = value_at(c, walls[first]) * std::exp(trend);
      const Index point = parts_[c].first_point + i;
      const double temperature = material.temperature(potential_[point]);
      flux[point] = law.outflow(temperature);
      if (slopes != nullptr) {
        (*slopes)[point] = law.slope(temperature) / material.conductivity()(temperature);
      }
    }
    first += count;
  }
  return flux;
}

Vector WalledModel::predict(const Vector& walls) {
  walls_ = walls;
  const bem::Kirchhoff& material = body_.problem().material;
  const double settled = 1e-6 * material.conductivity()(material.temperature(0));
  if (potential_.size() == 0 || !potential_.allFinite()) {
    potential_ = slopes_ = Vector::Zero(tests_.rows());
  }
  // Newton's method, with each law replaced by its tangent at the last potential.
  for (int step = 0; step < most_newton_steps; ++step) {
    const Vector wanted = outflow(walls, &slopes_);
    stiffness_ =
        tests_.transpose() * Matrix(of_modes_.flux - slopes_.asDiagonal() * of_modes_.potential);
    const Vector lacking =
        wanted + slopes_.cwiseProduct(of_solid_.potential - potential_) - of_solid_.flux;
    amplitudes_ = solve(stiffness_, tests_.transpose() * lacking);
    const Vector before =
        std::exchange(potential_, Vector(of_solid_.potential + of_modes_.potential * amplitudes_));
    if (!((potential_ - before).lpNorm<Eigen::Infinity>() > settled)) {
      break;
    }
  }
  return signals_ * amplitudes_;
}

Vector WalledModel::signal_of(std::size_t channel) const {
  const Part& part = parts_[channel];
  return signals_.middleCols(part.first_mode, part.poles.modes()) *
         amplitudes_.segment(part.first_mode, part.poles.modes());
}

Matrix WalledModel::compensated(const WallValues& change) const {
  const Matrix breach = change.flux - slopes_.asDiagonal() * change.potential;
  return -(signals_ * solve(stiffness_, tests_.transpose() * breach));
}

Matrix WalledModel::by_walls() const {
  const Vector present = outflow(walls_);
  WallValues change{Matrix::Zero(tests_.rows(), walls_.size()),
                    Matrix(tests_.rows(), walls_.size())};
  for (Index k = 0; k < walls_.size(); ++k) {
    change.flux.col(k) =
        (present - outflow(walls_ + wall_step * Vector::Unit(walls_.size(), k))) / wall_step;
  }
  return compensated(change);
}

Matrix WalledModel::by_inputs() const {
  return body_.input_signals() + compensated(at_walls(body_.input_fields()));
}

/// u and the flux, side by side, that the sources of `poles` give at all walls in free space, and
/// that all else gives at its own wall. Only this changes at once when that channel moves.
Matrix WalledModel::touched_by(std::size_t channel, const Multipoles& poles,
                               const bem::Fields& whole) const {
  const bem::Boundary& boundary = *body_.problem().boundary;
  Matrix values = Matrix::Zero(tests_.rows(), 2);
  const auto add = [&](const Part& to, const WallValues& more) {
    values(to.points(), 0) += more.potential;
    values(to.points(), 1) += more.flux;
  };
  const Part& own = parts_[channel];
  add(own, &poles == &own.poles ? own.layers(whole) : WallLayers(boundary, poles)(whole));
  for (const Part& other : parts_) {
    add(other,
        poles.at_wall_of(&other == &own ? poles : other.poles, boundary, amplitudes_(own.modes())));
    if (&other != &own) {
      add(own, other.poles.at_wall_of(poles, boundary, amplitudes_(other.modes())));
    }
  }
  return values;
}

Matrix WalledModel::by_moves() const {
  Index count = 0;
  for (const Placed& placed : layout_) {
    count += std::ssize(placed.moves);
  }
  Matrix signals(signals_.rows(), count);
  if (count == 0) {
    return signals;
  }
  // Each channel is moved with the amplitudes held; one solve then serves all the moves.
  const bem::Fields whole{body_.solid().fields.potential + fields_.potential * amplitudes_,
                          body_.solid().fields.flux + fields_.flux * amplitudes_};
  Matrix terms(whole.flux.rows(), count);
  WallValues change{Matrix(tests_.rows(), count), Matrix(tests_.rows(), count)};
  Index column = 0;
  for (std::size_t c = 0; c < parts_.size(); ++c) {
    const Multipoles& poles = parts_[c].poles;
    const Matrix strengths = poles.patterns * Vector(amplitudes_(parts_[c].modes()));
    const FilledBody::Load unmoved = body_.load(poles.sources, strengths);
    const Matrix before = touched_by(c, poles, whole);
    const double step = difference_step * layout_[c].diameter();
    for (std::size_t k = 0; k < layout_[c].moves.size(); ++k, ++column) {
      Placed placed = layout_[c];
      placed.moves[k] += step;
      const Multipoles moved(placed);
      const FilledBody::Load load = body_.load(moved.sources, strengths);
      terms.col(column) = (load.terms - unmoved.terms) / step;
      signals.col(column) = (load.signals - unmoved.signals) / step;
      const Matrix slopes = (touched_by(c, moved, whole) - before) / step;
      change.potential.col(column) = slopes.col(0);
      change.flux.col(column) = slopes.col(1);
    }
  }
  const WallValues reflected = at_walls(body_.respond(std::move(terms)));
  change.potential += reflected.potential;
  change.flux += reflected.flux;
  return signals + compensated(change);
}

}  // namespace wallflux::inverse::locate
