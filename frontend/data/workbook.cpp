// An .xlsx file is a zip archive of XML parts (ECMA-376).

#include "frontend/data/cell_format.h"
#include "frontend/data/file_readers.h"
#include "frontend/data/xml.h"
#include "ir/support/limits.h"
#include "ir/support/text.h"
#include "ir/support/unpack.h"

#include <llvm/Support/ConvertUTF.h>

#include <charconv>
#include <map>

namespace quboc {
namespace {

/// Both count from 1.
struct Address {
  std::uint32_t row = 0, column = 0;

  static Address parse(std::string_view text) {
    Address address;
    std::size_t letters = 0;
    for (; letters < std::min<std::size_t>(text.size(), 3) && isLetter(text[letters]); ++letters)
      address.column = 26 * address.column + (text[letters] & 0x1F);
    const std::int64_t row = parseInteger(text.substr(letters)).value_or(0);
    if (row < 1 || row > INT32_MAX) fault("{} is not the address of a cell", quoteForMessage(text));
    address.row = static_cast<std::uint32_t>(row);
    return address;
  }
  [[nodiscard]] std::string text() const {
    std::string letters;
    for (std::uint32_t rest = column; rest > 0; rest = (rest - 1) / 26)
      letters.insert(letters.begin(), static_cast<char>('A' + (rest - 1) % 26));
    return letters + std::to_string(row);
  }
};

/// Gathers a string from its runs, without the phonetic ones.
class RichText {
public:
  void open(std::string_view name) { isPhonetic_ = isPhonetic_ || name == "rPh"; }
  void close(std::string_view name, std::string_view text) {
    if (name == "rPh") isPhonetic_ = false;
    if (name == "t" && !isPhonetic_) text_ += text;
  }
  std::string take() { return unescaped(std::exchange(text_, {})); }

  /// `_x000D_` stands for that character.
  static std::string unescaped(std::string text) {
    constexpr std::size_t length = 7;
    for (std::size_t at = 0; (at = text.find("_x", at)) != std::string::npos && at + length <= text.size();
         ++at) {
      unsigned code = 0;
      std::array<char, UNI_MAX_UTF8_BYTES_PER_CODE_POINT> bytes{};
      char* end = bytes.data();
      const char* const last = &text[at + length - 1];
      if (*last == '_' && std::from_chars(&text[at + 2], last, code, 16).ptr == last && code != 0 &&
          llvm::ConvertCodePointToUTF8(code, end))
        text.replace(at, length, bytes.data(), end - bytes.data());
    }
    std::erase(text, '\r');
    return withoutBlanks(text);
  }

private:
  std::string text_;
  bool isPhonetic_ = false;
};

class WorkbookReader {
public:
  WorkbookReader(const std::string& name, std::string_view bytes, std::deque<SourceFile>& files)
      : name_(name), archive_(bytes), files_(files) {}

  std::vector<Sheet> read() {
    if (archive_.read("META-INF/manifest.xml"))
      fault("quboc does not read OpenDocument files; save it as .xlsx");
    std::string main;
    for (const Link& link : linksOf(""))
      if (link.type == "officeDocument") main = link.part;
    if (main.ends_with(".bin")) fault("quboc does not read .xlsb workbooks; save it as .xlsx");
    if (main.empty()) fault("this is an archive, and no .xlsx workbook; unpack it first");
    std::vector<std::pair<std::string, std::string>> listed;
    readXml(part(main), [&](const XmlElement& element) {
      if (element.name == "workbookPr")
        countsFrom1904_ = element["date1904"] == "1" || element["date1904"] == "true";
      if (element.name == "calcPr")
        isUncalculated_ = element["fullCalcOnLoad"] == "1" || element["fullCalcOnLoad"] == "true";
      if (element.name == "sheet") listed.emplace_back(element["name"], element["id"]);
    });
    std::map<std::string, std::string> worksheets;
    for (const Link& link : linksOf(main)) {
      if (link.type == "sharedStrings") readStrings(part(link.part));
      if (link.type == "styles") readStyles(part(link.part));
      if (link.type == "worksheet") worksheets[link.id] = link.part;
    }
    std::vector<Sheet> sheets;
    for (const auto& [title, id] : listed)
      if (worksheets.contains(id) && readCells(part(worksheets[id]))) sheets.push_back(makeSheet(title));
    if (sheets.empty()) fault("this file has no sheet with any cells");
    return sheets;
  }

private:
  struct Link {
    std::string id, type, part;
  };

  std::string part(const std::string& path) {
    std::optional<std::string> text = archive_.read(path);
    if (!text) fault("this workbook is damaged: it lacks {}", quoteForMessage(path));
    return std::move(*text);
  }

  std::vector<Link> linksOf(const std::string& path) {
    const std::string folder = path.substr(0, path.rfind('/') + 1);
    const std::optional<std::string> xml =
        archive_.read(folder + "_rels/" + path.substr(folder.size()) + ".rels");
    std::vector<Link> links;
    if (!xml) return links;
    readXml(*xml, [&](const XmlElement& element) {
      const std::string type(element["Type"]), target(element["Target"]);
      links.push_back({std::string(element["Id"]), type.substr(type.rfind('/') + 1),
                       target.starts_with('/') ? target.substr(1) : folder + target});
    });
    return links;
  }

  void readStrings(std::string_view xml) {
    RichText text;
    readXml(
        xml, [&](const XmlElement& element) { text.open(element.name); },
        [&](std::string_view name, std::string_view content) {
          text.close(name, content);
          if (name == "si") strings_.push_back(text.take());
          checkCellCount(strings_.size());
        });
  }

