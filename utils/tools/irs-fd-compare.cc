// SPDX-License-Identifier: GPL-2.0-only

// What does the surface buy? Full and half duplex, with and without it, on the same channel draws,
// in a single-antenna cell with its two users on opposite sides and in the paper's 8x8 cell.
// Those are bounds. A last pair of rows has real hardware, and a base station that learns it.

#include "common/irs-fd-output.h"
#include "common/irs-fd-progress.h"
#include "common/irs-fd-scenario.h"

#include "ns3/irs-fd-error.h"

#include <iostream>

using namespace ns3;
using namespace ns3::irsfd;
using namespace ns3::irsfd::tools;

namespace
{

/// All the impairments of the manual's hardware page, and a precise surface 0.5 m from the
/// antennas.
constexpr const char* REAL_AND_LEARNED =
    "--phaseBits=2 --reflectionLossDb=1 --amplitudeFloor=0.2 --elementPattern=cosine "
    "--reconfigurationFrames=10 --userCsiErrorDb=-20 --siCsiErrorDb=-40 --csiDelay=0.002 "
    "--controlOverhead=0.14 --pilotSymbols=1 --txEvmDb=-29 --rxDynamicRangeDb=60 --subBands=16 "
    "--link=nr --surfaceHeight=3.5 --phaseOffsetDeg=5 --phaseErrorDeg=0.2 --elementQ=20 "
    "--echoDb=-30 --echoDopplerHz=1 --speed=1 --csi=learned";

/// Its frames cost far more than ideal ones, and the whole job must stay under a minute.
constexpr uint32_t MOST_REAL_RUNS = 2;

/// The mean of the values that are numbers.
class Mean
{
  public:
    void Add(double value)
    {
        if (!std::isnan(value))
        {
            m_sum += value;
            ++m_count;
        }
    }

    double Get() const
    {
        return m_count > 0 ? m_sum / m_count : std::numeric_limits<double>::quiet_NaN();
    }

  private:
    double m_sum{0};
    uint32_t m_count{0};
};

/// One line of the table, averaged over runs.
struct Row
{
    double GetTotalMbps() const
    {
        return dlMbps.Get() + ulMbps.Get();
    }

    Mean dlMbps;
    Mean ulMbps;
    Mean delayMs;
    Mean residualSiDb;
    std::optional<IrsFdStatistics::NarrowNull> narrowNull;
};

Row
RunRow(const Settings& settings, uint32_t runs)
{
    Row row;
    RunDrops(settings, runs, [&](const Measurement& run) {
        IrsFdMeter both = run.Sum(Direction::DOWNLINK);
        both += run.Sum(Direction::UPLINK);
        row.dlMbps.Add(run.Sum(Direction::DOWNLINK).GetGoodputMbps());
        row.ulMbps.Add(run.Sum(Direction::UPLINK).GetGoodputMbps());
        row.delayMs.Add(both.GetMeanDelayMs());
        if (settings.Is("duplex", "full"))
        {
            row.residualSiDb.Add(run.cells.front().GetResidualSiDb());
            row.narrowNull = row.narrowNull ? row.narrowNull : run.cells.front().FindNarrowNull();
        }
        std::cerr << '.' << std::flush;
    });
    return row;
}

/// Runs the four cases of each deployment, and gathers their results.
class Comparison
{
  public:
    explicit Comparison(uint32_t runs)
        : m_runs(runs)
    {
        progress::Plan(0);
    }

    void AddDeployment(const std::string& name, const Settings& base)
    {
        m_table.rows.emplace_back();
        for (const std::string& irs : {base.Get<std::string>("irs"), std::string("none")})
        {
            AddPair(name, Settings(base).Set("--irs=" + irs), m_runs);
        }
    }

    /// It takes none of the flags but the duration, half of which it spends on learning.
    void AddRealCell(double durationS)
    {
        Settings real;
        real.Set(SISO_APART).Set(REAL_AND_LEARNED);
        durationS = std::clamp(durationS, 0.01, 1.0);
        real.Set("--duration=" + std::to_string(durationS) +
                 " --warmUp=" + std::to_string(durationS / 2));
        m_table.rows.emplace_back();
        AddPair("real 1x1, learned", real, std::min(m_runs, MOST_REAL_RUNS));
    }

