// SPDX-License-Identifier: GPL-2.0-only

// irsfd._core. The package's Python gives it settings in linear units.

#include "irs-fd-numpy.h"

#include "ns3/irs-fd-frame-solver.h"

#include <array>
#include <mutex>
#include <nanobind/nanobind.h>
#include <nanobind/stl/array.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

namespace nb = nanobind;
using namespace ns3::irsfd;
using namespace ns3::irsfd::binding;
using Eigen::Index;

namespace
{

/// The arrays of a dictionary, in the order of the names that it may have.
template <size_t COUNT>
struct Arrays
{
    Arrays(const nb::dict& given, const std::array<const char*, COUNT>& names)
    {
        for (const auto& [key, value] : given)
        {
            const nb::str text(key);
            const auto found =
                std::find(names.begin(), names.end(), std::string_view(text.c_str()));
            if (found == names.end())
            {
                std::string known;
                for (const char* name : names)
                {
                    known += std::string(" ") + name;
                }
                Fail("there is no matrix '", text.c_str(), "'; the names are", known);
            }
            arrays[found - names.begin()].emplace(*found, value);
        }
    }

    std::array<std::optional<Array>, COUNT> arrays;
};

constexpr std::array MATRIX_NAMES{"Gt", "Gr", "Gsi", "Hd", "Hr", "Fd", "Fr", "Q"};
constexpr std::array PART_NAMES{"v", "W", "p", "vUl", "order"}; ///< Of an allocation
using Parts = Arrays<PART_NAMES.size()>;

struct Channel : Arrays<MATRIX_NAMES.size()>
{
    explicit Channel(const nb::dict& given)
        : Arrays(given, MATRIX_NAMES)
    {
        // Python judges the shapes, as it does for files, whenever they differ from the last.
        static thread_local std::vector<Index> lastShapes;
        static thread_local std::array<Index, 6> lastSizes;
        std::vector<Index> shapes;
        shapes.reserve(4 * arrays.size());
        for (const std::optional<Array>& array : arrays)
        {
            shapes.push_back(array ? array->GetNAxes() : -1);
            banded = banded || shapes.back() == 3;
            for (int axis = 0; array && axis < array->GetNAxes(); ++axis)
            {
                shapes.push_back(array->GetSize(axis));
            }
        }
        if (shapes != lastShapes)
        {
            const auto measure = nb::module_::import_("irsfd._shapes").attr("measure_channel");
            lastSizes = nb::cast<std::array<Index, 6>>(measure(given));
            lastShapes = std::move(shapes);
        }
        size = {lastSizes[0], lastSizes[1], lastSizes[2], lastSizes[3], lastSizes[4]};
        bands = lastSizes[5];
    }

    Dimensions size;
    Index bands{1};
    bool banded{false}; ///< Whether a matrix has an axis of sub-bands
};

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

Eigen::VectorXcd
ToColumn(const char* name, const std::optional<Array>& array, Index size)
{
    Require(array || size == 0, "the allocation has no ", name);
    Eigen::VectorXcd column(size);
    if (array)
    {
        array->CopyTo(column);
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
MakeProblem(const Setup& setup, const Channel& channel)
{
    BandMatrices bands(channel.bands);
    for (Index band = 0; band < channel.bands; ++band)
    {
        ChannelMatrices& c = bands[band] = ChannelMatrices::Zero(channel.size);
        const std::array targets{&c.gt, &c.gr, &c.gsi, &c.hd, &c.hr, &c.fd, &c.fr, &c.q};
        for (size_t n = 0; n < targets.size(); ++n)
        {
            if (const std::optional<Array>& given = channel.arrays[n])
            {
                given->CopyTo(*targets[n], band, channel.bands);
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
    const auto& [v, w, p, ulV, order] = parts.arrays;
    const Dimensions size = problem.GetDimensions();
    const auto bands = static_cast<Index>(problem.bands.size());
    FrameAllocation frame{Allocation::Silent(problem), {}};
    frame.allocation.reflection = ToColumn("v", v, size.elements);
    Require(w || size.dlUsers == 0, "the allocation has no W");
    for (Index band = 0; w && band < bands; ++band)
    {
        w->CopyTo(frame.allocation.precoders[band], band, bands);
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

/// The fields of irsfd.Result.
nb::tuple
ToPython(const Channel& channel, const FrameResult& result, double residualSiDb)
{
    const Allocation& allocation = result.frame.allocation;
    const Index rows = channel.size.txAntennas;
    const Index columns = channel.size.dlUsers;
    const nb::object precoders = MakeArray(
        channel.banded ? nb::make_tuple(channel.bands, rows, columns)
                       : nb::make_tuple(rows, columns),
        [&](Index n) {
            return allocation.precoders[n / columns / rows](n / columns % rows, n % columns);
        });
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
Run(const Setup& setup, const nb::dict& matrices, nb::handle v, const Work& work)
{
    const Channel channel(matrices);
    std::optional<Array> fixed;
    if (!v.is_none())
    {
        fixed.emplace("v", v);
    }
    FrameResult result;
    double residualSiDb = 0;
    {
        const nb::gil_scoped_release release;
        Problem problem = MakeProblem(setup, channel);
        if (fixed)
        {
            problem.fixedReflection = ToColumn("v", fixed, problem.GetDimensions().elements);
        }
        result = work(problem);
        residualSiDb = GetResidualSiDb(problem, result);
    }
    return ToPython(channel, result, residualSiDb);
}

FrameSolver
MakeFrameSolver(const Setup& setup)
{
    return {setup.solver, setup.options, setup.halfDuplex};
}

nb::tuple
Solve(const Setup& setup, const nb::dict& matrices, nb::handle v, const nb::dict& start)
{
    const Parts parts(start, PART_NAMES);
    const bool cold = start.empty();
    return Run(setup, matrices, v, [&](const Problem& problem) {
        FrameSolver solver = MakeFrameSolver(setup);
        return cold ? solver.Solve(problem) : solver.Solve(problem, MakeFrame(problem, parts));
    });
}

nb::tuple
Score(const Setup& setup, const nb::dict& matrices, const nb::dict& allocation)
{
    const Parts parts(allocation, PART_NAMES);
    return Run(setup, matrices, nb::none(), [&](const Problem& problem) {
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

    nb::tuple Track(const Setup& setup, const nb::dict& matrices, nb::handle v)
    {
        return Run(setup, matrices, v, [&](const Problem& problem) {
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
        .def("track", &Tracker::Track, any, any, optional);
    module.def("solve", &Solve, any, any, optional, any);
    module.def("score", &Score);
}
