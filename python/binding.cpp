// The C++ API as the module quboc._core, which the Python package wraps.

#include "driver/objects.h"
#include "ir/support/large_vector.h"
#include "passes/common/option_table.h"
#include "python/interruptible.h"
#include "quboc/check.h"
#include "quboc/quboc.h"

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/function.h>
#include <nanobind/stl/map.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include <atomic>
#include <numeric>
#include <thread>

namespace nb = nanobind;
using namespace quboc;

namespace {

using Unlocked = nb::call_guard<nb::gil_scoped_release>;
template <typename T> using Flat = nb::ndarray<const T, nb::ndim<1>, nb::c_contig, nb::device::cpu>;

/// Hands the vector's memory to NumPy.
template <typename Vector> auto toArray(Vector& values) {
  auto* owned = new Vector(std::move(values));
  const nb::capsule owner(owned, [](void* vector) noexcept { delete static_cast<Vector*>(vector); });
  return nb::ndarray<nb::numpy, typename Vector::value_type, nb::ndim<1>>(owned->data(), {owned->size()},
                                                                          owner);
}

/// In huge pages, and not cleared. NumPy wants an address even for an empty array.
template <typename T> LargeVector<T> roomFor(std::size_t count) {
  LargeVector<T> room;
  room.reserve(count + 1);
  room.extend(count);
  return room;
}

template <typename T>
void addArray(File& file, std::string name, std::string member,
              const nb::ndarray<const T, nb::c_contig, nb::device::cpu>& array) {
  file.arrays.push_back({std::move(name), std::move(member),
                         std::vector<std::size_t>(array.shape_ptr(), array.shape_ptr() + array.ndim()),
                         std::span(array.data(), array.size())});
}

/// The compiling thread copies and drops its options without the GIL.
std::shared_ptr<nb::callable> sharedWithGil(nb::callable function) {
  return {new nb::callable(std::move(function)), [](nb::callable* last) {
            const nb::gil_scoped_acquire lock;
            delete last;
          }};
}

/// `sample` takes the arrays of a QUBO and the reads, and gives rows in the order of its variables, with
/// counts.
void setSampler(Options& options, nb::callable sample) {
  options.sampler = [sample = sharedWithGil(std::move(sample))](Qubo model, int reads) {
    const nb::gil_scoped_acquire lock;
    const nb::object drawn =
        (*sample)(nb::make_tuple(model.spin, model.variables, model.offset, toArray(model.linear),
                                 toArray(model.i), toArray(model.j), toArray(model.value)),
                  reads);
    const auto values = nb::cast<Flat<std::int8_t>>(drawn[0]);
    return Samples{
        {}, {values.data(), values.data() + values.size()}, nb::cast<std::vector<std::size_t>>(drawn[1])};
  };
}

void defineOptions(nb::module_& module) {
  nb::class_<Options>(module, "Options")
      .def(nb::init<>())
      .def("set_sampler", setSampler)
      .def("set_on_progress",
           [](Options& self, nb::callable show) {
             self.onProgress = [show = sharedWithGil(std::move(show))](std::string_view step) {
               const nb::gil_scoped_acquire lock;
               (*show)(std::string(step));
             };
           })
      .def("set", [](Options& self, const std::string& name, const std::string& text) {
        setOption(self, name, text);
      });
  nb::class_<WriteOptions>(module, "WriteOptions")
      .def(nb::init<std::string, int, std::vector<double>, std::vector<double>>())
      .def("set_angles",
           [](WriteOptions& self, const std::string& text) {
             self.angles = parseChoice("angles", angleNames, text);
           })
      .def("set_coupling", [](WriteOptions& self, const File& device) { self.coupling = device; })
      .def("set_on_warning", [](WriteOptions& self, std::function<void(std::string)> take) {
        self.onWarning = [take = std::move(take)](std::string_view text) { take(std::string(text)); };
      });
  nb::class_<DecodeOptions>(module, "DecodeOptions")
      .def(nb::init<bool, std::size_t, std::size_t>())
      .def("set_first_bit",
           [](DecodeOptions& self, const std::string& text) {
             self.firstBit = parseChoice("first_bit", firstBitNames, text);
           })
      .def("set_labels", [](DecodeOptions& self, const std::string& text) {
        self.labels = parseChoice("labels", labelKindNames, text);
      });
  nb::class_<File> file(module, "File");
  file.def(nb::init<std::string>()).def(nb::init<std::string, std::string>());
  const auto defineAdd = [&](auto add) {
    file.def("add_array", add, nb::arg(), nb::arg(), nb::arg().noconvert(), nb::keep_alive<1, 4>());
  };
  defineAdd(addArray<std::int64_t>);
  defineAdd(addArray<double>);
  defineAdd(addArray<float>);
}

using ColumnFields = std::tuple<std::string, std::uint8_t, double, double>;
using RowFields = std::tuple<std::string, std::size_t, int, double, double, double, bool>;

template <typename T> std::vector<T> copyOf(const Flat<T>& array) {
  return {array.data(), array.data() + array.size()};
}

Result compileModelArrays(const std::vector<ColumnFields>& columns, const std::vector<RowFields>& rows,
                          bool maximizes, const Flat<double>& coefficients,
                          const Flat<std::uint32_t>& degrees, const Flat<std::uint32_t>& factors,
                          std::map<std::size_t, std::string> exactCoefficients, bool isSinglePrecision,
                          const Options& options) {
  ModelArrays arrays{.maximizes = maximizes,
                     .coefficients = copyOf(coefficients),
                     .degrees = copyOf(degrees),
                     .factors = copyOf(factors),
                     .exactCoefficients = std::move(exactCoefficients),
                     .isSinglePrecision = isSinglePrecision};
  for (const auto& [name, kind, lower, upper] : columns)
    arrays.columns.push_back({name, static_cast<ModelArrays::Kind>(kind), lower, upper});
  for (const auto& [name, firstTerm, relation, bound, tolerance, weight, isSquared] : rows)
    arrays.rows.push_back({name, firstTerm, relation, bound, tolerance, weight, isSquared});
  return interruptibly(
      [arrays = std::move(arrays), options = options] { return compileArrays(arrays, options); });
}

/// The files of `data` point into NumPy's memory, which their Python objects keep.
Result compileFiles(File model, const nb::list& data,
                    std::vector<std::pair<std::string, std::string>> definitions, const Options& options) {
  Input input{std::move(model), nb::cast<std::vector<File>>(data), std::move(definitions)};
  return interruptibly([input = std::move(input), options = options] { return compile(input, options); },
                       data);
}

/// Ctrl-C ends the search, which then gives its best so far.
std::string solveInterruptibly(const Result& result, std::uint64_t seed, double seconds, int reads) {
  std::atomic<bool> interrupted = false;
  const auto poll = [&interrupted, caller = std::this_thread::get_id()] {
    if (std::this_thread::get_id() == caller && !interrupted) {
      const nb::gil_scoped_acquire lock;
      interrupted = PyErr_CheckSignals() != 0;
      PyErr_Clear();
    }
    return interrupted.load();
  };
  return result.solve({seed, seconds, reads, poll}).json();
}

nb::tuple linearPartOf(const Result& result, std::size_t part) {
  Qubo qubo = result.linearPart(part);
  return nb::make_tuple(qubo.spin, qubo.offset, toArray(qubo.linear));
}

struct Couplings {
  explicit Couplings(std::size_t count)
      : i(roomFor<std::uint32_t>(count)), j(roomFor<std::uint32_t>(count)), value(roomFor<double>(count)) {}