    void Write(std::ostream& out, JsonFile& json) const
    {
        json.Set("rows", m_rows).Commit();
        out << "\nGoodput of saturating UDP in Mbit/s, mean of " << m_runs << " drops ("
            << std::min(m_runs, MOST_REAL_RUNS)
            << " on real hardware). FD gain is full over half duplex.\n\n"
            << m_table << m_note;
    }

  private:
    void AddPair(const std::string& name, const Settings& scenario, uint32_t runs)
    {
        const std::string irs = scenario.Get<std::string>("irs");
        const Row full = Run(name, scenario, "full", runs);
        const Row half = Run(name, scenario, "half", runs);
        Report(name, irs, "full", full, full.GetTotalMbps() / half.GetTotalMbps());
        Report(name, irs, "half", half, NAN);
        if (m_note.empty() && full.narrowNull)
        {
            m_note = "\n" + Describe(*full.narrowNull) + "\n";
        }
    }

    Row Run(const std::string& name, Settings scenario, const std::string& duplex, uint32_t runs)
    {
        scenario.Set("--duplex=" + duplex);
        std::cerr << '[' << ++m_casesBegun << "/10] " << name << ", " << duplex << " duplex, IRS "
                  << scenario.Get<std::string>("irs") << ' ';
        const Row row = RunRow(scenario, runs);
        std::cerr << '\n';
        return row;
    }

    void Report(const std::string& name,
                const std::string& irs,
                const std::string& duplex,
                const Row& row,
                double gain)
    {
        m_table.rows.push_back({name,
                                irs,
                                duplex,
                                Fixed(row.dlMbps.Get(), 1),
                                Fixed(row.ulMbps.Get(), 1),
                                Fixed(row.GetTotalMbps(), 1),
                                Fixed(row.delayMs.Get(), 1),
                                Fixed(row.residualSiDb.Get(), 1),
                                Fixed(gain, 2)});
        m_rows.Append(Json::Object()
                          .Set("deployment", name)
                          .Set("irs", irs)
                          .Set("duplex", duplex)
                          .Set("dlGoodputMbps", row.dlMbps.Get())
                          .Set("ulGoodputMbps", row.ulMbps.Get())
                          .Set("goodputMbps", row.GetTotalMbps())
                          .Set("delayMs", row.delayMs.Get())
                          .Set("residualSiDb", row.residualSiDb.Get())
                          .Set("fullDuplexGain", gain));
    }

    uint32_t m_runs;
    uint32_t m_casesBegun{0};
    Table m_table{
        {{"Cell", "IRS", "Duplex", "DL", "UL", "Total", "Delay ms", "Residual SI dB", "FD gain"}},
        3};
    Json m_rows{Json::List()};
    std::string m_note;
};

} // namespace

int
main(int argc, char* argv[])
{
    return RunProgram([&] {
        Settings scenario;
        scenario.Set("--duration=0.4");
        uint32_t runs = 6;
        std::string jsonPath;
        Flags flags(
            __FILE__,
            "Compare full and half duplex, with and without the IRS, on the same channels.");
        scenario.AddFlags(flags,
                          {Settings::SOLVER,
                           Settings::RADIO,
                           Settings::TIMING,
                           "speed",
                           "bandwidthHz",
                           "subBands"});
        flags.Add("runs", "Drops of users per case", &runs);
        flags.Add("json", "A file to write the results to", &jsonPath);
        flags.Parse(argc, argv);
        Require(runs >= 1 && runs <= MAX_DROPS,
                "--runs=",
                runs,
                ": use a value from 1 to ",
                MAX_DROPS);
        Require(scenario.Is("duplex", "full") && !scenario.Is("irs", "none"),
                "--duplex=half and --irs=none are always among the cases compared; leave them out");
        Require(!scenario.Is("solver", "sca"),
                "--solver=sca handles one antenna each way, so not the 8x8 cell; use irs-fd-cell");
        JsonFile json(jsonPath);

        Comparison comparison(runs);

        comparison.AddDeployment("1x1, users apart", Settings(scenario).Set(SISO_APART));
        comparison.AddDeployment("8x8, the paper's", scenario);
        comparison.AddRealCell(scenario.Get("duration"));
        comparison.Write(GetReportStream({jsonPath}), json);
    });
}
