// SPDX-License-Identifier: GPL-2.0-only

/**
 * @file
 * @ingroup irs-fd
 * Link-level Monte Carlo: drops users, draws their channels and solves each frame, with perfect
 * channel knowledge and no packets.
 *
 *     irs-fd-link --drops=100 --json=rates.json
 *     irs-fd-link --drops=1 --frames=200 --speed=1 --solve=false --saveChannels=walk.csv
 */

#include "common/irs-fd-offline.h"
#include "common/irs-fd-progress.h"
#include "common/irs-fd-scenario.h"

#include "ns3/irs-fd-arrays.h"
#include "ns3/irs-fd-channel-file.h"
#include "ns3/irs-fd-error.h"
#include "ns3/irs-fd-geometric-channel.h"
#include "ns3/irs-fd-surface.h"
#include "ns3/node.h"
#include "ns3/simulator.h"

#include <iomanip>
#include <iostream>

using namespace ns3;
using namespace ns3::irsfd;
using namespace ns3::irsfd::tools;

namespace
{

struct Job
{
    uint32_t drops{20};
    uint32_t frames{1};
    bool solve{true};
    double dlWeight{0.5};
    double ulWeight{0.5};
    std::string json;
    std::string saveChannels;
    Settings settings;
};

Job
ParseJob(int argc, char* argv[])
{
    Job job;
    ToolFlags flags(__FILE__, "Draws channels and solves each frame, with no packets.");
    flags.Add("drops", "Independent placements of the users", &job.drops);
    flags.Add("frames", "Frames in each drop, each solved warm from the last", &job.frames);
    flags.Add("solve", "Solve the frames; false only draws them", &job.solve);
    flags.Add("dlWeight", "The weight of each downlink user", &job.dlWeight);
    flags.Add("ulWeight", "The weight of each uplink user", &job.ulWeight);
    flags.Add("json", "A file for the rates, frame by frame", &job.json);
    flags.Add("saveChannels", "A channel file to write the frames to", &job.saveChannels);
    job.settings.AddFlags(flags, {Settings::CELL, Settings::DISCS, Settings::SOLVER});
    flags.Parse(argc, argv);
    // It has no devices, and takes the element model from its flags.
    flags.RefuseAttributes({"Bs",
                            "Terminal",
                            "NetDevice",
                            "TxQueue",
                            "Optimizer",
                            "CsiModel",
                            "Shannon",
                            "Surface::Phase",
                            "Surface::ReflectionLoss",
                            "Surface::AmplitudeFloor",
                            "Surface::QualityFactor",
                            "Surface::Dip"});

    Require(job.drops > 0 && job.frames > 0, "--drops and --frames must be at least 1");
    Require(job.drops <= MAX_DROPS && 1.0 * job.drops * job.frames <= MAX_FRAMES,
            "--drops may be at most ",
            MAX_DROPS,
            ", and --drops times --frames at most ",
            MAX_FRAMES);
    Require(job.dlWeight >= 0 && job.ulWeight >= 0,
            "--dlWeight and --ulWeight must not be negative");
    Require(job.solve || (!job.saveChannels.empty() && job.json.empty()),
            "--solve=false needs --saveChannels, and has nothing for --json");
    for (const char* flag : {"phaseErrorDeg",
                             "userCsiErrorDb",
                             "siCsiErrorDb",
                             "csiDelay",
                             "controlOverhead",
                             "pilotSymbols"})
    {
        Require(!flags.WasChanged(flag),
                "--",
                flag,
                " needs irs-fd-cell: this program has perfect knowledge and no overhead");
    }
    RequireSeparateFiles({}, {{"json", job.json}, {"saveChannels", job.saveChannels}});

    return job;
}

/// One placement of the users, and its channel. It has the simulator to itself.
class Drop
{
  public:
    /// Takes its random streams from `stream` on, and moves that past them.
    Drop(const Settings& settings, int64_t& stream)
        : m_channel(CreateObject<IrsFdGeometricChannel>())
    {
        const auto nodes = MakeDeployment(settings).CreateNodes(stream);
        stream += IrsFdDeploymentHelper::STREAMS;
        m_channel->AddCell(nodes.baseStation, CreateObject<IrsFdArrays>());
        if (settings.Get<uint32_t>("elements") > 0)
        {
            const auto surface = CreateObject<IrsFdSurface>();
            nodes.surface->AggregateObject(surface);
            m_channel->AddSurface(0, surface);
        }
        for (auto user = nodes.dlUsers.Begin(); user != nodes.dlUsers.End(); ++user)
        {
            m_dl.push_back(m_channel->AddTerminal(*user));
        }
        for (auto user = nodes.ulUsers.Begin(); user != nodes.ulUsers.End(); ++user)
        {
            m_ul.push_back(m_channel->AddTerminal(*user));
        }
        stream += m_channel->AssignStreams(stream);
        m_channel->Validate();
    }

