#include "frontend/data/file_readers.h"

#include "ir/support/scanner.h"

#include <cmath>

namespace quboc {
namespace {

/// The matrix of this many cities has 9 million entries.
constexpr std::int64_t mostCities = 3000;

struct Point {
  double x = 0, y = 0, z = 0;
};

double nearest(double value) { return std::floor(value + 0.5); }
double euclidean(Point a, Point b) {
  return std::sqrt((a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y) + (a.z - b.z) * (a.z - b.z));
}
double rounded(Point a, Point b) { return nearest(euclidean(a, b)); }
double roundedUp(Point a, Point b) { return std::ceil(euclidean(a, b)); }
double manhattan(Point a, Point b) {
  return nearest(std::abs(a.x - b.x) + std::abs(a.y - b.y) + std::abs(a.z - b.z));
}
double maximum(Point a, Point b) {
  return nearest(std::max({std::abs(a.x - b.x), std::abs(a.y - b.y), std::abs(a.z - b.z)}));
}
double pseudoEuclidean(Point a, Point b) {
  return std::ceil(std::sqrt(((a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y)) / 10));
}

double geographic(Point a, Point b) {
  // The format fixes these two values, and writes angles as degrees.minutes.
  constexpr double pi = 3.141592, radius = 6378.388;
  const auto radians = [](double angle) {
    return pi * (std::trunc(angle) + 5 * (angle - std::trunc(angle)) / 3) / 180;
  };
  const double q1 = std::cos(radians(a.y) - radians(b.y)), q2 = std::cos(radians(a.x) - radians(b.x)),
               q3 = std::cos(radians(a.x) + radians(b.x));
  return std::trunc(radius * std::acos(std::clamp(0.5 * ((1 + q1) * q2 - (1 - q1) * q3), -1.0, 1.0)) + 1);
}

struct Metric {
  std::string_view name;
  double (*distance)(Point, Point);
};

constexpr std::array<Metric, 9> metrics{{{"EUC_2D", rounded},
                                         {"EUC_3D", rounded},
                                         {"CEIL_2D", roundedUp},
                                         {"MAN_2D", manhattan},
                                         {"MAN_3D", manhattan},
                                         {"MAX_2D", maximum},
                                         {"MAX_3D", maximum},
                                         {"ATT", pseudoEuclidean},
                                         {"GEO", geographic}}};

/// Which entries of each row an explicit matrix lists. A triangle by columns is the other one by rows.
struct Layout {
  std::string_view name;
  bool below, diagonal, above;
};

constexpr std::array<Layout, 9> layouts{{{"FULL_MATRIX", true, true, true},
                                         {"UPPER_ROW", false, false, true},
                                         {"LOWER_ROW", true, false, false},
                                         {"UPPER_DIAG_ROW", false, true, true},
                                         {"LOWER_DIAG_ROW", true, true, false},
                                         {"UPPER_COL", true, false, false},
                                         {"LOWER_COL", false, false, true},
                                         {"UPPER_DIAG_COL", true, true, false},
                                         {"LOWER_DIAG_COL", false, true, true}}};

class TsplibReader {
public:
  explicit TsplibReader(const SourceFile& file) : file_(file), scanner_(file, "") {}

  TsplibData read() {
    TsplibData data;
    const auto lacksDistances = [&] { return data.distances.kind() == Json::Kind::Null; };
    while (scanner_.nextLine()) {
      const std::string_view line = trim(scanner_.line());
      const std::size_t split = std::min(line.find_first_of(": \t"), line.size());
      const std::string key = lowercase(line.substr(0, split));
      std::string_view value = trim(line.substr(split));
      if (value.starts_with(':')) value = trim(value.substr(1));
      if (key == "dimension")
        size_ = scanner_.integer(value, "the number of cities", 1, mostCities);
      else if (key == "type")
        repeatsSize_ = equalsIgnoringCase(value, "SOP");
      else if (key == "edge_weight_type")
        type_ = value;
      else if (key == "edge_weight_format")
        format_ = value;
      else if (key == "capacity")
        data.capacity = Json(scanner_.number(value, "the capacity"), file_.offsetOf(value));
      else if (key == "demand_section")
        data.demands = demands();
      else if (key == "node_coord_section" && lacksDistances() && !equalsIgnoringCase(type_, "EXPLICIT"))
        data.distances = finish(fromCoordinates());
      else if (key == "edge_weight_section" && lacksDistances())
        data.distances = finish(fromMatrix());
      else if (key == "tour_section" && lacksDistances())
        file_.fail(line, "this file holds a tour, not distances");
    }
    if (lacksDistances()) scanner_.expected(scanner_.line(), "NODE_COORD_SECTION or EDGE_WEIGHT_SECTION");
    return data;
  }

private:
  template <typename Table>
  const auto& choose(const Table& table, std::string_view key, std::string_view value) {
    if (size_ == 0) file_.fail(scanner_.line(), "DIMENSION must come before this section");
    if (value.empty()) file_.fail(scanner_.line(), fmt::format("{} must come before this section", key));
    std::vector<std::string> names;
    for (const auto& entry : table) {
      if (equalsIgnoringCase(entry.name, value)) return entry;
      names.emplace_back(entry.name);
    }
    file_.fail(value, fmt::format("the {} {} is not supported", key, quoteForMessage(value)),
               "supported are " + join(names, ", "));
  }

