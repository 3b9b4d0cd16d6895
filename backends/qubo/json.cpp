// The compiled file. frontend/formats/compiled.cpp reads it back.

#include "backends/qubo/json_text.h"
#include "ir/analysis/native_rows.h"
#include "ir/row_list.h"
#include "ir/text/text.h"

namespace quboc {
namespace {

/// With every digit that a decimal can hold.
Output& writeInFull(const Number& value, Output& out) {
  return value.isSmall() ? out << value : out << value.decimal();
}

void writeDecodeMap(const ir::Qubo& model, Output& out) {
  out << '{';
  const char* separator = "\n    ";
  for (Var var = 0; var < model.decoder.size(); ++var) {
    if (model.source->variables[var].domain == Domain::Derived) continue;
    const Variable& variable = model.source->variables[var];
    Decoder::Value value = model.decoder[var];
    Polynomial real;
    if (variable.isReal()) {
      real.add(value.terms, variable.values->step);
      value = {value.constant * variable.values->step, real.terms};
    }
    out << std::exchange(separator, ",\n    ") << jsonQuoted(variable.name) << ": {\"constant\": ";
    writeInFull(value.constant, out) << ", \"terms\": ";
    out.list(value.terms.size(), [&](std::size_t k, Output& block) {
      writeInFull(value.terms[k].coefficient, block << '[' << value.terms[k].monomial.first() << ", ") << ']';
    });
    if (variable.isReal()) writeInFull(variable.values->step, out << ", \"step\": ");
    if (variable.values && variable.values->members)
      out << ", \"members\": [" << join(*variable.values->members, ", ") << ']';
    out << '}';
  }
  out << '}';
}

void writeRowName(const Family& family, std::string_view label, Output& out) {
  if (label.empty() || needsJsonEscape(family.name) || needsJsonEscape(label))
    out << jsonQuoted(family.rowName(label));
  else
    out << '"' << family.name << '[' << label << "]\"";
}

void writePenalties(const ir::Qubo& model, const RowList& penalties, Output& out) {
  const Number unit = model.scale / model.deviceFactor;
  penalties.writeEach(0, penalties.size(), out << '[',
                      [&](const RowList::Entry& entry, std::size_t index, Output& block) {
                        if (index > 0) block << ',';
                        const Row& row = entry.row;
                        block << "\n    {\"constraint\": ";
                        writeRowName(model.problem.constraints.families[row.family], entry.label, block);
                        block << ", \"weight\": " << (unit == 1 ? row.weight : row.weight / unit);
                        if (!model.proof.isEmpty()) {
                          const Number proved = leastWeightAbove(entry.certificate.bound);
                          block << ", \"proved\": " << (unit == 1 ? proved : proved / unit);
                        }
                        block << ", \"rule\": \"" << ruleNames[row.rule] << "\", \"slack\": " << row.slackBits
                              << ", \"form\": \"" << formNames[row.form] << "\"}";
                      });
  out << ']';
}

/// Of a target that enforces the other rows itself.
void writePenalizedEqualities(const ir::Qubo& model, Output& out) {
  const NativeRows rows(model, model.hasRun(Stage::Group), model.hasRun(Stage::Weigh));
  out.list(rows.penalized.size(), [&](std::size_t index, Output& block) {
    const Row& row = *rows.penalized[index];
    block << "\n    {\"constraint\": " << jsonQuoted(rows.problem().constraints.name(row))
          << ", \"weight\": " << row.weight / model.scale << ", \"rule\": \"" << ruleNames[row.rule]
          << "\", \"slack\": 0, \"form\": \"square\"}";
  });
}

void writeStrings(const std::vector<std::string>& texts, Output& out) {
  out.list(texts.size(), [&](std::size_t index, Output& block) { block << jsonQuoted(texts[index]); });
}

void writeMixer(std::span<const MixerGroup> groups, Output& out) {
  const auto writeLiterals = [](std::span<const Literal> literals, Output& to) {
    to.list(literals.size(), [&](std::size_t k, Output& block) {
      block << '[' << literals[k].var << (literals[k].negated ? ", 0]" : ", 1]");
    });
  };
  out.list(groups.size(), [&](std::size_t index, Output& block) {
    const MixerGroup& group = groups[index];
    writeStrings(group.rows,
                 block << "\n    {\"kind\": \"" << mixerGroupNames[group.kind] << "\", \"keeps\": ");
    writeLiterals(group.literals, block << ", \"literals\": ");
    if (group.kind == MixerGroup::Count)
      block << ", \"lower\": " << group.lower << ", \"upper\": " << group.upper;
    if (group.kind == MixerGroup::Conflicts)
      (block << ", \"conflicts\": ").list(group.conflicts.size(), [&](std::size_t k, Output& pair) {
        writeLiterals(group.conflicts[k], pair);
      });
    block << '}';
  });
}

void writeOptions(const OptionRecord& options, Output& out) {
  std::vector<std::string> members;
  for (const auto& [name, value] : options) members.push_back(jsonQuoted(name) + ": " + jsonQuoted(value));
  out << ", \"options\": {" << join(members, ", ") << '}';
}

void writeCertificates(const Proof& proof, const RowList& penalties, Output& out) {
  const auto writeExact = [](const Number& value, Output& block) {
    value.isSmall() ? block << value : block << jsonQuoted(value.str());
  };
  out << ",\n    \"certificates\": {\"rules\": ";
  out.list(penalties.size(), [&](std::size_t row, Output& block) {
    block << static_cast<int>(penalties.certificate(row).rule);
  });
  out << ", \"bounds\": ";
  out.list(penalties.size(),
           [&](std::size_t row, Output& block) { writeExact(penalties.certificate(row).bound, block); });
  if (proof.gap) {
    const std::array values{proof.gap->upper, proof.gap->lower, proof.gap->plainLower};
    out << ", \"gap\": ";
    out.list(values.size(), [&](std::size_t k, Output& block) { writeExact(values[k], block); });
  }
  out << '}';
}

/// What only quboc needs, to open the file again.
void writeDetails(const ir::Qubo& model, const RowList& penalties, Output& out) {
  const Variables variables = model.problem.variables;
  out << "{\"file\": " << jsonQuoted(model.source->file) << ", \"passes\": ";
  writeStrings(model.passesDone.names(), out);
  if (model.options && !model.isExact()) {
    out << ", \"caveats\": ";
    out.list(model.caveats.size(),
             [&](std::size_t k, Output& block) { block << jsonQuoted(caveatNames[model.caveats[k].kind]); });
  }
  if (model.options) writeOptions(*model.options, out);
  if (!model.proof.isEmpty()) writeCertificates(model.proof, penalties, out);
  out.print(",\n    \"scale\": \"{}\", \"device_factor\": \"{}\", \"objective_error\": \"{}\", \"removed\": "
            "[{}, {}, {}],\n    \"roles\": ",
            model.scale.str(), model.deviceFactor.str(), model.objectiveError.str(), model.removed[0],
            model.removed[1], model.removed[2]);
  out.list(variables.size(),
           [&](std::size_t var, Output& block) { block << static_cast<int>(variables[var].role); });
  out << ",\n    \"lines\": ";
  out.list(variables.size(), [&](std::size_t var, Output& block) { block << variables[var].line; });
  const std::vector<Family>& families = model.problem.constraints.families;
  out << ",\n    \"families\": ";
  out.list(families.size(), [&](std::size_t index, Output& block) {
    const Origin& origin = families[index].origin;
    block.print("\n      {{\"name\": {}, \"line\": {}, \"column\": {}, \"text\": {}, \"penalties\": {}}}",
                jsonQuoted(families[index].name), origin.place.line, origin.place.column,
                jsonQuoted(origin.text), penalties.sizeOf(index));
  });
  out << '}';
}

/// As one string.
void writeIrText(llvm::function_ref<void(Output&)> print, Output& out) {
  Output escaping(
      [&](std::string_view text) {
        // IR text holds no control character but the line end, and seldom a quote.
        const bool plain =
            text.find('"') == std::string_view::npos && text.find('\\') == std::string_view::npos;
        while (!text.empty()) {
          const std::size_t stop = plain ? text.find('\n') : text.find_first_of("\n\"\\");
          out << text.substr(0, stop);
          if (stop == std::string_view::npos) break;
          out << '\\' << (text[stop] == '\n' ? 'n' : text[stop]);
          text.remove_prefix(stop + 1);
        }
      },
      out.threads());
  out << '"';
  print(escaping);
  escaping.flush();
  out << '"';
}

} // namespace

void writeJson(Emission& emission) {
  const ir::Qubo& model = emission.model;
  Output& out = emission.out;
  const bool isQubo = !model.holdsConstraints() && emission.energy().higher().empty();
  out << "{\n  \"format\": \"quboc\", \"version\": "
      << (isQubo && !model.isForMachine() && versionOf(model.passesDone) < 4 ? 1 : jsonVersion)
      << ",\n  \"vartype\": \""
      << (emission.overSpins()    ? "spin"
          : model.keepsIntegers() ? "integer"
                                  : "binary")
      << "\",\n  \"variables\": ";
  writeNames(emission.variables(), out);
  if (model.hasRun(Stage::Reference)) out << ",\n  \"reference_spin\": " << emission.variables().size() - 1;
  out << ",\n  \"offset\": " << emission.energy().constant();
  if (isQubo) {
    writeNumbers(denseLinear(model), out << ",\n  \"linear\": ");
    out << ",\n  \"quadratic\": {\n    ";
    writeCouplings(emission, {"i", "j", "value"});
    out << '}';
  }
  out << ",\n  \"sense\": \"" << senseNames[model.source->sense] << "\", \"scale\": " << model.scale
      << ", \"exact\": " << (model.isExact() ? "true" : "false") << ", \"keep\": \"" << keepNames[model.keep]
      << "\",\n  \"caveats\": ";
  out.list(model.caveats.size(),
           [&](std::size_t k, Output& block) { block << jsonQuoted(model.caveats[k].text); });
  out << ", \"objective_error\": " << model.objectiveError << ", \"device_factor\": " << model.deviceFactor;
  if (model.run.count > 1)
    out.print(",\n  \"run\": {{\"index\": {}, \"of\": {}}}", model.run.index, model.run.count);
  if (model.component.count > 1)
    out.print(",\n  \"component\": {{\"index\": {}, \"of\": {}}}", model.component.index,
              model.component.count);
  out << ",\n  \"decode\": ";
  writeDecodeMap(model, out);
  out << ",\n  \"penalties\": ";
  const RowList penalties = RowList::penaltiesOf(model);
  model.holdsConstraints() ? writePenalizedEqualities(model, out) : writePenalties(model, penalties, out);
  if (!model.mixer.empty()) writeMixer(model.mixer, out << ",\n  \"mixer\": ");
  out.print(",\n  \"counts\": {{\"model\": {}, \"slack\": {}, \"auxiliary\": {}, \"removed\": {}}},",
            model.countOf(Role::Model), model.countOf(Role::Slack), model.countOf(Role::Auxiliary),
            model.removedCount());
  if (isQubo) {
    writeDetails(model, penalties, out << "\n  \"details\": ");
    writeIrText([&](Output& text) { printSource(*model.source, text); }, out << ",\n  \"source\": ");
  } else {
    writeIrText([&](Output& text) { printModel(model, text); }, out << "\n  \"ir\": ");
  }
  out << "\n}\n";
}

} // namespace quboc