  void readStyles(std::string_view xml) {
    std::map<std::int64_t, CellFormat> custom;
    bool isInCellStyles = false;
    readXml(
        xml,
        [&](const XmlElement& element) {
          const std::int64_t id = parseInteger(element["numFmtId"]).value_or(0);
          if (element.name == "cellXfs") isInCellStyles = true;
          if (element.name == "numFmt") custom.try_emplace(id, id, element["formatCode"]);
          if (element.name == "xf" && isInCellStyles)
            formats_.push_back(custom.contains(id) ? custom[id] : CellFormat(id, {}));
          checkCellCount(formats_.size());
        },
        [&](std::string_view name, std::string_view /*text*/) {
          isInCellStyles = isInCellStyles && name != "cellXfs";
        });
  }

  /// One `c` element.
  struct StoredCell {
    std::string type;
    std::size_t style = 0;
    std::string value = {};
    std::optional<std::string> formula = {};
  };

  [[nodiscard]] SheetCell interpret(const StoredCell& stored) const {
    const std::string_view value = trim(stored.value);
    if (stored.formula && ((value.empty() && stored.type != "str") || (value == "0" && isUncalculated_)))
      return {"=" + *stored.formula, 0, SheetCell::Kind::Unknown};
    if (value.empty()) return {};
    if (stored.type == "s") {
      const auto index = static_cast<std::size_t>(parseInteger(value).value_or(-1));
      if (index >= strings_.size()) fault("this workbook is damaged: a cell refers to no string");
      return {strings_[index]};
    }
    if (stored.type == "b") return {value == "0" ? "FALSE" : "TRUE"};
    if (stored.type == "e") return {std::string(value), 0, SheetCell::Kind::Unknown};
    if (!stored.type.empty() && stored.type != "n") return {RichText::unescaped(stored.value)};
    return (stored.style < formats_.size() ? formats_[stored.style] : CellFormat())
        .cell(value, countsFrom1904_);
  }

  /// False if the sheet is empty.
  bool readCells(std::string_view xml) {
    cells_.clear();
    Address at;
    StoredCell stored;
    RichText inlined;
    const auto open = [&](const XmlElement& element) {
      inlined.open(element.name);
      if (element.name == "row")
        at = element["r"].empty() ? Address{at.row + 1, 0} : Address::parse(element["r"]);
      if (element.name != "c") return;
      at = element["r"].empty() ? Address{at.row, at.column + 1} : Address::parse(element["r"]);
      stored = {std::string(element["t"]), static_cast<std::size_t>(parseInteger(element["s"]).value_or(0))};
    };
    readXml(xml, open, [&](std::string_view name, std::string_view text) {
      inlined.close(name, text);
      if (name == "v") stored.value = text;
      if (name == "f") stored.formula = text;
      if (name != "c") return;
      SheetCell cell = stored.type == "inlineStr" ? SheetCell{inlined.take()} : interpret(stored);
      // Shared strings can repeat a long text in every cell.
      if ((textBytes_ += cell.text.size()) > limits::unpackedBytes)
        fault("the cells of this workbook hold more than the limit of {} MB", limits::unpackedBytes >> 20);
      if (!cell.text.empty()) cells_.emplace_back(at, std::move(cell));
      checkCellCount(cellCount_ + cells_.size());
    });
    return !cells_.empty();
  }

  [[nodiscard]] std::vector<std::uint32_t> usedLines(std::uint32_t Address::*line) const {
    std::vector<std::uint32_t> used;
    used.reserve(cells_.size());
    for (const auto& [address, cell] : cells_) used.push_back(address.*line);
    std::ranges::sort(used);
    used.erase(std::unique(used.begin(), used.end()), used.end());
    return used;
  }

  /// A cell's offset counts from 1 through the rows and columns that are in use.
  Sheet makeSheet(const std::string& title) {
    const std::vector<std::uint32_t> rows = usedLines(&Address::row), columns = usedLines(&Address::column);
    checkCellCount(cellCount_ += rows.size() * columns.size());
    std::vector<SheetRow> grid(rows.size(), SheetRow(columns.size()));
    for (auto& [address, cell] : cells_)
      grid[std::ranges::lower_bound(rows, address.row) - rows.begin()]
          [std::ranges::lower_bound(columns, address.column) - columns.begin()] = std::move(cell);
    std::size_t offset = 0;
    for (SheetRow& row : grid)
      for (SheetCell& cell : row) cell.offset = ++offset;
    SourceFile& file = files_.emplace_back(fmt::format("{}[{}]", name_, title), "");
    const auto addressAt = [rows, columns](std::size_t at) {
      return Address{rows[(at - 1) / columns.size()], columns[(at - 1) % columns.size()]};
    };
    file.subscriptAt = [addressAt](std::size_t at) { return at == 0 ? "" : "!" + addressAt(at).text(); };
    file.cellAt = [addressAt, workbook = name_, title](std::size_t at) {
      return WorkbookCell{workbook, title, {addressAt(at).row, addressAt(at).column}};
    };
    Sheet sheet(file, std::move(grid));
    sheet.title = title;
    return sheet;
  }

  const std::string& name_;
  ZipArchive archive_;
  std::deque<SourceFile>& files_;
  std::vector<std::string> strings_;
  std::vector<CellFormat> formats_;
  std::vector<std::pair<Address, SheetCell>> cells_;
  std::size_t cellCount_ = 0, textBytes_ = 0;
  bool countsFrom1904_ = false;
  /// A library that writes formulas stores 0 for them, and asks the spreadsheet to work them out.
  bool isUncalculated_ = false;
};

} // namespace

std::vector<Sheet> readWorkbook(const std::string& name, std::string_view bytes,
                                std::deque<SourceFile>& files) try {
  return WorkbookReader(name, bytes, files).read();
} catch (const Fault& problem) {
  refuseFile(name, problem.what());
}

} // namespace quboc
