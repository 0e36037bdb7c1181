// SPDX-License-Identifier: GPL-2.0-only

// irsfd._core. The package's Python gives it complex arrays, and settings in linear units.

#include "ns3/irs-fd-error.h"
#include "ns3/irs-fd-frame-solver.h"

#include <array>
#include <mutex>
#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/array.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

namespace nb = nanobind;
using namespace ns3::irsfd;
using Eigen::Index;

namespace
{

using Complex = std::complex<double>;
using Array = nb::ndarray<const Complex, nb::device::cpu>;

/// Gt, Gr, Gsi, Hd, Hr, Fd, Fr and Q. Those with no entries are left out.
using Matrices = std::array<std::optional<Array>, 8>;

/// Nt, Nr, K, L, M and the sub-bands.
using Sizes = std::array<Index, 6>;

/// v, W, p, vUl and order, as an allocation file has them.
using Parts = std::array<std::optional<Array>, 5>;

/// All of a problem but its channels, and how to solve it.
struct Setup
{
    std::string solver;
    bool halfDuplex{false};
    SolverOptions options;
    Problem problem;
    double ulPowerW{0};
    double maxRate{UNLIMITED};
    std::vector<double> dlWeights; ///< One for all, or one each
    std::vector<double> ulWeights;
};

/// Fill a matrix from an array of its shape, or from one sub-band of a stack of such.
template <typename Matrix>
void
Copy(const char* name, const Array& array, Index band, Index bands, Matrix& matrix)
{
    const size_t first = array.ndim() == 3 ? 1 : 0;
    const auto getSize = [&array](size_t axis) { return static_cast<Index>(array.shape(axis)); };
    if (array.ndim() != first + 2 || (first == 1 && getSize(0) != bands) ||
        getSize(first) != matrix.rows() || getSize(first + 1) != matrix.cols())
    {
        Fail(name,
             " has the wrong shape: the channels need ",
             matrix.rows(),
             " x ",
             matrix.cols(),
             bands > 1 ? ", with or without a first axis for the sub-bands" : "");
    }
    const Complex* data = array.data() + (first == 1 ? band * array.stride(0) : 0);
    for (Index column = 0; column < matrix.cols(); ++column)
    {
        for (Index row = 0; row < matrix.rows(); ++row)
        {
            matrix(row, column) =
                data[row * array.stride(first) + column * array.stride(first + 1)];
        }
    }
    Require(matrix.allFinite(), name, " holds NaN or an infinite entry");
}

Eigen::VectorXcd
ToColumn(const char* name, const std::optional<Array>& array, Index size)
{
    Require(array || size == 0, "the allocation has no ", name);
    Eigen::VectorXcd column(size);
    if (array)
    {
        Copy(name, *array, 0, 1, column);
    }
    return column;
}

template <typename SomeUser>
void
SetDemands(std::vector<SomeUser>& users,
           const char* name,
           const std::vector<double>& weights,
           double maxRate)
{
    Require(weights.size() == 1 || weights.size() == users.size(),
            name,
            " needs one weight per user: the channels have ",
            users.size(),
            ", not ",
            weights.size());
    for (size_t i = 0; i < users.size(); ++i)
    {
        users[i].weight = weights[weights.size() == 1 ? 0 : i];
        users[i].maxRate = maxRate;
    }
}

Problem
MakeProblem(const Setup& setup, const Sizes& sizes, const Matrices& matrices)
{
    const Dimensions size{sizes[0], sizes[1], sizes[2], sizes[3], sizes[4]};
    const Index count = sizes[5];
    size.Validate(count);
    BandMatrices bands(count, ChannelMatrices::Zero(size));
    for (Index band = 0; band < count; ++band)
    {
        ChannelMatrices& c = bands[band];
        const std::array<std::pair<const char*, Eigen::MatrixXcd*>, 8> targets{{{"Gt", &c.gt},
                                                                                {"Gr", &c.gr},
                                                                                {"Gsi", &c.gsi},
                                                                                {"Hd", &c.hd},
                                                                                {"Hr", &c.hr},
                                                                                {"Fd", &c.fd},
                                                                                {"Fr", &c.fr},
                                                                                {"Q", &c.q}}};
        for (size_t n = 0; n < targets.size(); ++n)
        {
            if (const std::optional<Array>& given = matrices[n])
            {
                Copy(targets[n].first, *given, band, count, *targets[n].second);
            }
        }
    }
    Problem posed(std::move(bands));
    Problem problem = setup.problem;
    problem.bands = std::move(posed.bands);
    problem.dlUsers = std::move(posed.dlUsers);
    problem.ulUsers = std::move(posed.ulUsers);
    SetDemands(problem.dlUsers, "dl_weights", setup.dlWeights, setup.maxRate);
    SetDemands(problem.ulUsers, "ul_weights", setup.ulWeights, setup.maxRate);
    for (DlUser& user : problem.dlUsers)
    {
        user.noiseW = problem.bsNoiseW;
    }
    for (UlUser& user : problem.ulUsers)
    {
        user.maxPowerW = setup.ulPowerW;
    }
    return problem;
}

FrameAllocation
MakeFrame(const Problem& problem, const Parts& parts)
{
    const auto& [v, w, p, ulV, order] = parts;
    const Dimensions size = problem.GetDimensions();
    const auto bands = static_cast<Index>(problem.bands.size());
    FrameAllocation frame{Allocation::Silent(problem), {}};
    frame.allocation.reflection = ToColumn("v", v, size.elements);
    Require(w || size.dlUsers == 0, "the allocation has no W");
    for (Index band = 0; w && band < bands; ++band)
    {
        Copy("W", *w, band, bands, frame.allocation.precoders[band]);
    }
    const Eigen::VectorXcd powersW = ToColumn("p", p, size.ulUsers);
    Require(powersW.imag().isZero(0) && (powersW.real().array() >= 0).all(),
            "p must be real and not negative");
    frame.allocation.ulPowersW = powersW.real();
    if (ulV)
    {
        frame.ulReflection = ToColumn("vUl", ulV, size.elements);
    }
    if (order)
    {
        const Eigen::VectorXcd users = ToColumn("order", order, size.ulUsers);
        for (Index n = 0; n < users.size(); ++n)
        {
            Require(std::abs(users[n]) < MAX_USERS, "order names a user that is not there");
            frame.allocation.decodingOrder[n] = std::lround(users[n].real());
        }
    }
    return frame;
}

/// A NumPy array with its own copy of the values, which are in column-major order.
template <typename Value>
nb::object
ToNumpy(const Value* values, std::initializer_list<size_t> shape)
{
    return nb::ndarray<nb::numpy, Value, nb::f_contig>(const_cast<Value*>(values), shape)
        .cast(nb::rv_policy::copy);
}

template <typename Vector>
nb::object
ToNumpy(const Vector& vector)
{
    return ToNumpy(vector.data(), {static_cast<size_t>(vector.size())});
}

/// The fields of irsfd.Result, with a list of the sub-bands' precoders.
nb::tuple
ToPython(const FrameResult& result, double residualSiDb)
{
    const Allocation& allocation = result.frame.allocation;
    nb::list precoders;
    for (const Eigen::MatrixXcd& w : allocation.precoders)
    {
        precoders.append(
            ToNumpy(w.data(), {static_cast<size_t>(w.rows()), static_cast<size_t>(w.cols())}));
    }
    return nb::make_tuple(ToNumpy(allocation.reflection),
                          precoders,
                          ToNumpy(allocation.ulPowersW),
                          result.rates.wsr,
                          ToNumpy(result.rates.dl),
                          ToNumpy(result.rates.ul),
                          result.frame.ulReflection ? ToNumpy(*result.frame.ulReflection)
                                                    : nb::none(),
                          ToNumpy(allocation.decodingOrder),
                          residualSiDb,
                          result.summary.termination == Termination::CONVERGED,
                          result.summary.iterations,
                          result.solveSeconds);
}

/// Pose a problem and work on it while other Python threads run.
template <typename Work>
nb::tuple
Run(const Setup& setup,
    const Sizes& sizes,
    const Matrices& matrices,
    const std::optional<Array>& fixed,
    const Work& work)
{
    FrameResult result;
    double residualSiDb = 0;
    {
        const nb::gil_scoped_release release;
        Problem problem = MakeProblem(setup, sizes, matrices);
        if (fixed)
        {
            problem.fixedReflection = ToColumn("v", fixed, problem.GetDimensions().elements);
        }
        result = work(problem);
        residualSiDb = GetResidualSiDb(problem, result);
    }
    return ToPython(result, residualSiDb);
}

FrameSolver
MakeFrameSolver(const Setup& setup)
{
    return {setup.solver, setup.options, setup.halfDuplex};
}

nb::tuple
Solve(const Setup& setup,
      const Sizes& sizes,
      const Matrices& matrices,
      const std::optional<Array>& fixed,
      const std::optional<Parts>& start)
{
    return Run(setup, sizes, matrices, fixed, [&](const Problem& problem) {
        FrameSolver solver = MakeFrameSolver(setup);
        return start ? solver.Solve(problem, MakeFrame(problem, *start)) : solver.Solve(problem);
    });
}

nb::tuple
Score(const Setup& setup, const Sizes& sizes, const Matrices& matrices, const Parts& parts)
{
    return Run(setup, sizes, matrices, {}, [&](const Problem& problem) {
        return MakeFrameSolver(setup).Score(problem, MakeFrame(problem, parts));
    });
}

/// A solver that remembers its last frame.
class Tracker
{
  public:
    explicit Tracker(const Setup& setup)
        : m_solver(MakeFrameSolver(setup))
    {
    }

