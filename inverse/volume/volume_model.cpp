#include "inverse/volume/volume_model.hpp"

#include "mesh/volume/volume_surface.hpp"

namespace wallflux::inverse {

double VolumeModel::hold_at(const bem::Kirchhoff& reference, const bem::Fields& solution) {
  if (fem::Conduction(*elements, solid).is_linear_in(reference.conductivity())) {
    return 0;
  }
  const Vector before = temperature.size() > 0
                            ? temperature
                            : Vector(Vector::Constant(elements->nodes(), reference.temperature(0)));
  temperature = interior_temperature(reference, solution);
  return (temperature - before).lpNorm<Eigen::Infinity>() /
         std::max(temperature.maxCoeff() - temperature.minCoeff(), 1.0);
}

Vector interior_temperature(const bem::Kirchhoff& reference, const bem::Fields& fields) {
  return fields.interior.col(0).unaryExpr([&](double u) { return reference.temperature(u); });
}

std::shared_ptr<const bem::Boundary> boundary_of(const mesh::VolumeMesh& mesh) {
  return std::make_shared<const bem::Boundary>(mesh::surface_of(mesh), bem::Order::quadratic,
                                               mesh.radial_axis);
}

void add_to_key(Key& key, const VolumeModel& model, const bem::Kirchhoff& reference) {
  const auto add_table = [&](const Property& property) {
    for (const auto& [argument, value] : property.rows()) {
      key << argument << value;
    }
  };
  const fem::Conduction conduction(*model.elements, model.solid);
  add_table(reference.conductivity());
  for (const fem::Term& term : conduction.terms()) {
    key << term.body << term.direction.value_or(Vec3{});
    add_table(term.conductivity);
  }
  key << model.mesh().radial_axis.value_or(-1);
  if (!conduction.is_linear_in(reference.conductivity())) {
    key << reference.temperature(0);
    for (const double held : model.temperature) {
      key << held;
    }
  }
}

}  // namespace wallflux::inverse
