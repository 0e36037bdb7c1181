// SPDX-License-Identifier: GPL-2.0-only

// One full-duplex cell with real IP traffic. The defaults are the paper's general setup.
//
//     irs-fd-cell --ulX=-15 --speed=1 --traffic=tcp --json=result.json

#include "common/irs-fd-output.h"
#include "common/irs-fd-scenario.h"

#include "ns3/irs-fd-channel-recorder.h"
#include "ns3/irs-fd-error.h"
#include "ns3/irs-fd-output-file.h"
#include "ns3/simulator.h"

#include <fstream>
#include <iostream>

using namespace ns3;
using namespace ns3::irsfd;
using namespace ns3::irsfd::tools;

namespace
{

void
Record(const Network& network, const std::string& path, Time stop)
{
    std::vector<uint32_t> dl;
    std::vector<uint32_t> ul;
    for (uint32_t terminal = 0; terminal < network.terminals.GetN(); ++terminal)
    {
        (network.directions[terminal] == Direction::DOWNLINK ? dl : ul).push_back(terminal);
    }
    CreateObject<IrsFdChannelRecorder>()->Start(network.channel, 0, dl, ul, path, stop);
}

void
EnablePcap(const Network& network, const std::string& prefix)
{
    // ns-3 would abort on a file that it cannot open.
    const std::string first =
        PcapHelper().GetFilenameFromDevice(prefix, network.baseStations.Get(0));
    Require(std::ofstream(first).good(), "--pcap: cannot write ", first);
    IrsFdHelper().EnablePcap(prefix, NetDeviceContainer(network.baseStations, network.terminals));
}

/// Write a line for each user of a frame.
void
WriteFrame(OutputFile* file, const FrameReport& report)
{
    const double siDb = ToDb(report.siPowerW / report.allocation.GetBsPowerW());
    std::ostringstream lines;
    lines.precision(10);
    for (const Direction direction : {Direction::DOWNLINK, Direction::UPLINK})
    {
        for (const UserReport& user : direction == Direction::DOWNLINK ? report.dl : report.ul)
        {
            lines << report.frame << ',' << Simulator::Now().GetSeconds() << ','
                  << GetName(direction) << ',' << user.nodeId;
            for (const double value : {user.weight,
                                       user.powerW,
                                       user.rate,
                                       ToDb(user.predictedSinr),
                                       ToDb(user.sinr),
                                       siDb})
            {
                lines << ',';
                if (std::isfinite(value))
                {
                    lines << value;
                }
            }
            lines << ',' << user.blockBytes << ',' << user.attempt << ',' << user.decoded << '\n';
        }
    }
    file->Write(lines.str());
}

void
WriteJson(const Measurement& run, JsonFile& json)
{
    Json users = Json::List();
    for (const auto& [direction, meter] : run.flows)
    {
        users.Append(Json::Object()
                         .Set("direction", GetName(direction))
                         .Set("goodputMbps", meter->GetGoodputMbps())
                         .Set("delayMs", meter->GetMeanDelayMs()));
    }
    const IrsFdMeter dl = run.Sum(Direction::DOWNLINK);
    const IrsFdMeter ul = run.Sum(Direction::UPLINK);
    const IrsFdStatistics& cell = run.cells.front();
    const auto narrowNull = cell.FindNarrowNull();
    const double measuredS = (run.stop - run.warmUp).GetSeconds();
    json.Set("dlGoodputMbps", dl.GetGoodputMbps())
        .Set("ulGoodputMbps", ul.GetGoodputMbps())
        .Set("goodputMbps", dl.GetGoodputMbps() + ul.GetGoodputMbps())
        .Set("dlPlannedMbps", 1e-6 * cell.GetPlannedBits(Direction::DOWNLINK) / measuredS)
        .Set("ulPlannedMbps", 1e-6 * cell.GetPlannedBits(Direction::UPLINK) / measuredS)
        .Set("dlDelayMs", dl.GetMeanDelayMs())
        .Set("ulDelayMs", ul.GetMeanDelayMs())
        .Set("residualSiDb", cell.GetResidualSiDb())
        .Set("widebandSiDb", narrowNull ? Json(narrowNull->widebandDb) : Json())
        .Set("fullDuplexShare", cell.GetFullDuplexShare())
        .Set("firstTryBler", cell.GetFirstTryBler())
        .Set("dlSinrErrorDb", cell.GetSinrErrorDb(Direction::DOWNLINK))
        .Set("ulSinrErrorDb", cell.GetSinrErrorDb(Direction::UPLINK))
        .Set("overheadShare", cell.GetOverheadShare())
        .Set("meanEvaluations", cell.GetMeanEvaluations())
        .Set("droppedPackets", run.traffic.GetNDrops())
        .Set("queuedPackets", run.traffic.GetNQueued())
        .Set("users", users)
        .Commit();
}

void
Print(const Measurement& run, std::ostream& out)
{
    Table table{{{"Flow", "Goodput Mbit/s", "Delay ms"}}};
    const auto addRow = [&table](const std::string& name, const IrsFdMeter& meter) {
        table.rows.push_back(
            {name, Fixed(meter.GetGoodputMbps(), 1), Fixed(meter.GetMeanDelayMs(), 1)});
    };
    for (size_t i = 0; i < run.flows.size(); ++i)
    {
        const bool down = run.flows[i].first == Direction::DOWNLINK;
        addRow((down ? "to user " : "from user ") + std::to_string(i), *run.flows[i].second);
    }
    addRow("downlink", run.Sum(Direction::DOWNLINK));
    addRow("uplink", run.Sum(Direction::UPLINK));
    const IrsFdStatistics& cell = run.cells.front();
    out << table << "\nBoth directions sent in " << Fixed(100 * cell.GetFullDuplexShare(), 0)
        << "% of frames. Residual self-interference: " << Fixed(cell.GetResidualSiDb(), 1)
        << " dB.\nFirst tries that failed: " << Fixed(100 * cell.GetFirstTryBler(), 1)
        << "%. Packets dropped: " << run.traffic.GetNDrops() << ".\n";
    if (const auto narrowNull = cell.FindNarrowNull())
    {
        out << Describe(*narrowNull) << '\n';
    }
}

/// These are allowed, so that the command that recorded a file can also replay it.
void
NoteFlagsThatAReplayIgnores(const Flags& flags, std::ostream& out)
{
    std::string names;
    for (const char* name : {"txAntennas",
                             "rxAntennas",
                             "dlUsers",
                             "ulUsers",
                             "elements",
                             "siDb",
                             "frequencyHz",
                             "surfaceHeight",
                             "dlX",
                             "ulX",
                             "userRadius",
                             "speed",
                             "lineOfSight"})
    {
        names += flags.WasChanged(name) ? std::string(" --") + name : "";
    }
    if (!names.empty())
    {
        out << "Note: --channels gives the whole scene, so these had no effect:" << names << '\n';
    }
}

} // namespace

