// The explanation as one page with no script and no other file. Its size does not grow with the number of
// terms.

#include "driver/explain/explanation.h"

#include <cmath>

namespace quboc {
namespace {

constexpr std::string_view style = R"(
body { font: 15px/1.45 system-ui, sans-serif; color: #222; max-width: 62em; margin: 2em auto; padding: 0 1em; }
h1 { font-size: 1.5em; margin-bottom: .2em; overflow-wrap: anywhere; }
h2 { font-size: 1.15em; margin: 1.6em 0 .4em; }
table { border-collapse: collapse; }
th, td { padding: .2em .8em .2em 0; text-align: left; vertical-align: top; }
th { border-bottom: 1px solid #999; }
.number { text-align: right; font-variant-numeric: tabular-nums; white-space: nowrap; }
.constraints td { border-bottom: 1px solid #e4e4e4; padding-top: .5em; padding-bottom: .5em; }
.columns { display: flex; flex-wrap: wrap; gap: 0 3em; }
.bar { display: inline-block; height: .75em; background: #5b86bd; }
.quiet { color: #666; }
.summary { white-space: pre-line; margin-top: 0; }
.caveat { background: #fff1dc; padding: .4em .8em; }
code { font-size: .87em; overflow-wrap: anywhere; }
svg { width: 32em; max-width: 100%; font: 11px system-ui, sans-serif; }
image { image-rendering: pixelated; }
)";

std::string escaped(std::string_view text) {
  std::string result;
  for (const char c : text) {
    if (std::string_view("<>&\"'").find(c) != std::string_view::npos)
      result += fmt::format("&#{};", static_cast<int>(c));
    else
      result += c;
  }
  return result;
}

std::string numberCell(const std::string& text) { return "<td class=number>" + text + "</td>"; }

std::string barCell(std::size_t value, std::size_t most) {
  const double width =
      value == 0 ? 0 : std::max(1.0, 110 * static_cast<double>(value) / static_cast<double>(most));
  return fmt::format("{}<td><span class=bar style=\"width:{:.0f}px\"></span></td>",
                     numberCell(withThousands(value)), width);
}

std::string matrixSection(const Explanation& explanation) {
  const Problem& problem = explanation.largest.problem;
  const std::size_t size = problem.variables.size();
  if (size == 0) return "<section><h2>Matrix</h2><p>No variable is left.</p></section>\n";
  constexpr double side = 400, top = 34;
  const double cell = side / static_cast<double>(size), left = size <= 36 ? 110 : 1;
  const CoefficientRange& range = explanation.size.range;
  std::string svg = fmt::format(
      R"svg(<svg viewBox="0 0 {} {}" role=img aria-label="The matrix"><g transform="translate({} {})">)svg"
      R"(<image width={} height={} href="{}"/>)",
      left + side + 1, top + side + 1, left, top, side, side,
      heatMapUrl(problem.objective.expanded(), size, range.least, range.greatest));
  for (std::size_t begin = 0, end = 0; begin < size; begin = end) {
    const Role role = problem.variables[begin].role;
    while (end < size && problem.variables[end].role == role) ++end;
    const double from = cell * static_cast<double>(begin), width = cell * static_cast<double>(end - begin);
    svg += fmt::format(
        R"(<path d="M{0:.1f} 0h{1:.1f}v{2}h-{1:.1f}zM0 {0:.1f}v{1:.1f}h{2}v-{1:.1f}z" fill=none stroke="#333"/>)",
        from, width, side);
    // The middle block's label sits higher, so that narrow blocks do not collide.
    svg += fmt::format(R"(<text x={:.1f} y={} text-anchor={}>{} {}</text>)", begin == 0 ? 0 : from + width,
                       role == Role::Slack ? -19 : -6, begin == 0 ? "start" : "end",
                       withThousands(end - begin), roleNames[role]);
  }
  for (std::size_t var = 0; var < size && left > 1; ++var)
    svg += fmt::format(R"(<text x=-5 y={:.1f} text-anchor=end dominant-baseline=middle>{}</text>)",
                       cell * (static_cast<double>(var) + 0.5), escaped(problem.variables[var].name));
  return fmt::format("<section><h2>Matrix{}</h2>{}</g></svg>\n<p class=quiet>Blue is negative and orange "
                     "positive. Darker is larger, from {:.6g} to {:.6g}."
                     "{}</p></section>\n",
                     explanation.compilation.parts.qubos().size() > 1 ? " of the largest part" : "", svg,
                     range.least, range.greatest,
                     cell < 1 ? "<br>Each pixel shows the largest of its coefficients." : "");
}

std::string spreadSection(const Explanation& explanation) {
  const CoefficientRange& range = explanation.size.range;
  if (range.greatest == 0) return {};
  const int lowest = std::ilogb(range.least), span = std::ilogb(range.greatest) - lowest + 1,
            step = (span + 15) / 16;
  std::vector<std::size_t> counts((span + step - 1) / step);
  for (const Term& term : explanation.largest.problem.objective.expanded().terms)
    if (const double value = term.coefficient.toDouble(); value != 0)
      ++counts[(std::ilogb(value) - lowest) / step];
  std::string html =
      "<section><h2>Coefficient sizes</h2><table><tr><th class=number>from<th class=number>terms<th>";
  for (int bin = 0; bin < static_cast<int>(counts.size()); ++bin)
    html += "<tr>" + numberCell(fmt::format("{:.7g}", std::ldexp(1, lowest + bin * step))) +
            barCell(counts[bin], *std::max_element(counts.begin(), counts.end()));
  return html + "</table></section>\n";
}

std::string passSection(const Report& report) {
  PassRecord most;
  for (const PassRecord& pass : report.passes)
    most = {{}, 0, std::max(most.variables, pass.variables), std::max(most.terms, pass.terms)};
  std::string html = "<section><h2>After each pass</h2><table><tr><th>pass<th class=number>variables<th><th "
                     "class=number>terms<th><th class=number>constraints";
  for (const PassRecord& pass : report.passes)
    html += "<tr><td>" + std::string(stageNames[pass.stage]) + barCell(pass.variables, most.variables) +
            barCell(pass.terms, most.terms) + numberCell(withThousands(pass.constraints));
  return html + "</table></section>\n";
}

std::string factSection(const Explanation& explanation) {
  std::string html =
      "<section><h2>Beside the textbook</h2><table><tr><th><th class=number>this<th class=number>-O0";
  for (const auto& [name, ours, baseline] : comparisonRows(explanation))
    html += "<tr><td>" + name + numberCell(ours) + numberCell(baseline);
  html += "</table>";
  const Report& report = explanation.compilation.report;
  for (const EncodingExplanation& encoding :
       std::span(explanation.encodings).first(std::min(explanation.encodings.size(), mostFamiliesShown)))
    html += fmt::format("<div class=quiet>{}: {}</div>", escaped(encoding.array), describe(encoding));
  for (const auto& [line, count] : explanation.auxiliaryLines)
    if (line != 0)
      html += fmt::format("<div class=quiet>{} for line {}</div>", counted(count, "auxiliary", "auxiliaries"),
                          line);
  for (const auto& [method, count] : explanation.auxiliaries)
    html +=
        fmt::format("<div class=quiet>{} by {}</div>", counted(count, "auxiliary", "auxiliaries"), method);
  for (const auto& [method, count] : report.presolved)
    html +=
        fmt::format("<div class=quiet>{} removed from the model by {}</div>", withThousands(count), method);
  for (const auto& [rule, count] : report.reductions)
    html += fmt::format("<div class=quiet>{} removed by {}</div>", withThousands(count), rule);
  return html + "</section>\n";
}

std::string constraintSection(std::span<const FamilyExplanation> families) {
  if (families.empty()) return {};
  std::string html = "<h2>Constraints</h2><table class=constraints><tr><th>constraint<th "
                     "class=number>count<th class=number>slack bits<th class=number>weight<th>rule<th>reason";
  for (const FamilyExplanation& family : families.first(std::min(families.size(), mostFamiliesShown))) {
    std::string head =
        fmt::format("<b>{}</b> <span class=quiet>line {}</span><br><code>{}</code>", escaped(family.name),
                    family.origin.place.line, escaped(trim(family.origin.text)));
    for (const PenaltyGroup& group : family.groups)
      html += fmt::format("\n<tr><td>{}{}{}{}<td>{}<td>{}", std::exchange(head, {}),
                          numberCell(withThousands(group.count)), numberCell(withThousands(group.slackBits)),
                          numberCell(weightsOf(group) + (provedWeightsOf(group).empty()
                                                             ? ""
                                                             : "<br><span class=quiet>proved " +
                                                                   provedWeightsOf(group) + "</span>")),
                          ruleNames[group.rule], escaped(group.reason));
    if (family.kept > 0)
      html += fmt::format("\n<tr><td>{}{}<td><td><td><td>The circuit's mixer keeps them.",
                          std::exchange(head, {}), numberCell(withThousands(family.kept)));
    if (family.dropped > 0)
      html += fmt::format("\n<tr><td>{}{}<td><td><td><td>No penalty: {}.", head,
                          numberCell(withThousands(family.dropped)), whyDropped);
  }
  html += "</table>\n";
  return families.size() > mostFamiliesShown
             ? html + fmt::format("<p>And {} more, which --json lists.</p>\n",
                                  withThousands(families.size() - mostFamiliesShown))
             : html;
}

} // namespace

std::string explanationHtml(const Explanation& explanation) {
  const ir::Qubo& model = explanation.largest;
  std::string html =
      fmt::format("<!doctype html>\n<html lang=en>\n<meta charset=utf-8>\n<meta name=viewport "
                  "content=\"width=device-width\">\n"
                  "<title>{0}</title>\n<style>{1}</style>\n<h1>{0}</h1>\n<p class=summary>{2}</p>\n",
                  escaped(model.source->file), style, escaped(summarize(explanation.compilation)));
  if (explanation.forecast)
    html += fmt::format("<p class=summary>{}</p>\n", escaped(describe(*explanation.forecast)));
  if (explanation.circuit)
    html += fmt::format("<p class=summary>{}</p>\n", escaped(describe(*explanation.circuit)));
  for (const Caveat& caveat : model.caveats)
    html += fmt::format("<p class=caveat>Not exact: {}.</p>\n", escaped(caveat.text));
  return html + "<div class=columns>\n" + matrixSection(explanation) + spreadSection(explanation) +
         passSection(explanation.compilation.report) + factSection(explanation) + "</div>\n" +
         constraintSection(explanation.families) + "</html>\n";
}

} // namespace quboc
