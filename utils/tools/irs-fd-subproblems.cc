// SPDX-License-Identifier: GPL-2.0-only

/**
 * @file
 * @ingroup irs-fd
 * Solves the convex subproblems of the paper's algorithms once, around a given allocation, so that
 * another convex solver can check their optima. It reaches into the module's internal headers.
 *
 *     irs-fd-subproblems --channels=IN.csv --start=ALLOCATION.csv --json=OUT.json
 */

#include "../../model/optimizer/internal/paper/irs-fd-cone-program.h"
#include "../../model/optimizer/internal/paper/irs-fd-element-sweep.h"
#include "../../model/optimizer/internal/paper/irs-fd-precoder-program.h"
#include "common/irs-fd-offline.h"

#include "ns3/irs-fd-allocation-file.h"
#include "ns3/irs-fd-channel-file.h"
#include "ns3/irs-fd-error.h"
#include "ns3/irs-fd-rates.h"

using namespace ns3::irsfd;
using namespace ns3::irsfd::tools;

namespace
{

constexpr int CONE_ROUNDS = 4;

Json
Describe(const Eigen::VectorXcd& coefficients)
{
    Json list = Json::List();
    for (Eigen::Index m = 0; m < coefficients.size(); ++m)
    {
        list.Append(std::vector{coefficients[m].real(), coefficients[m].imag()});
    }
    return list;
}

/// The start of Algorithm 1 and its first iterates, each the reference of the next.
Json
SolveCones(const Problem& problem, const Allocation& start)
{
    const internal::SisoCell cell(problem);
    internal::ScaPoint point =
        internal::MakeTightPoint(cell,
                                 start.reflection,
                                 start.GetBsPowerW() / problem.maxBsPowerW,
                                 start.ulPowersW[0] / problem.ulUsers[0].maxPowerW);
    Json points = Json::List();
    for (int round = 0; round < CONE_ROUNDS; ++round)
    {
        points.Append(Json::Object()
                          .Set("objective", point.objective)
                          .Set("reflection", Describe(point.reflection))
                          .Set("bsPower", point.bsPower)
                          .Set("ulPower", point.ulPower)
                          .Set("betaDl", point.betaDl)
                          .Set("betaUl", point.betaUl)
                          .Set("betaBs", point.betaBs));
        point = internal::SolveConeProgram(cell, point);
    }
    return points;
}

Json
SolvePrecoders(const Problem& problem, Allocation allocation)
{
    const internal::RelaxedPrecoders relaxed = internal::SolvePrecoderProgram(problem, allocation);
    const EffectiveChannel channel = Combine(problem.bands[0], allocation.reflection);
    allocation.precoders[0] = internal::RecoverPrecoder(relaxed, channel.dl);
    allocation.ulPowersW = relaxed.ulPowersW;
    double higherRankW = -allocation.GetBsPowerW();
    for (const Eigen::MatrixXcd& factor : relaxed.factors)
    {
        higherRankW += factor.squaredNorm();
    }
    return Json::Object()
        .Set("objective", relaxed.objective)
        .Set("higherRankShare", higherRankW / problem.maxBsPowerW)
        .Set("recoveredWsr", Evaluate(problem, allocation).wsr);
}

/// Each element's optimum with all the others at the start.
Json
SolveElements(const Problem& problem, const Allocation& start, double penalty)
{
    Eigen::VectorXcd optima(start.reflection.size());
    Eigen::Index m = 0;
    internal::SweepElements(problem, start, [&](const auto& terms, std::complex<double> present) {
        optima[m++] = internal::SolveElementProgram(terms, present, penalty);
        return present;
    });
    return Describe(optima);
}

template <typename SomeUser>
void
SetWeights(std::vector<SomeUser>& users, const std::vector<double>& weights)
{
    Require(weights.empty() || weights.size() == users.size(), "give one weight per user");
    for (size_t i = 0; i < weights.size(); ++i)
    {
        users[i].weight = weights[i];
    }
}

void
Run(int argc, char* argv[])
{
    std::string channels;
    std::string startFile;
    std::string jsonFile{"/dev/stdout"};
    std::vector<double> dlWeights;
    std::vector<double> ulWeights;
    Settings settings;
    Flags flags(__FILE__, "Solves the convex subproblems of sca and element-wise once.");
    flags.Add("channels", "The channel file, of which the first frame is used", &channels);
    flags.Add("start", "The allocation file that the bounds are taken at", &startFile);
    flags.Add("json", "A file for the optima", &jsonFile);
    flags.Add("dlWeights", "One weight per downlink user; 0.5 each if empty", &dlWeights);
    flags.Add("ulWeights", "One weight per uplink user; 0.5 each if empty", &ulWeights);
    settings.AddFlags(flags, {"noiseDbm", "fullPower", "penalty"});
    flags.Parse(argc, argv);
    settings.Validate();
    Require(!channels.empty() && !startFile.empty(), "--channels and --start are required");
    RequireSeparateFiles({{"channels", channels}, {"start", startFile}}, {{"json", jsonFile}});

    Problem problem(ChannelFileReader(channels).ReadFrame());
    Apply(settings, problem);
    SetWeights(problem.dlUsers, dlWeights);
    SetWeights(problem.ulUsers, ulWeights);
    problem.Validate();
    MakeSolver("element-wise", GetOptions(settings))->CheckScope(problem);
    Allocation start = AllocationFileReader(startFile).ReadFrame(problem).allocation;
    start.Validate(problem);
    start.decodingOrder = problem.GetDecodingOrder();

    JsonFile json(jsonFile);
    json.Set("precoder", SolvePrecoders(problem, start));
    json.Set("elements", SolveElements(problem, start, settings.Get("penalty")));
    if (problem.GetDimensions() == Dimensions{1, 1, 1, 1, start.reflection.size()})
    {
        json.Set("cone", SolveCones(problem, start));
    }
    json.Commit();
}

} // namespace

int
main(int argc, char* argv[])
{
    return RunProgram([&] { Run(argc, argv); });
}