int
main(int argc, char* argv[])
{
    return RunProgram([&] {
        Settings settings;
        std::string replayPath;
        std::string recordPath;
        std::string framesPath;
        std::string pcapPrefix;
        std::string jsonPath;
        Flags flags(__FILE__, "Simulate one IRS-assisted full-duplex cell at packet level.");
        settings.AddFlags(flags,
                          {Settings::CELL,
                           Settings::DISCS,
                           Settings::SOLVER,
                           Settings::RADIO,
                           Settings::TIMING,
                           Settings::FLOWS});
        flags.Add("channels", "A channel file to replay; it also gives the sizes", &replayPath);
        flags.Add("record", "A channel file to record the run's channels in", &recordPath);
        flags.Add("frames", "A CSV file for each frame's users, for `irsfd plot`", &framesPath);
        flags.Add("pcap", "A prefix for one pcap file per device", &pcapPrefix);
        flags.Add("json", "A file to write the results to", &jsonPath);
        flags.Parse(argc, argv);
        RequireSeparateFiles({{"channels", replayPath}},
                             {{"json", jsonPath}, {"record", recordPath}, {"frames", framesPath}});
        Require(replayPath.empty() ||
                    (!flags.WasChanged("elementGainDb") && !flags.WasChanged("elementPattern")),
                "--elementGainDb and --elementPattern cannot be combined with --channels, whose "
                "matrices are used as they are");
        JsonFile json(jsonPath);
        std::optional<OutputFile> frames;
        if (!framesPath.empty())
        {
            frames.emplace(framesPath)
                .Write("frame,timeS,direction,node,weight,powerW,rate,predictedSinrDb,sinrDb,"
                       "residualSiDb,blockBytes,attempt,decoded\n");
        }

        const Network network = BuildCell(settings, replayPath);
        // Whatever is wrong with the set-up shows now, before any file is begun.
        network.baseStations.Get(0)->Initialize();
        Measurement run(settings, network);
        run.AddFlows(settings, network);
        if (!recordPath.empty())
        {
            Record(network, recordPath, run.stop);
        }
        if (!pcapPrefix.empty())
        {
            EnablePcap(network, pcapPrefix);
        }
        if (frames)
        {
            network.baseStations.Get(0)->TraceConnectWithoutContext(
                "Frame",
                MakeBoundCallback(&WriteFrame, &*frames));
        }
        run.Run();
        if (frames)
        {
            frames->Commit();
        }

        std::ostringstream use;
        run.WriteUse(json, use);
        WriteJson(run, json);
        std::ostream& out = GetReportStream({jsonPath, recordPath, framesPath});
        Print(run, out);
        out << use.str();
        if (!replayPath.empty())
        {
            NoteFlagsThatAReplayIgnores(flags, out);
        }
        Simulator::Destroy();
    });
}
