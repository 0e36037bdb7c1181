// SPDX-License-Identifier: GPL-2.0-only

/**
 * @file
 * @ingroup irs-fd
 * Times a solver on a channel file, or the fast solver's kernels on its first frame. Times are
 * processor time. utils/benchmark.sh runs this many times and prints the tables.
 *
 *     irs-fd-solver-benchmark --channels=walk.csv --task=warm
 */

#include "../../model/optimizer/internal/fast/irs-fd-starts.h"
#include "../../model/optimizer/internal/paper/irs-fd-paper-starts.h"
#include "common/irs-fd-offline.h"

#include "ns3/irs-fd-allocation-file.h"
#include "ns3/irs-fd-channel-file.h"
#include "ns3/irs-fd-error.h"
#include "ns3/irs-fd-rates.h"

#include <algorithm>
#include <ctime>
#include <iostream>
#include <numeric>

using namespace ns3::irsfd;
using namespace ns3::irsfd::tools;
namespace fast = ns3::irsfd::internal::fast;
namespace simd = ns3::irsfd::internal::simd;

namespace
{

struct Job
{
    std::string channels;
    std::string task{"cold"};
    std::string starts;
    uint32_t frames{0};
    uint32_t every{1};
    std::string json{"/dev/stdout"};
    Settings settings;
};

Job
ParseJob(int argc, char* argv[])
{
    Job job;
    Flags flags(__FILE__, "Times a solver, or the fast solver's kernels, on a channel file.");
    flags.Add("channels", "The channel file to read", &job.channels);
    flags.Add("task",
              "What to time; fair is warm under proportional-fair weights, and crowd serves only "
              "the heavier half of each direction",
              &job.task,
              {"cold", "warm", "fair", "crowd", "kernels"});
    flags.Add("starts", "An allocation file for the starts of sca or element-wise", &job.starts);
    flags.Add("frames", "How many frames to read; 0 is all", &job.frames);
    flags.Add("every", "Frames from one cold solve to the next, in all but warm", &job.every);
    flags.Add("json", "Where the measurements go", &job.json);
    job.settings.AddFlags(flags, {Settings::SOLVER});
    flags.Parse(argc, argv);
    job.settings.Validate();
    Require(!job.channels.empty(), "--channels=FILE is required; see --PrintHelp");
    Require(job.every > 0, "--every must be at least 1");
    Require(!job.settings.Is("duplex", "half"), "--duplex=half needs irs-fd-solve");
    RequireSeparateFiles({{"channels", job.channels}},
                         {{"json", job.json}, {"starts", job.starts}});
    Require(job.starts.empty() || !job.settings.Is("solver", "fast"),
            "--starts needs --solver=sca or element-wise; fast has many");
    return job;
}

std::vector<Problem>
ReadProblems(const Job& job)
{
    ChannelFileReader file(job.channels);
    std::vector<Problem> problems;
    while (problems.size() < file.GetNFrames() && (job.frames == 0 || problems.size() < job.frames))
    {
        Apply(job.settings, problems.emplace_back(file.ReadFrame()));
    }
    return problems;
}

template <typename Call>
double
GetSeconds(Call call)
{
    const std::clock_t start = std::clock();
    call();
    return static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
}

/// The quickest of many short batches, which other work on the machine disturbs least.
template <typename Call>
double
GetLeastSeconds(Call call)
{
    constexpr int BATCHES = 100;
    constexpr int CALLS = 200;
    double least = UNLIMITED;
    for (int batch = 0; batch < BATCHES; ++batch)
    {
        least = std::min(least, GetSeconds([&call] {
                             for (int i = 0; i < CALLS; ++i)
                             {
                                 call();
                             }
                         }));
    }
    return least / CALLS;
}

/// Moves the weights as proportional fair does, with a memory of 100 frames.
class FairWeights
{
  public:
    explicit FairWeights(const Dimensions& size)
        : m_means(Eigen::VectorXd::Ones(size.dlUsers + size.ulUsers))
    {
    }

    void Apply(Problem& problem) const
    {
        Eigen::Index i = 0;
        for (User& user : problem.dlUsers)
        {
            user.weight = m_means.minCoeff() / m_means[i++];
        }
        for (User& user : problem.ulUsers)
        {
            user.weight = m_means.minCoeff() / m_means[i++];
        }
    }

    void Update(const Rates& rates)
    {
        m_means *= 0.99;
        m_means.head(rates.dl.size()) += 0.01 * rates.dl;
        m_means.tail(rates.ul.size()) += 0.01 * rates.ul;
    }

