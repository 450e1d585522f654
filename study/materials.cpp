#include "study/materials.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "core/words.hpp"

namespace wallflux::study {
namespace {

/// Tabulates a function of several properties. Where more than one varies, it is sampled finely
/// enough to be straight between rows.
Property combined(const std::vector<const Property*>& factors,
                  const std::function<double(double)>& value) {
  const auto constants = std::ranges::count_if(factors, &Property::is_constant);
  const int parts = std::ssize(factors) - constants > 1 ? 8 : 1;
  std::set<double> arguments;
  for (const Property* factor : factors) {
    for (std::size_t i = 0; i < factor->rows().size() && !factor->is_constant(); ++i) {
      const double from = factor->rows()[i == 0 ? 0 : i - 1].first;
      for (int part = 1; part <= parts; ++part) {
        arguments.insert(std::lerp(from, factor->rows()[i].first, 1.0 * part / parts));
      }
    }
  }
  std::vector<Property::Row> rows;
  for (const double x : arguments) {
    rows.emplace_back(x, value(x));
  }
  return rows.empty() ? Property(value(0)) : Property(std::move(rows));
}

Origin origin_of(const Material& material, const Origin& origin) {
  const Origin all = origin.section("material");
  return material.name.empty() ? all : all.section(material.name);
}

void validate_material(const Material& material, bool stores_heat, const Origin& table) {
  std::vector<std::pair<std::string, const Property*>> properties{
      {"conductivity", &material.conductivity}};
  for (const fem::Material::Axis& axis : material.axes) {
    properties.emplace_back("conductivity", &axis.conductivity);
    for (const fem::Material::Axis& other : material.axes) {
      if (!(std::abs(dot(axis.direction, other.direction) - (&axis == &other ? 1 : 0)) < 1e-3)) {
        table.refuse("axes", "the directions are not at right angles; give ones that are");
      }
    }
  }
  if (stores_heat) {
    properties.insert(properties.end(),
                      {{"density", &material.density}, {"specific_heat", &material.specific_heat}});
  }
  for (const auto& [key, property] : properties) {
    for (const auto& [temperature, value] : property->rows()) {
      if (!(value > 0)) {
        table.refuse(key, fmt::format("is {:g}; it must be positive", value));
      }
    }
  }
  if (material.heat_source && material.heat_power) {
    table.refuse("heat_power", "`heat_source` gives the same heat; remove one of the two");
  }
}

void validate_layers(const mesh::Geometry& geometry, const Origin& table) {
  double sum = 0;
  for (const mesh::Layer& layer : geometry.layers) {
    sum += layer.thickness;
  }
  if (!geometry.layers.empty() && sum > (1 + mesh::layer_rounding) * geometry.thickness()) {
    table.refuse("layer",
                 fmt::format("the layers are {:.6g} mm thick in all, and the {} only {:.6g} "
                             "mm; thin them, or count them in its size",
                             1e3 * sum, geometry.tube ? "tube's wall" : "plate",
                             1e3 * geometry.thickness()));
  }
}

}  // namespace

void Material::make_orthotropic(std::vector<fem::Material::Axis> along) {
  axes = std::move(along);
  std::vector<const Property*> factors;
  for (const fem::Material::Axis& axis : axes) {
    factors.push_back(&axis.conductivity);
  }
  conductivity = combined(factors, [&](double temperature) {
    double product = 1;
    for (const Property* factor : factors) {
      product *= (*factor)(temperature);
    }
    return std::pow(product, 1.0 / static_cast<double>(factors.size()));
  });
}

Property Material::capacity() const {
  return combined({&density, &specific_heat}, [&](double temperature) {
    return density(temperature) * specific_heat(temperature);
  });
}

std::vector<std::pair<std::string, double>> Material::numbers() const {
  const auto peak = [](const std::optional<Property>& history) {
    double greatest = 0;
    for (const auto& [time, value] : history ? history->rows() : std::vector<Property::Row>()) {
      greatest = std::max(greatest, std::abs(value));
    }
    return greatest;
  };
  std::vector<std::pair<std::string, double>> all{{"conductivity", conductivity(0)},
                                                  {"density", density(0)},
                                                  {"specific_heat", specific_heat(0)},
                                                  {"heat_source", peak(heat_source)},
                                                  {"heat_power", peak(heat_power)}};
  std::erase_if(all, [](const auto& entry) { return entry.second == 0; });
  return all;
}

std::vector<const Material*> Materials::all() const {
  std::vector<const Material*> given;
  if (common.is_given() || named.empty()) {
    given.push_back(&common);
  }
  for (const Material& material : named) {
    given.push_back(&material);
  }
  return given;
}

const Material& Materials::of(const std::string& body) const {
  const auto own = std::ranges::find(named, body, &Material::name);
  return own == named.end() ? common : *own;
}

std::vector<int> Materials::bodies_of(const Material& material,
                                      const mesh::VolumeMesh& mesh) const {
  std::vector<int> bodies;
  for (int body = 0; body < std::ssize(mesh.bodies); ++body) {
    if (&of(mesh.bodies[body]) == &material) {
      bodies.push_back(body);
    }
  }
  return bodies;
}

std::vector<mesh::BodyPair> Materials::parted() const {
  std::vector<mesh::BodyPair> pairs;
  for (const Contact& contact : contacts) {
    pairs.push_back(contact.bodies);
  }
  return pairs;
}

void validate_part(const mesh::Geometry& geometry, const Materials& materials, bool stores_heat,
                   const Origin& origin) {
  validate_layers(geometry, origin.section("geometry"));
  for (const Material* material : materials.all()) {
    validate_material(*material, stores_heat, origin_of(*material, origin));
  }
  if (geometry.plate || geometry.tube) {
    std::vector<std::string> bodies;
    for (const mesh::Layer& layer : geometry.all_layers()) {
      bodies.push_back(layer.name);
    }
    match_bodies(materials, bodies, origin);
  }
}

void match_bodies(const Materials& materials, const std::vector<std::string>& bodies,
                  const Origin& origin) {
  for (const Material& material : materials.named) {
    if (std::ranges::count(bodies, material.name) == 0) {
      const std::string near = nearest_word(material.name, bodies);
      origin.section("material")
          .refuse(material.name, "the part has no layer or body of this name; " +
                                     (near.empty() ? "choose among " + listed(bodies)
                                                   : "did you mean " + near + "?"));
    }
  }
  bool has_common = false;
  for (const std::string& body : bodies) {
    has_common = has_common || &materials.of(body) == &materials.common;
    if (!materials.of(body).is_given()) {
      origin.refuse("material", fmt::format("the body \"{0}\" has no material; add [material.{0}], "
                                            "or give [material] a conductivity",
                                            body));
    }
  }
  if (!has_common && materials.common.releases_heat()) {
    origin.section("material")
        .refuse(materials.common.heat_source ? "heat_source" : "heat_power",
                "every body has a material of its own, so nothing would release this heat; move "
                "it to one of them");
  }
}

fem::Solid solid_of(const Materials& materials, const fem::Elements& elements,
                    const Origin& origin) {
  const std::vector<std::string>& names = elements.mesh.bodies;
  match_bodies(materials, names, origin);
  fem::Solid solid;
  for (const std::string& name : names) {
    const Material& material = materials.of(name);
    double volume = 0;
    for (const int body : materials.bodies_of(material, elements.mesh)) {
      volume += elements.bodies[body].volume;
    }
    solid.bodies.push_back(
        {material.conductivity, material.capacity(), material.axes,
         material.heat_source.value_or(material.heat_power.value_or(0).scaled(1 / volume))});
  }
  const auto number = [&](const std::string& name) {
    return static_cast<int>(std::ranges::find(names, name) - names.begin());
  };
  for (const auto& [pair, resistance] : materials.contacts) {
    const auto [low, high] = std::minmax({number(pair.first), number(pair.second)});
    solid.contacts.push_back({{low, high}, resistance});
  }
  return solid;
}

}  // namespace wallflux::study
