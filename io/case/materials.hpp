#pragma once

#include "io/case/conditions.hpp"
#include "study/materials.hpp"

namespace wallflux::io {

/// Reads [material], [material.NAME] and [[contact]]. With a `span` the study is transient.
study::Materials read_materials(const Section& root, const mesh::Geometry& geometry,
                                const std::optional<TestSpan>& span);

/// Calls read(table, path, key, value) for each number of the materials that may be uncertain.
/// `path` is that of study::Uncertainties, and `value` is what its uncertainty is a share of.
using UncertainNumber = std::function<void(const Section& table, const std::string& path,
                                           const std::string& key, double value)>;
void for_each_uncertain_number(const Section& root, const study::Materials& materials,
                               const UncertainNumber& read);

}  // namespace wallflux::io