  std::vector<Number> fromCoordinates() {
    const Metric& metric = choose(metrics, "EDGE_WEIGHT_TYPE", type_);
    std::vector<std::optional<Point>> points(size_);
    const auto coordinate = [&] {
      const std::string_view word = scanner_.word();
      const double value = scanner_.number(word, "a coordinate").toDouble();
      if (std::abs(value) > 1e15)
        file_.fail(word, "this coordinate is too large to round distances to whole numbers");
      return value;
    };
    for (std::size_t count = 0; count < size_; ++count) {
      scanner_.nextLine();
      const std::string_view word = scanner_.word();
      const std::string what = fmt::format("the number of a city ({} of {} are read)", count, size_);
      std::optional<Point>& point =
          points[scanner_.integer(word, what, 1, static_cast<std::int64_t>(size_)) - 1];
      if (point) file_.fail(word, fmt::format("city {} is listed twice", word));
      point = Point{coordinate(), coordinate(), metric.name.ends_with("3D") ? coordinate() : 0};
      scanner_.expectLineEnd();
    }
    std::vector<Number> distances;
    for (const auto& a : points)
      for (const auto& b : points)
        distances.emplace_back(&a == &b ? 0 : static_cast<std::int64_t>(metric.distance(*a, *b)));
    return distances;
  }

  std::vector<Number> fromMatrix() {
    const Layout& layout = choose(layouts, "EDGE_WEIGHT_FORMAT", format_);
    std::vector<Number> distances(size_ * size_);
    scanner_.word();
    if (scanner_.rest() == ":") scanner_.word();
    // Only some files of sequential ordering do, and a matrix starts with 0.
    if (Scanner ahead = scanner_;
        repeatsSize_ && parseInteger(ahead.anyWord()) == static_cast<std::int64_t>(size_))
      scanner_.anyWord();
    for (std::size_t row = 0; row < size_; ++row) {
      for (std::size_t column = 0; column < size_; ++column) {
        if (!(column < row ? layout.below : column == row ? layout.diagonal : layout.above)) continue;
        distances[row * size_ + column] = scanner_.number(scanner_.anyWord(), "a further distance");
        if (layout.below != layout.above) distances[column * size_ + row] = distances[row * size_ + column];
      }
    }
    return distances;
  }

  Json demands() {
    Json byCity(Json::Kind::Object, file_.offsetOf(scanner_.line()));
    for (Scanner ahead = scanner_; ahead.nextLine() && isDigit(ahead.rest()[0]); scanner_.nextLine()) {
      const std::string_view city = ahead.word(), demand = ahead.word();
      byCity.appendKey(
          Json(Number(ahead.integer(city, "the number of a city", 1, mostCities)), file_.offsetOf(city)));
      byCity.append(Json(ahead.number(demand, "a demand"), file_.offsetOf(demand)));
    }
    return byCity;
  }

  Json finish(std::vector<Number> distances) {
    if (const std::string_view next = Scanner(scanner_).anyWord(); numberAt(file_, next))
      file_.fail(next, fmt::format("there is more data than DIMENSION {} calls for", size_));
    Json matrix(Json::Kind::List, 0);
    for (std::size_t row = 0; row < size_; ++row) {
      Json entries(Json::Kind::List, 0);
      for (std::size_t column = 0; column < size_; ++column)
        entries.append(Json(std::move(distances[row * size_ + column]), 0));
      matrix.append(std::move(entries));
    }
    return matrix;
  }

  const SourceFile& file_;
  Scanner scanner_;
  std::size_t size_ = 0;
  bool repeatsSize_ = false;
  std::string_view type_, format_;
};

} // namespace

TsplibData readTsplib(const SourceFile& file) { return TsplibReader(file).read(); }

} // namespace quboc
