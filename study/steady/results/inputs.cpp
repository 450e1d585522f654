#include "study/steady/results/inputs.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/rounded.hpp"
#include "core/words.hpp"

namespace wallflux::study::steady {
namespace {

using Form = InputLabel::Form;
using Treatment = InputOutcome::Treatment;

/// In standard deviations: chance moves one of twenty inputs so far in 1% of tests.
constexpr double suspect_move = 3.5;
/// An error that was found is worth a warning from this share of the typical one. A smaller one may
/// as well be the mesh's.
constexpr double notable_share = 0.3;

bool is_pattern(const InputLabel& label, const Vector& errors) {
  return label.unknowns.empty() && errors.size() > 1;
}

/// One unknown's own error, the rms of a pattern over its surface, or the largest of several.
double magnitude(const InputLabel& label, const Vector& errors) {
  if (label.key == "pose") {  // Its unknowns are in standard deviations.
    return errors.norm() / std::sqrt(errors.size());
  }
  return errors.size() == 1
             ? errors[0]
             : (is_pattern(label, errors) ? errors.norm() : errors.lpNorm<Eigen::Infinity>());
}

double factor_of(const InputLabel& label, double error) {
  return label.form == Form::logarithm ? std::exp(error) : 1 + error;
}

/// "the heater flux pattern of "top""
std::string words_for(const InputLabel& label) {
  const std::string key = replace_all(replace_all(label.key, "_", " "), ".", " ");
  return label.table == "material" ? "the " + key
                                   : fmt::format("the {} of \"{}\"", key, label.owner);
}

/// "with the conductivity times 1.021", "with the offset of "top" out by 0.7 K"
std::string correction_in_words(const InputLabel& label, const Vector& errors) {
  const double size = magnitude(label, errors);
  const std::string amount = label.form != Form::amount ? rounded(100 * size, 2) + "%"
                             : label.unit == "m"        ? rounded(1000 * size, 2) + " mm"
                                                        : rounded(size, 2) + " " + label.unit;
  if (label.key == "uniformity") {
    return fmt::format("\"{}\" uneven by {} rms", label.owner, amount);
  }
  if (errors.size() > 1) {
    return fmt::format("{} {} {}", words_for(label),
                       is_pattern(label, errors) ? "at an rms of" : "out by up to", amount);
  }
  return label.form == Form::amount
             ? fmt::format("{} out by {}", words_for(label), amount)
             : fmt::format("{} times {:.3f}", words_for(label), factor_of(label, size));
}

/// The key as a case file spells it, where a hole's or a channel's is in its entry.
std::string key_of(const InputLabel& label) {
  const std::size_t end = label.table.starts_with("geometry.")
                              ? label.table.find('.', std::size("geometry."))
                              : std::string::npos;
  return label.table.substr(0, end) + "." + label.key + "_uncertainty";
}

void add_corrections(const InputLabel& label, const Vector& errors, FitOutcome& outcome) {
  if (is_pattern(label, errors)) {
    outcome.corrections.push_back({label.owner, label.key + "_rms", magnitude(label, errors)});
    return;
  }
  for (Index k = 0; k < errors.size(); ++k) {
    const std::string& name = label.unknowns.empty() ? label.key : label.unknowns[k];
    outcome.corrections.push_back(
        label.form == Form::amount
            ? Correction{label.owner, name, errors[k]}
            : Correction{label.owner, name + "_factor", factor_of(label, errors[k])});
  }
}

InputOutcome outcome_of(const InputLabel& label, const inverse::UncertainInput& input,
                        const inverse::FittedInput& fitted) {
  InputOutcome outcome{.name = words_for(label),
                       .key = label.key == "pose" ? label.table + ".markers" : key_of(label),
                       .source = input.source,
                       .unit = label.form == Form::amount ? label.unit : "%"};
  const double scale = label.form == Form::amount ? 1 : 100;
  if (fitted.size.size == 0) {
    outcome.size = scale * input.prior.typical;
    outcome.mean_effect = 100 * std::ranges::max(fitted.mean_effects);
    outcome.local_effect = 100 * std::ranges::max(fitted.local_effects);
    return outcome;
  }
  outcome.treatment = input.prior.stated
                          ? Treatment::stated
                          : (fitted.size.found ? Treatment::found : Treatment::allowed);
  outcome.size = scale * fitted.size.size;
  outcome.error = scale * magnitude(label, fitted.errors);
  return outcome;
}

class UnstatedErrors {
 public:
  explicit UnstatedErrors(const InputCatalogue& catalogue) : catalogue_(catalogue) {}

