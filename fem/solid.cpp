#include "fem/solid.hpp"

#include <algorithm>

#include "fem/assembly.hpp"

namespace wallflux::fem {
namespace {

/// Periodic faces are tied by a conductance this many times that of the cells behind them.
constexpr double periodic_tie = 1e4;

/// The mean between two temperatures.
double secant(const Property& property, double from, double to) {
  return std::abs(to - from) < 1e-3
             ? property(from)
             : (property.integral(to) - property.integral(from)) / (to - from);
}

bool is_proportional(const Property& a, const Property& b) {
  const double ratio = a(0) / b(0);
  const auto holds = [&](const Property::Row& row) {
    return std::abs(a(row.first) / b(row.first) / ratio - 1) < 1e-9;
  };
  return std::ranges::all_of(a.rows(), holds) && std::ranges::all_of(b.rows(), holds);
}

}  // namespace

Vec3 Material::conduct(const Vec3& gradient, double temperature) const {
  Vec3 sum = axes.empty() ? conductivity(temperature) * gradient : Vec3{};
  for (const Axis& axis : axes) {
    sum += axis.conductivity(temperature) * dot(axis.direction, gradient) * axis.direction;
  }
  return sum;
}

void Material::scale_conductivity(double factor) {
  conductivity = conductivity.scaled(factor);
  for (Axis& axis : axes) {
    axis.conductivity = axis.conductivity.scaled(factor);
  }
}

bool Solid::is_constant() const {
  return std::ranges::all_of(bodies, [](const Material& material) {
    return material.conductivity.is_constant() && material.capacity.is_constant() &&
           std::ranges::all_of(material.axes, &Property::is_constant,
                               &Material::Axis::conductivity);
  });
}

Conduction::Conduction(const Elements& elements, const Solid& solid)
    : elements_(elements), solid_(solid) {
  for (int body = 0; body < std::ssize(solid.bodies); ++body) {
    const Material& material = solid.bodies[body];
    if (material.axes.empty()) {
      terms_.push_back({&elements.stiffness(body), material.conductivity, body});
    }
    for (const auto& [direction, conductivity] : material.axes) {
      terms_.push_back({&elements.stiffness(body, direction), conductivity, body, direction});
    }
  }
  const std::size_t of_bodies = terms_.size();
  for (const Elements::Joint& joint : elements.joints) {
    Term term{.matrix = &joint.jump_mass, .joint = &joint};
    if (joint.periodic) {
      const Term& best = *std::ranges::max_element(
          terms_.begin(), terms_.begin() + static_cast<long>(of_bodies), {},
          [&](const Term& own) { return own.body == joint.bodies[0] ? own.conductivity(0) : 0; });
      term.conductivity = best.conductivity.scaled(periodic_tie / joint.face_size);
    } else {
      term.conductivity =
          1 / std::ranges::find(solid.contacts, joint.bodies, &Contact::bodies)->resistance;
    }
    terms_.push_back(std::move(term));
  }
}

Vector Conduction::outflow(const Vector& temperature) const {
  Vector sum = Vector::Zero(temperature.size());
  for (const Term& term : terms_) {
    sum += term.matrix->times(integrals_at(term.conductivity, temperature));
  }
  return sum;
}

Vector Conduction::sources(double time) const {
  Vector sum = Vector::Zero(elements_.nodes());
  for (std::size_t body = 0; body < solid_.bodies.size(); ++body) {
    if (const double source = solid_.bodies[body].heat_source(time); source != 0) {
      sum += source * elements_.bodies[body].volumes;
    }
  }
  return sum;
}

Matrix Conduction::enthalpies(const Vector& temperature) const {
  Matrix all(temperature.size(), solid_.bodies.size());
  for (Index body = 0; body < all.cols(); ++body) {
    all.col(body) = integrals_at(solid_.bodies[body].capacity, temperature);
  }
  return all;
}

Vector Conduction::stored(const Matrix& by_body) const {
  Vector sum = elements_.bodies[0].mass.times(by_body.col(0));
  for (Index body = 1; body < by_body.cols(); ++body) {
    sum += elements_.bodies[body].mass.times(by_body.col(body));
  }
  return sum;
}

void Conduction::add(const Term& term, const Property& reference, const Vector& temperature,
                     Sparse& sum) const {
  if (is_proportional(term.conductivity, reference)) {
    sum.add(*term.matrix, term.conductivity(0) / reference(0));
    return;
  }
  const Weight weight{&temperature, [&](double from, double to) {
                        return secant(term.conductivity, from, to) / secant(reference, from, to);
                      }};
  if (term.joint != nullptr) {
    add_jump_mass(elements_.mesh, term.joint->interfaces, weight, sum);
  } else {
    add_stiffness(elements_.mesh, term.body, term.direction, weight, sum);
  }
}

Sparse Conduction::matrix(const Property& reference, const Vector& temperature) const {
  Sparse sum = elements_.pattern;
  for (const Term& term : terms_) {
    add(term, reference, temperature, sum);
  }
  return sum;
}

bool Conduction::is_linear_in(const Property& reference) const {
  return std::ranges::all_of(
      terms_, [&](const Term& term) { return is_proportional(term.conductivity, reference); });
}

Vector values_at(const Property& property, const Vector& temperatures) {
  if (property.is_constant()) {
    return Vector::Constant(temperatures.size(), property(0));
  }
  return temperatures.unaryExpr([&](double t) { return property(t); });
}

Vector integrals_at(const Property& property, const Vector& temperatures) {
  if (property.is_constant()) {
    return property(0) * temperatures;
  }
  return temperatures.unaryExpr([&](double t) { return property.integral(t); });
}

}  // namespace wallflux::fem
