#pragma once

#include "core/origin.hpp"
#include "fem/solid.hpp"

/// What a part is made of, in the steady and the transient studies alike.
namespace wallflux::study {

/// Properties are against temperature in K. One that is not given is nil.
struct Material {
  std::string name;  ///< Of its body; empty for that of all bodies that have none of their own.
  Property conductivity;  ///< W/(m K); see `make_orthotropic`.
  std::vector<fem::Material::Axis> axes;
  Property density;        ///< kg/m3
  Property specific_heat;  ///< J/(kg K)
  /// Against time in s: W/m3, or else W (W/m in 2D) spread evenly through its bodies.
  std::optional<Property> heat_source;
  std::optional<Property> heat_power;

  /// Sets the axes, and `conductivity` to their geometric mean.
  void make_orthotropic(std::vector<fem::Material::Axis> along);
  bool is_given() const { return conductivity(0) != 0; }
  bool releases_heat() const { return heat_source || heat_power; }
  /// rho c in J/(m3 K).
  Property capacity() const;
  /// The keys that it has, with the values of which their uncertainties are shares: a table's
  /// first, and a history's peak.
  std::vector<std::pair<std::string, double>> numbers() const;
  /// Of its table: "material" or "material.NAME".
  std::string path() const { return name.empty() ? "material" : "material." + name; }
};

struct Contact {
  mesh::BodyPair bodies;
  double resistance = 0;  ///< m2 K/W

  /// "FIRST-SECOND", as the case orders them.
  std::string name() const { return bodies.first + "-" + bodies.second; }
};

struct Materials {
  Material common;
  std::vector<Material> named;
  std::vector<Contact> contacts;

  /// The common one, if it is given, and the named ones.
  std::vector<const Material*> all() const;
  const Material& of(const std::string& body) const;
  std::vector<int> bodies_of(const Material& material, const mesh::VolumeMesh& mesh) const;
  std::vector<mesh::BodyPair> parted() const;
};

/// Refuses a property that is not positive, axes that are not at right angles, and layers that do
/// not fit. `origin` is that of the whole case.
void validate_part(const mesh::Geometry& geometry, const Materials& materials, bool stores_heat,
                   const Origin& origin);

/// Refuses a material that names none of these bodies, and a body that has no material.
void match_bodies(const Materials& materials, const std::vector<std::string>& bodies,
                  const Origin& origin);

fem::Solid solid_of(const Materials& materials, const fem::Elements& elements,
                    const Origin& origin);

}  // namespace wallflux::study