  LargeVector<std::uint32_t> i, j;
  LargeVector<double> value;
};

/// dimod searches the lists of both ends for each coupling. Taking a stripe of columns at a time keeps those
/// lists in the cache, and still only appends to them.
Couplings inStripes(const Couplings& rows, std::size_t variables) {
  const std::size_t count = rows.i.size();
  // Wide enough for a row to have several couplings in each.
  const int shift = std::max(7, static_cast<int>(std::bit_width(2 * variables * variables / (count + 1))));
  std::vector<std::size_t> next((variables >> shift) + 2);
  for (const std::size_t column : rows.j) ++next[(column >> shift) + 1];
  std::partial_sum(next.begin(), next.end(), next.begin());
  Couplings stripes(count);
  for (std::size_t k = 0; k < count; ++k) {
    const std::size_t place = next[std::size_t{rows.j[k]} >> shift]++;
    stripes.i[place] = rows.i[k];
    stripes.j[place] = rows.j[k];
    stripes.value[place] = rows.value[k];
  }
  return stripes;
}

nb::tuple couplingsOf(const Result& result, std::size_t part, bool forDimod) {
  Couplings couplings(result.couplings(part));
  {
    const nb::gil_scoped_release unlocked;
    result.writeCouplings(couplings.i, couplings.j, couplings.value, part);
    if (forDimod) couplings = inStripes(couplings, result.linearPart(part).linear.size());
  }
  return nb::make_tuple(toArray(couplings.i), toArray(couplings.j), toArray(couplings.value));
}

nb::tuple matrixOf(const Result& result, std::size_t part) {
  const std::size_t size = result.linearPart(part).linear.size(), count = size + result.couplings(part);
  LargeVector<std::int64_t> starts = roomFor<std::int64_t>(size + 1);
  LargeVector<std::uint32_t> columns = roomFor<std::uint32_t>(count);
  LargeVector<double> values = roomFor<double>(count);
  {
    const nb::gil_scoped_release unlocked;
    result.writeMatrix(starts, columns, values, part);
  }
  return nb::make_tuple(toArray(starts), toArray(columns), toArray(values));
}

nb::bytes emitBytes(const Result& result, const WriteOptions& options, std::size_t part) {
  std::string bytes;
  {
    const nb::gil_scoped_release unlocked;
    bytes = result.emit(options, part);
  }
  return nb::bytes(bytes.data(), bytes.size());
}

std::string decodeMatrix(const Result& result, const Flat<std::int8_t>& values, std::size_t rows,
                         const DecodeOptions& options) {
  return result.decode(Samples{{}, copyOf(values), std::vector<std::size_t>(rows, 1)}, options).json();
}

void defineResult(nb::module_& module) {
  nb::class_<Result>(module, "Result")
      .def_prop_ro("exact", &Result::exact)
      .def_prop_ro("parts", &Result::parts)
      .def_prop_ro("scale", &Result::scale)
      .def_prop_ro("warnings", &Result::warnings)
      .def_prop_ro("holds_constraints", &Result::holdsConstraints)
      .def_prop_ro("has_integers", &Result::hasIntegers)
      .def("retarget",
           [](const Result& self, const std::string& target) {
             return interruptibly([self, target] { return self.retarget(target); });
           })
      .def("summary", &Result::summary)
      .def("variables", &Result::variables)
      .def("linear_part", linearPartOf)
      .def("couplings", couplingsOf)
      .def("matrix", matrixOf)
      .def("emit", emitBytes)
      .def(
          "save",
          [](const Result& self, const std::vector<std::string>& paths, WriteOptions options) {
            options.advises = false;
            self.save(paths, options);
          },
          Unlocked())
      .def("explain",
           nb::overload_cast<const std::string&, const WriteOptions&>(&Result::explain, nb::const_),
           Unlocked())
      .def("save_explanation", &Result::saveExplanation, Unlocked())
      .def("solve", solveInterruptibly, Unlocked())
      .def(
          "reweigh",
          [](const Result& self, const std::vector<std::string>& settings, std::optional<bool> balance) {
            Options options;
            for (const std::string& setting : settings) setOption(options, "penalty", setting);
            return interruptibly([self, options, balance] { return self.reweigh(options.penalty, balance); });
          },
          nb::arg(), nb::arg().none())
      .def(
          "encode",
          [](const Result& self, const File& solution, std::size_t part) {
            EncodedSolution encoded = self.encode(solution, part);
            return std::pair{std::move(encoded.values), std::move(encoded.warnings)};
          },
          Unlocked())
      .def("decode_matrix", decodeMatrix, Unlocked())
      .def(
          "decode_file",
          [](const Result& self, const File& file, const DecodeOptions& options) {
            return self.decode(file, options).json();
          },
          Unlocked())
      .def("verify", [](const Result& self, std::uint64_t seed) {
        const Verification verification = interruptibly([self, seed] { return self.verify(seed); });
        return std::pair{verification.holds, verification.text};
      });
}

} // namespace