    ~Drop()
    {
        Simulator::Destroy();
    }

    Drop(const Drop&) = delete;
    Drop& operator=(const Drop&) = delete;

    /// Run the clock on to the start of a frame, and return the channels there.
    BandMatrices GetFrame(uint32_t frame)
    {
        Simulator::Stop(m_channel->GetFrameDuration() * frame - Simulator::Now());
        Simulator::Run();
        return m_channel->GetMatrices(0, m_dl, m_ul);
    }

    /// The SI over transmit power that an allocation would leave over the whole bandwidth.
    double GetWidebandSiGain(const Allocation& allocation) const
    {
        return m_channel->GetWidebandSiGain(0, allocation.reflection, allocation.precoders.front())
            .value_or(0);
    }

  private:
    Ptr<IrsFdChannel> m_channel;
    std::vector<uint32_t> m_dl;
    std::vector<uint32_t> m_ul;
};

/// Tries the first few full-duplex frames of a flat run over the whole band.
class NullCheck
{
  public:
    void Add(const Drop& drop, const Problem& problem, const FrameResult& result)
    {
        const Rates& rates = result.rates;
        if (m_samples == MAX_SAMPLES || problem.bands.size() > 1 || result.frame.ulReflection ||
            rates.ul.sum() < LEAST_RATE || result.frame.allocation.GetBsPowerW() == 0 ||
            (rates.dl.sum() < LEAST_RATE && !problem.fullPower))
        {
            return;
        }
        const double sentW = result.frame.allocation.GetBsPowerW();
        const double widebandW = sentW * drop.GetWidebandSiGain(result.frame.allocation);
        const TransceiverModel& radio = problem.transceiver;
        const double kept =
            radio.analogResidual * (radio.digitalResidual + radio.txNoise + radio.rxNoise);
        ++m_samples;
        m_sums.flatDb += ToDb(rates.siPowerW / sentW + DEEPEST_NULL);
        m_sums.widebandDb += ToDb(widebandW / sentW + DEEPEST_NULL);
        m_riseDb += ToDb((problem.bsNoiseW + kept * widebandW) /
                         (problem.bsNoiseW + kept * rates.siPowerW));
    }

    /// Say so if the uplink's SI and noise would be 3 dB or more higher.
    void Print(std::ostream& out) const
    {
        if (m_samples > 0 && m_riseDb >= 3 * m_samples)
        {
            out << Describe({m_sums.flatDb / m_samples, m_sums.widebandDb / m_samples}) << '\n';
        }
    }

  private:
    static constexpr int MAX_SAMPLES = 4;
    static constexpr double LEAST_RATE = 0.01; ///< In bit/s/Hz; a direction with less is off
    static constexpr double DEEPEST_NULL = 1e-30;

    int m_samples{0};
    IrsFdStatistics::NarrowNull m_sums;
    double m_riseDb{0};
};

/// Sums over the frames solved so far.
struct Totals
{
    NullCheck nullCheck;
    double frames{0};
    double wsr{0};
    double dlRate{0};
    double ulRate{0};
    double siPowerW{0};
    double bsPowerW{0};
    double solveSeconds{0};

