// Opens a compiled file again, whole. Writing what it reads gives the same bytes.

#include "frontend/formats/readers.h"
#include "ir/first_release.h"
#include "ir/support/json.h"
#include "ir/text/lexer.h"
#include "ir/text/text.h"
#include "ir/verifier.h"

#include <llvm/ADT/StringMap.h>

namespace quboc {
namespace {

class CompiledReader {
public:
  explicit CompiledReader(const SourceFile& file) : file_(file), json_{file}, root_(parseJson(file)) {}

  ir::Qubo read() {
    checkVersion();
    // A model that is no QUBO is there whole, as IR.
    if (const Json* text = root_.find("ir"))
      return parseModel(SourceFile(file_.name() + " (its \"ir\")", std::string(json_.text(*text))));
    const Json& details = at("details");
    for (const Json& pass : json_.list(json_.member(details, "passes")))
      model_.passesDone.insert(json_.text(pass));
    model_.keep = choice(at("keep"), keepNames);
    model_.scale = exact(json_.member(details, "scale"));
    model_.deviceFactor = exact(json_.member(details, "device_factor"));
    model_.objectiveError = exact(json_.member(details, "objective_error"));
    readCaveats(details.find("caveats"));
    const std::span<const Json> removed = json_.list(json_.member(details, "removed"), model_.removed.size());
    for (std::size_t role = 0; role < removed.size(); ++role) model_.removed[role] = count(removed[role]);
    model_.run = part(root_.find("run"));
    model_.component = part(root_.find("component"));
    readVariables(details);
    readEnergy();
    readSource();
    readPenalties(details);
    if (const Json* mixer = root_.find("mixer"))
      for (const Json& group : json_.list(*mixer)) readMixerGroup(group);
    if (const Json* options = details.find("options")) readOptions(*options);
    if (const Json* certificates = details.find("certificates")) readCertificates(*certificates);
    if (const std::string flaw = findFlaw(model_); !flaw.empty())
      file_.fail(root_.offset(), "this compiled file is damaged: " + flaw);
    return std::move(model_);
  }

private:
  [[nodiscard]] const Json& at(std::string_view key) const { return json_.member(root_, key); }
  [[nodiscard]] std::uint32_t count(const Json& value) const {
    return static_cast<std::uint32_t>(json_.index(value, UINT32_MAX));
  }

  template <typename Enum, std::size_t size>
  Enum choice(const Json& value, const EnumNames<Enum, size>& names) const {
    if (const std::optional<Enum> found = names.find(json_.text(value))) return *found;
    file_.fail(value.offset(), "expected one of " + join(names.all(), ", "));
  }

  /// A number that a double may not hold, written as in the IR.
  [[nodiscard]] Number exact(const Json& value) const {
    if (value.kind() == Json::Kind::Number) return value.number();
    const SourceFile text(file_.name(), std::string(json_.text(value)));
    return IrLexer(text).number();
  }

  /// A coefficient that is no integer was written as the shortest text of a double, and stands for that
  /// double.
  [[nodiscard]] Number coefficient(const Json& value) const {
    const Number& number = json_.number(value);
    return number.isSmall() ? number : Number::exactly(number.toDouble());
  }

  [[nodiscard]] Part part(const Json* value) const {
    return value == nullptr ? Part()
                            : Part{count(json_.member(*value, "index")), count(json_.member(*value, "of"))};
  }

  void checkVersion() const {
    const Json* format = root_.find("format");
    if (format == nullptr || format->text() != "quboc")
      file_.fail(root_.offset(), "this JSON file was not compiled by quboc",
                 "the model comes first, and its data after it");
    if (const Json& version = at("version"); json_.number(version) > jsonVersion)
      file_.fail(version.offset(),
                 fmt::format("this is version {} of the compiled file, and this quboc reads up to version {}",
                             version.number().str(), jsonVersion),
                 "use a newer quboc");
  }

  void readVariables(const Json& details) {
    const Domain domain = choice(at("vartype"), EnumNames<Domain, 2>{{"binary", "spin"}});
    const std::span<const Json> names = json_.list(at("variables"));
    const std::span<const Json> roles = json_.list(json_.member(details, "roles"), names.size());
    const std::span<const Json> lines = json_.list(json_.member(details, "lines"), names.size());
    for (std::size_t var = 0; var < names.size(); ++var)
      model_.problem.add({.name = std::string(json_.text(names[var])),
                          .domain = domain,
                          .role = static_cast<Role>(json_.index(roles[var], 3)),
                          .line = count(lines[var])});
  }

  void readEnergy() {
    const std::size_t size = model_.problem.variables.size();
    Polynomial& energy = model_.problem.objective.flatten();
    energy.constant = coefficient(at("offset"));
    const std::span<const Json> linear = json_.list(at("linear"), size);
    for (Var var = 0; var < size; ++var) energy.add(Monomial(var), coefficient(linear[var]));
    const std::span<const Json> values = json_.list(json_.member(at("quadratic"), "value"));
    const std::span<const Json> rows = json_.list(json_.member(at("quadratic"), "i"), values.size());
    const std::span<const Json> columns = json_.list(json_.member(at("quadratic"), "j"), values.size());
    for (std::size_t k = 0; k < values.size(); ++k) {
      const auto column = static_cast<Var>(json_.index(columns[k], size));
      energy.add(Monomial(static_cast<Var>(json_.index(rows[k], column)), column), coefficient(values[k]));
    }
    normalize(energy);
  }