  private:
    Eigen::VectorXd m_means;
};

/// As a scheduler with too few places would, so that the users change in most frames.
template <typename Users>
void
KeepHeavierHalf(Users& users)
{
    std::vector<size_t> order(users.size());
    std::iota(order.begin(), order.end(), 0);
    std::stable_sort(order.begin(), order.end(), [&users](size_t a, size_t b) {
        return users[a].weight < users[b].weight;
    });
    for (size_t n = 0; n < order.size() / 2; ++n)
    {
        users[order[n]].weight = 0;
    }
}

void
TimeSolver(const Job& job, const std::vector<Problem>& problems, JsonFile& json)
{
    const SolverOptions options = GetOptions(job.settings);
    const std::unique_ptr<Solver> solver =
        MakeSolver(job.settings.Get<std::string>("solver"), options);
    const bool cold = job.task == "cold";
    const bool weighed = job.task == "fair" || job.task == "crowd";
    SolverOptions quick = options;
    quick.effort = 0.1;
    quick.maxIterations = 1;
    FairWeights fair(problems.front().GetDimensions());
    MakeSolver(job.settings.Get<std::string>("solver"), quick)
        ->Solve(problems.front()); // Pages the code in
    json.BeginList("frames");
    for (size_t frame = 0; frame < problems.size(); frame += cold ? job.every : 1)
    {
        // A fresh copy is in cache, as the matrices that a simulation has just made are.
        Problem problem = problems[frame];
        if (weighed)
        {
            fair.Apply(problem);
        }
        if (job.task == "crowd")
        {
            KeepHeavierHalf(problem.dlUsers);
            KeepHeavierHalf(problem.ulUsers);
        }
        Solution solution;
        const double seconds =
            GetSeconds([&] { solution = cold ? solver->Solve(problem) : solver->Track(problem); });
        const Rates rates = Evaluate(problem, solution.allocation);
        fair.Update(rates);
        Json row = Json::Object().Set("frame", frame).Set("wsr", rates.wsr).Set("seconds", seconds);
        if (weighed && (frame + 1) % job.every == 0)
        {
            const Solution other =
                MakeSolver(job.settings.Get<std::string>("solver"), options)->Solve(problem);
            row.Set("coldWsr", Evaluate(problem, other.allocation).wsr);
        }
        json.Append(row);
    }
}

/// Times the work per element of one value and gradient, and the whole of one, with all users on.
Json
TimeKernels(const simd::Kernels& kernels, const Problem& problem)
{
    fast::ScaledProblem scaled(kernels);
    scaled.Load(problem);
    Require(scaled.shape.elements > 0 && scaled.dlUsers > 0 && scaled.ulUsers > 0,
            "--task=kernels needs a surface and users in both directions");
    fast::Refiner refiner(scaled);
    fast::Objective& objective = refiner.objective;
    objective.Reset();
    fast::Point point = fast::Starts(refiner).MakeFresh(fast::Family::BOTH, 0);
    for (fast::Service& user : point.users)
    {
        user.on = true;
    }
    simd::Vector gradient;
    const double wholeSeconds = GetLeastSeconds([&] {
        point.x[0] += 1e-6;
        objective.Evaluate(point);
        objective.Differentiate(point, true, gradient);
    });
    const double kernelSeconds = GetLeastSeconds([&] {
        objective.FindChannels();
        objective.FindPull();
    });
    // Each entry of an effective channel takes a complex multiply-add per element, each way.
    const auto entries =
        scaled.bands.size() * (scaled.dlUsers * scaled.txAntennas +
                               scaled.rxAntennas * (scaled.txAntennas + scaled.ulUsers));
    const auto flops = static_cast<double>(16 * entries * scaled.shape.elements);
    double spun = 0;
    const double spinSeconds = GetLeastSeconds([&] {
        float sink = 0.5;
        spun = kernels.spin(4000, &sink);
    });
    return Json::Object()
        .Set("path", kernels.name)
        .Set("single", scaled.surface == &kernels.single)
        .Set("kernelSeconds", kernelSeconds)
        .Set("kernelGflops", 1e-9 * flops / kernelSeconds)
        .Set("peakGflops", 1e-9 * spun / spinSeconds)
        .Set("evaluationSeconds", wholeSeconds);
}

/// So that other implementations can begin where ours do.
void
WriteStarts(const Job& job, const std::vector<Problem>& problems)
{
    const uint64_t seed = GetOptions(job.settings).seed;
    AllocationFileWriter file(job.starts);
    for (const Problem& problem : problems)
    {
        file.WriteFrame(problem,
                        {job.settings.Is("solver", "sca")
                             ? internal::GetScaStart(problem, seed)
                             : internal::GetElementWiseStart(problem, seed),
                         {}});
    }
    file.Commit();
}

void
Run(const Job& job)
{
    JsonFile json(job.json);
    const std::vector<Problem> problems = ReadProblems(job);
    if (job.task != "kernels")
    {
        TimeSolver(job, problems, json);
    }
    else
    {
        json.BeginList("paths");
        for (const char* path : {"avx512", "avx2", "portable"})
        {
            if (const simd::Kernels* kernels = simd::FindKernels(path))
            {
                json.Append(TimeKernels(*kernels, problems.front()));
            }
        }
    }
    if (!job.starts.empty())
    {
        WriteStarts(job, problems);
    }
    json.Commit();
}

} // namespace

int
main(int argc, char* argv[])
{
    return RunProgram([&] { Run(ParseJob(argc, argv)); });
}
