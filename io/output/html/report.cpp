#include "io/output/html/report.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/words.hpp"
#include "io/output/html/assets.hpp"
#include "io/output/html/figures.hpp"
#include "io/output/vtk_collection.hpp"

namespace wallflux::io {
namespace {

constexpr std::size_t most_table_rows = 200;
constexpr std::size_t most_list_items = 24;

std::string element(const std::string& tag, const std::string& text) {
  return fmt::format("<{0}>{1}</{0}>", tag, xml_escaped(text));
}

std::string typeset(std::string line) {
  for (const auto& [plain, proper] :
       {std::pair{"W/m2K", "W/(m²·K)"}, std::pair{"W/m2", "W/m²"}, std::pair{"+/-", "±"}}) {
    line = replace_all(line, plain, proper);
  }
  return line;
}

std::string items(const std::vector<std::string>& lines) {
  std::string html = "<ul>";
  for (const std::string& line : lines) {
    html += element("li", typeset(line));
  }
  return html + "</ul>";
}

std::string shown(double value) {
  const bool whole = std::abs(value) >= 1e4 && std::abs(value) < 1e7;
  return !std::isfinite(value) ? "–"
                               : fmt::format(fmt::runtime(whole ? "{:.0f}" : "{:.5g}"), value);
}
std::string shown(long value) { return std::to_string(value); }
std::string shown(bool value) { return value ? "true" : "false"; }
std::string shown(const std::string& value) { return value; }
template <typename T>
std::string shown(const std::vector<T>& values) {
  std::vector<std::string> texts;
  texts.reserve(values.size());
  for (const T& value : values) {
    texts.push_back(shown(value));
  }
  return "[" + listed(texts, most_list_items) + "]";
}

std::string verdict(const report::Result& result) {
  if (!result.refusal.empty()) {
    return "<div class=\"verdict doubtful\"><strong>This case cannot run yet.</strong>" +
           items({result.refusal}) + "</div>\n";
  }
  const std::size_t count = result.warnings.size();
  if (count == 0) {
    return "<div class=\"verdict sound\"><strong>No warnings.</strong> None of the checks that "
           "wallflux makes gave a reason to doubt this result.</div>\n";
  }
  return fmt::format(
      "<div class=\"verdict doubtful\"><strong>Read {} before you use this "
      "result.</strong>{}</div>\n",
      count == 1 ? "this warning" : fmt::format("these {} warnings", count),
      items(result.warnings));
}

std::string key_to_bands(const report::Result& result) {
  const bool banded = std::ranges::any_of(result.headline, [](const std::string& line) {
    return typeset(line).find("±") != std::string::npos;
  });
  return banded
             ? element("p", "Every ±, shaded band and error bar in this report is a 95% interval.")
             : "";
}

std::string table(const report::Sheet& sheet) {
  std::string html = "<table><tr>";
  std::size_t rows = 0;
  const auto start = [](const char* tag, const report::Field& column) {
    return fmt::format("<{}{}>", tag, column.text.empty() ? " class=\"number\"" : "");
  };
  for (const report::Field& column : sheet.columns) {
    const std::string unit = column.unit.empty() ? "" : " [" + typeset_unit(column.unit) + "]";
    html += start("th", column) + xml_escaped(replace_all(column.name, "_", " ") + unit) + "</th>";
    rows = std::max({rows, column.text.size(), column.values.size()});
  }
  for (std::size_t row = 0; row < std::min(rows, most_table_rows); ++row) {
    html += "</tr>\n<tr>";
    for (const report::Field& column : sheet.columns) {
      const std::string number = row < column.values.size() ? shown(column.values[row]) : "";
      std::string cell = xml_escaped(row < column.text.size() ? column.text[row] : number);
      if (&column == &sheet.columns.front() && row < sheet.links.size() &&
          !sheet.links[row].empty()) {
        cell = fmt::format("<a href=\"./{}\">{}</a>", xml_escaped(sheet.links[row]), cell);
      }
      html += start("td", column) + cell + "</td>";
    }
  }
  const std::string rest = rows > most_table_rows ? " The CSV file has the other rows." : "";
  return fmt::format("<figure{}>{}<div class=\"scroll\">{}</tr></table></div>{}</figure>\n",
                     sheet.columns.size() > 4 ? " class=\"wide\"" : "", element("h3", sheet.title),
                     html, element("figcaption", sheet.caption + rest));
}

std::string section(const std::string& heading, const std::string& content) {
  return content.empty() ? ""
                         : fmt::format("<section>{}<div class=\"figures\">\n{}</div></section>\n",
                                       element("h2", heading), content);
}

std::string figures_in(report::Part part, const Figures& figures) {
  std::string html;
  for (const Figure& figure : figures.list) {
    if (figure.part == part) {
      html += fmt::format(
          "<figure{}>{}<div class=\"drawing\"></div>{}"
          "<script type=\"application/json\">{}</script></figure>\n",
          figure.wide ? " class=\"wide\"" : "", element("h3", figure.title),
          element("figcaption", figure.caption), replace_all(figure.json, "<", "\\u003c"));
    }
  }
  return html;
}

std::string folded(const std::string& heading, const std::string& content) {
  return fmt::format("<details>{}{}</details>\n", element("summary", heading), content);
}

std::string records(const report::Summary& summary) {
  const std::vector<std::string> elsewhere{"format", "program",  "version",  "command",
                                           "title",  "headline", "warnings", "notes"};
  std::string settings;
  std::string figures;
  for (const auto& [key, value] : summary.entries()) {
    if (std::ranges::find(elsewhere, key.front()) == elsewhere.end()) {
      const bool setting = key.front() == "settings";
      const std::string name =
          fmt::to_string(fmt::join(key.begin() + (setting ? 1 : 0), key.end(), "."));
      (setting ? settings : figures) +=
          "<tr>" + element("td", name) +
          element("td", std::visit([](const auto& v) { return shown(v); }, value)) + "</tr>\n";
    }
  }
  std::string html = "<section><h2>Settings and records</h2>\n";
  if (!settings.empty()) {
    html += folded("Every setting in force, in the units of the case file",
                   "<table class=\"keys\">" + settings + "</table>");
  }
  const auto* notes = std::get_if<std::vector<std::string>>(summary.find({"notes"}));
  if (notes != nullptr && !notes->empty()) {
    html += folded("What was read", items(*notes));
  }
  return html +
         folded("The figures of summary.json, in SI",
                "<table class=\"keys\">" + figures + "</table>") +
         "</section>\n";
}

std::string scripts(const Figures& figures) {
  if (figures.list.empty()) {
    return "";
  }
  return fmt::format(
      "<script type=\"application/json\" id=\"grids\">{}</script>\n"
      "<!-- plotly.js, copyright Plotly, Inc., under the MIT licence; gzip, then base 64 -->\n"
      "<script type=\"text/plain\" id=\"plotly\">{}</script>\n<script>\n{}</script>\n",
      replace_all(figures.grids, "<", "\\u003c"), packed_plotly(), report_script());
}

}  // namespace

std::string to_html(const report::Result& result, const report::Summary& summary) {
  const Figures figures = figures_of(result);
  std::string tables;
  for (const report::Sheet& sheet : result.sheets) {
    tables += sheet.title.empty() ? "" : table(sheet);
  }
  const std::string title = result.title.empty() ? "wallflux result" : result.title;
  const std::string source = summary.text({"case"});
  std::string html = fmt::format(
      "<!DOCTYPE html>\n<html lang=\"en-GB\"><head><meta charset=\"utf-8\">\n"
      "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
      "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; "
      "script-src 'unsafe-inline' 'unsafe-eval'; style-src 'unsafe-inline'; img-src data: "
      "blob:\">\n"
      "<link rel=\"icon\" href=\"data:,\">{}\n<style>\n{}</style></head><body>\n"
      "<header>{}{}<div class=\"answer\">{}</div>{}\n{}</header>\n",
      element("title", title), report_style(), element("h1", title),
      element("p",
              source + (source.empty() ? "" : " · ") + "wallflux " + summary.text({"version"})),
      items(result.headline), key_to_bands(result), verdict(result));
  html += section("The answer", figures_in(report::Part::answer, figures) + tables);
  html += section("How well it fits the data", figures_in(report::Part::fit, figures));
  html += section("How it was reached", figures_in(report::Part::method, figures));
  html += records(summary);
  html += scripts(figures);
  html += "</body></html>\n";
  return html;
}

}  // namespace wallflux::io