  void readSource() {
    const std::string_view text = json_.text(at("source"));
    Source source = parseSource(SourceFile(file_.name() + " (its \"source\")", std::string(text)));
    source.file = json_.text(json_.member(at("details"), "file"));
    model_.source = std::make_shared<Source>(std::move(source));
    model_.problem.objectiveOrigin = model_.source->objectiveOrigin;
    const Json& decode = json_.expect(at("decode"), Json::Kind::Object);
    llvm::StringMap<const Json*> entries;
    for (std::size_t item = 0; item < decode.keys().size(); ++item)
      entries[decode.keys()[item].text()] = &decode.items()[item];
    for (const Variable& variable : model_.source->variables) {
      Polynomial value;
      if (variable.domain == Domain::Derived) {
        model_.decoder.add(value);
        continue;
      }
      const Json* entry = entries.lookup(variable.name);
      if (entry == nullptr)
        file_.fail(decode.offset(), "the decode map lacks " + quoteForMessage(variable.name));
      value.constant = json_.number(json_.member(*entry, "constant"));
      for (const Json& term : json_.list(json_.member(*entry, "terms")))
        value.add(
            Monomial(static_cast<Var>(json_.index(json_.list(term, 2)[0], model_.problem.variables.size()))),
            json_.number(term.items()[1]));
      // A real is written in its own units, and is a whole number of steps, or over spins of half steps.
      if (variable.isReal()) {
        const auto inSteps = [&](Number& number) {
          number = (2 * number / variable.values->step).round() / 2;
        };
        inSteps(value.constant);
        for (Term& term : value.terms) inSteps(term.coefficient);
      }
      normalize(value);
      model_.decoder.add(value);
    }
  }

  void readPenalties(const Json& details) {
    Constraints& constraints = model_.problem.constraints;
    std::span<const Json> rest = json_.list(at("penalties"));
    for (const Json& entry : json_.list(json_.member(details, "families"))) {
      Family& family = constraints.families.emplace_back();
      family.name = json_.text(json_.member(entry, "name"));
      family.origin = {{count(json_.member(entry, "line")), count(json_.member(entry, "column"))},
                       std::string(json_.text(json_.member(entry, "text")))};
      const std::size_t size = json_.index(json_.member(entry, "penalties"), rest.size() + 1);
      for (const Json& penalty : rest.first(size)) {
        std::string_view label = json_.text(json_.member(penalty, "constraint"));
        label = label.size() > family.name.size() + 1
                    ? label.substr(family.name.size() + 1, label.size() - family.name.size() - 2)
                    : "";
        Row& row = constraints.add(label, {}, 0, 0);
        row.weight =
            (json_.number(json_.member(penalty, "weight")) * model_.scale / model_.deviceFactor).round();
        row.rule = choice(json_.member(penalty, "rule"), ruleNames);
        row.form = choice(json_.member(penalty, "form"), formNames);
        row.slackBits = count(json_.member(penalty, "slack"));
      }
      rest = rest.subspan(size);
    }
    model_.penalties = constraints.takeRows();
  }

  void readMixerGroup(const Json& entry) {
    const auto literalOf = [&](const Json& pair) {
      return Literal{static_cast<Var>(json_.index(json_.list(pair, 2)[0], model_.problem.variables.size())),
                     json_.index(pair.items()[1], 2) == 0};
    };
    MixerGroup& group =
        model_.mixer.emplace_back(MixerGroup{choice(json_.member(entry, "kind"), mixerGroupNames), {}});
    for (const Json& row : json_.list(json_.member(entry, "keeps"))) group.rows.emplace_back(json_.text(row));
    for (const Json& pair : json_.list(json_.member(entry, "literals")))
      group.literals.push_back(literalOf(pair));
    if (group.kind == MixerGroup::Count) {
      group.lower = count(json_.member(entry, "lower"));
      group.upper = count(json_.member(entry, "upper"));
    }
    if (group.kind == MixerGroup::Conflicts)
      for (const Json& ends : json_.list(json_.member(entry, "conflicts")))
        group.conflicts.push_back({literalOf(json_.list(ends, 2)[0]), literalOf(ends.items()[1])});
  }

  void readCaveats(const Json* kinds) {
    for (const Json& text : json_.list(at("caveats"))) {
      const std::size_t index = model_.caveats.size();
      model_.caveats.push_back(
          kinds != nullptr && index < json_.list(*kinds).size()
              ? Caveat{choice(kinds->items()[index], caveatNames), std::string(json_.text(text))}
              : first_release::caveatOf(json_.text(text)));
    }
  }

  void readOptions(const Json& options) {
    model_.options.emplace();
    for (std::size_t item = 0; item < json_.expect(options, Json::Kind::Object).keys().size(); ++item)
      model_.options->emplace_back(options.keys()[item].text(), json_.text(options.items()[item]));
  }

  void readCertificates(const Json& certificates) {
    const std::size_t size = model_.penalties.rowCount();
    const std::span<const Json> rules = json_.list(json_.member(certificates, "rules"), size),
                                bounds = json_.list(json_.member(certificates, "bounds"), size);
    for (std::size_t row = 0; row < size; ++row)
      model_.proof.certificates.push_back(
          {exact(bounds[row]), static_cast<Rule>(json_.index(rules[row], std::size(ruleNames.names)))});
    if (const Json* gap = certificates.find("gap")) {
      const std::span<const Json> values = json_.list(*gap, 3);
      model_.proof.gap = Gap{exact(values[0]), exact(values[1]), exact(values[2])};
    }
  }

  const SourceFile& file_;
  JsonChecker json_;
  Json root_;
  ir::Qubo model_;
};

} // namespace

ir::Qubo readCompiled(const SourceFile& file) { return CompiledReader(file).read(); }

} // namespace quboc