    nb::tuple Track(const Setup& setup,
                    const Sizes& sizes,
                    const Matrices& matrices,
                    const std::optional<Array>& fixed)
    {
        return Run(setup, sizes, matrices, fixed, [&](const Problem& problem) {
            const std::scoped_lock lock(m_busy);
            return m_solver.Track(problem);
        });
    }

  private:
    FrameSolver m_solver;
    std::mutex m_busy;
};

Setup
MakeSetup(const nb::dict& values)
{
    const auto read = [&values](const char* name, auto& value) {
        value = nb::cast<std::decay_t<decltype(value)>>(values[name]);
    };
    Setup setup;
    read("solver", setup.solver);
    read("half_duplex", setup.halfDuplex);
    read("ul_power_w", setup.ulPowerW);
    read("max_rate", setup.maxRate);
    read("dl_weights", setup.dlWeights);
    read("ul_weights", setup.ulWeights);
    SolverOptions& options = setup.options;
    options.irs = ParseIrsMode(nb::cast<std::string>(values["irs"]));
    read("seed", options.seed);
    read("effort", options.effort);
    read("vector_path", options.vectorPath);
    read("tolerance", options.tolerance);
    read("max_iterations", options.maxIterations);
    read("penalty", options.penalty);
    read("exact_element_update", options.exactElementUpdate);
    Problem& problem = setup.problem;
    read("bs_power_w", problem.maxBsPowerW);
    read("noise_w", problem.bsNoiseW);
    read("snr_gap", problem.snrGap);
    read("full_power", problem.fullPower);
    read("phase_bits", problem.elements.phaseBits);
    read("peak_amplitude", problem.elements.peakAmplitude);
    read("amplitude_floor", problem.elements.amplitudeFloor);
    read("tx_noise", problem.transceiver.txNoise);
    read("rx_noise", problem.transceiver.rxNoise);
    read("analog_residual", problem.transceiver.analogResidual);
    read("digital_residual", problem.transceiver.digitalResidual);
    return setup;
}

} // namespace

NB_MODULE(_core, module)
{
    nb::register_exception_translator([](const std::exception_ptr& thrown, void*) {
        try
        {
            std::rethrow_exception(thrown);
        }
        catch (const Error& error)
        {
            PyErr_SetString(PyExc_ValueError, error.what());
        }
    });
    // The package's cache of set-ups lasts until the interpreter ends.
    nb::set_leak_warnings(false);
    const auto any = nb::arg();
    const auto optional = nb::arg().none();
    nb::class_<Setup>(module, "Setup").def(nb::new_(&MakeSetup));
    nb::class_<Tracker>(module, "Tracker")
        .def(nb::init<const Setup&>())
        .def("track", &Tracker::Track, any, any, any, optional);
    module.def("solve", &Solve, any, any, any, optional, optional);
    module.def("score", &Score);
}
