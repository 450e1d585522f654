#include "io/case/materials.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "core/words.hpp"
#include "io/case/geometry_section.hpp"

namespace wallflux::io {
namespace {

/// The keys of [material] that hold tables, but name no body.
bool is_property(const std::string& key) {
  return key == "conductivity" || key == "axes" || key == "heat_source" || key == "heat_power";
}

Vec3 read_direction(const Section& table, const std::string& key, int dimension) {
  std::vector<double> parts = table.numbers(key);
  const bool fits = std::ssize(parts) == dimension;
  parts.resize(3);
  const Vec3 direction{parts[0], parts[1], parts[2]};
  if (!fits || !(norm(direction) > 0)) {
    table.refuse(key, fmt::format("give a direction as {} numbers, not all zero", dimension));
  }
  return normalised(direction);
}

/// The last axis follows from the others.
std::array<Vec3, 3> read_axes(const Section& material, int dimension) {
  if (!material.has("axes")) {
    return {Vec3{1, 0, 0}, Vec3{0, 1, 0}, Vec3{0, 0, 1}};
  }
  const Section table = material.section("axes");
  const Vec3 x = read_direction(table, "x", dimension);
  const Vec3 y = dimension == 3 ? read_direction(table, "y", dimension) : Vec3{-x.y, x.x};
  return {x, y, cross(x, y)};
}

void read_conductivity(const Section& table, const mesh::Geometry& geometry, bool revolved,
                       study::Material& material) {
  if (table.kind("conductivity") != Kind::table) {
    if (table.has("axes")) {
      table.refuse("axes", "only a conductivity = { x, y, z } has axes; remove this key");
    }
    material.conductivity = table.property("conductivity");
    return;
  }
  const Section along = table.section("conductivity");
  const std::array<Vec3, 3> directions = read_axes(table, geometry.dimension);
  std::vector<fem::Material::Axis> axes;
  for (int axis = 0; axis < geometry.dimension; ++axis) {
    axes.push_back({directions[axis], along.property(std::string(1, "xyz"[axis]))});
  }
  if (revolved && geometry.tube &&
      (table.has("axes") || axes[1].conductivity.rows() != axes[2].conductivity.rows())) {
    table.refuse("conductivity",
                 "a tube with this conductivity is not axisymmetric; make y and z equal and give "
                 "no axes, or remove geometry.axisymmetric");
  }
  material.make_orthotropic(std::move(axes));
}

study::Material read_material(const Section& table, const std::string& name,
                              const mesh::Geometry& geometry, bool revolved,
                              const std::optional<TestSpan>& span) {
  study::Material material{name};
  read_conductivity(table, geometry, revolved, material);
  if (span) {
    material.density = table.property("density");
    material.specific_heat = table.property("specific_heat");
  }
  for (const auto& [key, heat] : {std::pair("heat_source", &material.heat_source),
                                  std::pair("heat_power", &material.heat_power)}) {
    if (table.has(key)) {
      *heat = span ? table.property(key, {}, Measure::plain) : Property(table.number(key));
    }
    if (*heat && span &&
        !((*heat)->covers(span->start + span->step) && (*heat)->covers(span->end - span->step))) {
      table.warn(table.where(key) + ": the history does not span the test; its ends are held");
    }
  }
  return material;
}

std::vector<study::Contact> read_contacts(const Section& root) {
  std::vector<study::Contact> contacts;
  std::set<std::set<std::string>> pairs;
  for (const Section& entry : root.sections("contact")) {
    const std::vector<std::string> names = entry.texts("between");
    if (names.size() != 2 || names[0] == names[1]) {
      entry.refuse("between", "name two bodies that touch, as [\"coating\", \"substrate\"]");
    }
    if (!pairs.insert({names[0], names[1]}).second) {
      entry.refuse("between", "another contact is between the same bodies; keep one");
    }
    contacts.push_back(
        {{names[0], names[1], entry.where("between")}, entry.number("resistance", {0, 1, true})});
  }
  return contacts;
}

void note_shared_material(const Section& root, const mesh::Geometry& geometry,
                          const study::Materials& materials) {
  std::set<std::string> sharing;
  for (const auto& [first, second] : geometry.file->touching) {
    if (&materials.of(first) == &materials.common && &materials.of(second) == &materials.common) {
      sharing.insert({first, second});
    }
  }
  if (!sharing.empty()) {
    root.note(fmt::format(
        "these solids touch and are all of [material]: {}; [material.NAME] gives one its own",
        listed({sharing.begin(), sharing.end()})));
  }
}

}  // namespace

study::Materials read_materials(const Section& root, const mesh::Geometry& geometry,
                                const std::optional<TestSpan>& span) {
  const Section all = root.section("material");
  const bool revolved = read_radial_axis(root, geometry).has_value();
  study::Materials materials;
  materials.contacts = read_contacts(root);
  for (const std::string& key : all.keys()) {
    if (all.holds_tables(key) && !is_property(key)) {
      materials.named.push_back(read_material(all.section(key), key, geometry, revolved, span));
    }
  }
  if (materials.named.empty() || materials.named.size() < all.keys().size()) {
    materials.common = read_material(all, "", geometry, revolved, span);
  }
  if (geometry.file) {
    note_shared_material(root, geometry, materials);
  }
  return materials;
}

void for_each_uncertain_number(const Section& root, const study::Materials& materials,
                               const UncertainNumber& read) {
  const Section all = root.section("material");
  for (const study::Material* material : materials.all()) {
    const Section table = material->name.empty() ? all : all.section(material->name);
    for (const auto& [key, value] : material->numbers()) {
      read(table, material->path(), key, value);
    }
  }
  auto contact = materials.contacts.begin();
  for (const Section& entry : root.sections("contact")) {
    read(entry, "contact." + contact->name(), "resistance", contact->resistance);
    ++contact;
  }
}

}  // namespace wallflux::io