NB_MODULE(_core, module) { // NOLINT
  nb::register_exception_translator([](const std::exception_ptr& thrown, void* /*payload*/) {
    try {
      std::rethrow_exception(thrown);
    } catch (const Error& error) {
      const nb::object raised =
          nb::module_::import_("quboc._errors")
              .attr("from_status")(static_cast<int>(error.status()), nb::bytes(error.what()));
      PyErr_SetObject(raised.type().ptr(), raised.ptr());
    }
  });
  defineOptions(module);
  defineResult(module);
  module.def("compile", compileFiles);
  module.def("compile_arrays", compileModelArrays);
  module.def("load", [](const File& file) { return interruptibly([file] { return load(file); }); });
  module.def("load_parts", loadParts, Unlocked());
  module.def(
      "check",
      [](File model, std::vector<File> data, std::vector<std::pair<std::string, std::string>> definitions,
         const Options& options) {
        const Check found = check({std::move(model), std::move(data), std::move(definitions)}, options);
        std::string text;
        for (const CheckMessage& each : found.diagnostics) text += each.text + "\n";
        return std::pair{found.json(), text + found.text()};
      },
      Unlocked());
  module.def("check_write_options", checkWriteOptions);
  module.def("check_circuit_options", checkCircuitOptions);
  module.def("parse_sweep", [](const std::string& text) {
    Sweep sweep = Sweep::parse(text);
    return std::pair{std::move(sweep.name), std::move(sweep.values)};
  });
  module.def("target_names", targetNames);
  module.def("describe_target", describeTarget);
  module.def("version", version);
}
