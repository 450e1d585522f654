#pragma once

#include "core/property.hpp"
#include "fem/elements.hpp"

/// What the bodies of a part are made of, and the heat that they conduct, store and release.
///
/// Conduction is a sum of terms K_t U_t(T): one for each isotropic body, each axis of an
/// orthotropic one, and each contact. K_t depends on the mesh alone, and Kirchhoff's potential U_t,
/// the integral of that term's conductivity, is interpolated from the nodes.
namespace wallflux::fem {

struct Material {
  /// W/(m K), of temperature. With `axes` it is only a typical value.
  Property conductivity;
  Property capacity;  ///< rho c in J/(m3 K), of temperature
  struct Axis {
    Vec3 direction;  ///< Of unit length, and at right angles to the others.
    Property conductivity;
  };
  std::vector<Axis> axes;  ///< One for each dimension if the material is orthotropic; else none.
  Property heat_source;    ///< W/m3, of time

  /// The tensor of conductivity times a vector.
  Vec3 conduct(const Vec3& gradient, double temperature) const;
  void scale_conductivity(double factor);
};

struct Contact {
  std::array<int, 2> bodies{};  ///< Rising.
  double resistance = 0;        ///< m2 K/W
};

struct Solid {
  std::vector<Material> bodies;   ///< One for each of the mesh's.
  std::vector<Contact> contacts;  ///< One for each pair that the mesh has parted.

  /// Whether no conductivity or capacity depends on temperature.
  bool is_constant() const;
};

/// One term of the conduction.
struct Term {
  const Sparse* matrix = nullptr;
  Property conductivity;  ///< Of a contact, its conductance in W/(m2 K).
  int body = -1;          ///< -1 for a joint.
  std::optional<Vec3> direction;
  const Elements::Joint* joint = nullptr;
};

/// The terms of a solid on its elements, both of which must outlive it.
class Conduction {
 public:
  Conduction(const Elements& elements, const Solid& solid);

  const std::vector<Term>& terms() const { return terms_; }

  /// The heat that conduction takes from each node, and that the sources give it, in W.
  Vector outflow(const Vector& temperature) const;
  Vector sources(double time) const;

  /// The enthalpy of each body's material at every node: (nodes, bodies), in J/m3.
  Matrix enthalpies(const Vector& temperature) const;
  /// The sum over the bodies of their mass matrix times their column.
  Vector stored(const Matrix& by_body) const;

  /// The symmetric matrix that conducts a potential u, the integral of `reference` dT, with every
  /// conductivity over `reference` held at these temperatures. It has the elements' pattern.
  Sparse matrix(const Property& reference, const Vector& temperature) const;
  /// The same for one term, added to `sum`.
  void add(const Term& term, const Property& reference, const Vector& temperature,
           Sparse& sum) const;
  /// Whether that matrix is the same at any temperatures.
  bool is_linear_in(const Property& reference) const;

 private:
  const Elements& elements_;
  const Solid& solid_;
  std::vector<Term> terms_;
};

/// A property, and its integral, at each of many temperatures.
Vector values_at(const Property& property, const Vector& temperatures);
Vector integrals_at(const Property& property, const Vector& temperatures);

}  // namespace wallflux::fem