  /// Adds the input to `phrases` if its error is notable, and has not been named.
  void name(std::size_t i, const Vector& errors, std::vector<std::string>& phrases) {
    const inverse::InputPrior& prior = catalogue_.inputs()[i].prior;
    const InputLabel& label = catalogue_.labels()[i];
    if (!prior.stated && !prior.is_of_model && std::ranges::count(named_, &label) == 0 &&
        std::abs(magnitude(label, errors)) >= notable_share * prior.typical) {
      named_.push_back(&label);
      phrases.push_back(correction_in_words(label, errors));
    }
  }

  /// Null if none was named.
  const InputLabel* first() const { return named_.empty() ? nullptr : named_.front(); }

 private:
  const InputCatalogue& catalogue_;
  std::vector<const InputLabel*> named_;
};

void warn_of_unstated(const InputCatalogue& catalogue, const inverse::SteadyEstimate& estimate,
                      std::vector<std::string>& warnings) {
  UnstatedErrors errors(catalogue);
  std::vector<std::string> rivals;
  // A cause that still stands when all inputs are weighed together comes first.
  std::vector<inverse::LoneCause> causes = estimate.causes;
  std::stable_partition(causes.begin(), causes.end(), [&](const inverse::LoneCause& cause) {
    return estimate.inputs[cause.input].size.found;
  });
  for (const inverse::LoneCause& cause : causes) {
    errors.name(cause.input, cause.errors, rivals);
  }
  std::vector<std::string> others;
  for (std::size_t i = 0; i < estimate.inputs.size(); ++i) {
    if (estimate.inputs[i].size.found) {
      errors.name(i, estimate.inputs[i].errors, rivals.empty() ? rivals : others);
    }
  }
  const InputLabel* first = errors.first();
  if (first == nullptr) {
    return;
  }
  const bool uneven = first->key == "uniformity";
  warnings.push_back(fmt::format(
      "the data {}fit clearly better with {}{}{}. No uncertainty was stated for that. The error "
      "is fitted, and the bands allow for it{}. {}",
      uneven ? "do not fit a uniform wall, and " : "", rivals.front(),
      others.empty() ? "" : ", and with " + listed(others, 6),
      rivals.size() > 1
          ? ". They fit about as well with " + listed({rivals.begin() + 1, rivals.end()}, 3)
          : "",
      estimate.laboratory ? " and for typical errors in all that the data cannot clear" : "",
      uneven ? fmt::format("Set {}.unknown = \"smooth\" to see how it varies", first->table)
             : "Check the input, and state what you know, as in " + key_of(*first)));
}

}  // namespace

void assess_inputs(const InputCatalogue& catalogue, const inverse::SteadyEstimate& estimate,
                   FitOutcome& outcome, std::vector<std::string>& warnings) {
  for (std::size_t i = 0; i < estimate.inputs.size(); ++i) {
    const InputLabel& label = catalogue.labels()[i];
    const inverse::UncertainInput& input = catalogue.inputs()[i];
    const inverse::FittedInput& fitted = estimate.inputs[i];
    if (label.table.empty()) {
      continue;
    }
    outcome.inputs.push_back(outcome_of(label, input, fitted));
    if (fitted.size.size > 0) {
      add_corrections(label, fitted.errors, outcome);
    }
    const double stated = input.prior.stated.value_or(0);
    const double moved = stated > 0 ? std::abs(magnitude(label, fitted.errors)) / stated : 0;
    if (moved > suspect_move) {
      warnings.push_back(
          fmt::format("the data move {} by {:.1f} times its {}; check it", words_for(label), moved,
                      label.key == "pose" ? "markers' error" : "stated uncertainty"));
    }
  }
  warn_of_unstated(catalogue, estimate, warnings);
}

}  // namespace wallflux::study::steady