    void Add(const FrameResult& result)
    {
        frames += 1;
        wsr += result.rates.wsr;
        dlRate += result.rates.dl.sum();
        ulRate += result.rates.ul.sum();
        siPowerW += result.rates.siPowerW;
        bsPowerW += result.frame.allocation.GetBsPowerW();
        solveSeconds += result.solveSeconds;
    }
};

Problem
MakeProblem(const Job& job, const BandMatrices& bands)
{
    Problem problem(bands);
    Apply(job.settings, problem);
    for (DlUser& user : problem.dlUsers)
    {
        user.weight = job.dlWeight;
    }
    for (UlUser& user : problem.ulUsers)
    {
        user.weight = job.ulWeight;
    }
    return problem;
}

/// The power of the SI channel with the surface, over that of the loop alone.
double
GetSiShare(const BandMatrices& bands, const Eigen::VectorXcd& reflection)
{
    double with = 0;
    double without = 0;
    for (const ChannelMatrices& band : bands)
    {
        with += Combine(band, reflection).si.squaredNorm();
        without += band.gsi.squaredNorm();
    }
    return with / without;
}

Json
DescribeFrame(uint32_t drop, const Problem& problem, const FrameResult& result)
{
    return Json::Object()
        .Set("drop", drop)
        .Set("wsr", result.rates.wsr)
        .Set("dlRate", result.rates.dl.sum())
        .Set("ulRate", result.rates.ul.sum())
        .Set("residualSiDb", GetResidualSiDb(problem, result))
        .Set("siShare", GetSiShare(problem.bands, result.frame.allocation.reflection))
        .Set("iterations", result.summary.iterations)
        .Set("startWsr", result.summary.objective.empty() ? NAN : result.summary.objective.front())
        .Set("solveSeconds", result.solveSeconds);
}

Totals
SolveDrops(const Job& job, std::optional<ChannelFileWriter>& channels, JsonFile& json)
{
    Totals totals;
    int64_t stream = 0;
    json.BeginList("frames");
    progress::Plan(uint64_t{job.drops} * job.frames);
    for (uint32_t index = 0; index < job.drops; ++index)
    {
        FrameSolver solver(job.settings.Get<std::string>("solver"),
                           GetOptions(job.settings, stream++),
                           job.settings.Is("duplex", "half"));
        Drop drop(job.settings, stream);
        for (uint32_t frame = 0; frame < job.frames; ++frame)
        {
            const Problem problem = MakeProblem(job, drop.GetFrame(frame));
            if (channels)
            {
                channels->WriteFrame(problem.bands);
            }
            if (job.solve)
            {
                const FrameResult result =
                    job.frames > 1 ? solver.Track(problem) : solver.Solve(problem);
                totals.Add(result);
                totals.nullCheck.Add(drop, problem, result);
                json.Append(DescribeFrame(index, problem, result));
            }
            progress::EndPart();
        }
    }
    return totals;
}

void
Report(const Job& job, const Totals& totals, JsonFile& json)
{
    const double residualSiDb = ToDb(totals.siPowerW / totals.bsPowerW);
    json.Set("meanWsr", totals.wsr / totals.frames)
        .Set("meanDlRate", totals.dlRate / totals.frames)
        .Set("meanUlRate", totals.ulRate / totals.frames)
        .Set("residualSiDb", residualSiDb)
        .Set("meanSolveSeconds", totals.solveSeconds / totals.frames)
        .Commit();

    std::ostream& out = GetReportStream({job.json, job.saveChannels});
    out << "Drops              " << job.drops << " (frames in each " << job.frames << ")\n"
        << "Solver             " << job.settings.Get<std::string>("solver") << ", "
        << job.settings.Get<std::string>("duplex") << " duplex, surface "
        << job.settings.Get<std::string>("irs") << '\n'
        << std::fixed << std::setprecision(3) << "Weighted sum rate  " << totals.wsr / totals.frames
        << " bit/s/Hz (unweighted: DL " << totals.dlRate / totals.frames << ", UL "
        << totals.ulRate / totals.frames << ")\n"
        << "Solve time         " << 1e3 * totals.solveSeconds / totals.frames << " ms a frame\n";
    if (std::isfinite(residualSiDb))
    {
        out << "Residual SI        " << std::setprecision(1) << residualSiDb << " dB\n";
    }
    totals.nullCheck.Print(out);
}

void
Run(const Job& job)
{
    job.settings.ApplyDefaults();
    JsonFile json(job.json);
    std::optional<ChannelFileWriter> channels;
    if (!job.saveChannels.empty())
    {
        channels.emplace(job.saveChannels);
    }
    const Totals totals = SolveDrops(job, channels, json);
    if (channels)
    {
        channels->Commit();
    }
    if (job.solve)
    {
        Report(job, totals, json);
    }
}

} // namespace

int
main(int argc, char* argv[])
{
    return RunProgram([&] { Run(ParseJob(argc, argv)); });
}
